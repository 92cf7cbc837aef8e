//! The robust network as a negated projection, beside one connectivity module for each pair of failures.
//!
//! `cargo bench --bench robust_network` prints both times and their ratio. Each side has 25 seconds.

#[path = "../examples/robust_network/network.rs"]
mod network;

use std::time::{Duration, Instant};

use modsys::{ConflictDriven, Error, Limits, Module, Number, PartialStructure, modules::Subgraph};
use network::{LINKS, Network};
use petgraph::graph::NodeIndex;

const LIMIT: Duration = Duration::from_secs(25);

fn expanded(network: &Network) -> Result<Module, Error> {
    let links = network.built.len();
    let cases = (0..links).flat_map(|second| (0..second).map(move |first| [first, second])).map(|failed| {
        let works = |link: usize| !failed.contains(&link);
        let graph = network.graph.filter_map(|_, _| Some(()), |link, _| works(link.index()).then_some(()));
        let built = network.built.atoms().enumerate().filter(|&(link, _)| works(link)).map(|(_, atom)| atom);
        Subgraph::new(&graph, built)?.reaches(NodeIndex::new(0), graph.node_indices())
    });
    cases.collect::<Result<Vec<Module>, Error>>().map(Module::product)
}

/// The seconds taken, and the optimum if it was proved in time.
fn measure(name: &str, state: impl Fn(&Network) -> Result<Module, Error>) -> Result<(f64, Option<Number>), Error> {
    let (network, start) = (Network::new(LINKS)?, Instant::now());
    let mut search = ConflictDriven::new().limits(Limits::new().time(LIMIT)).start(&state(&network)?)?;
    let optimum = match search.optimize(&network.cost(), &PartialStructure::new()) {
        Err(Error::Stopped(_)) => None,
        outcome => Some(outcome?.expect("the candidates themselves are robust").value()[0].clone()),
    };
    let (seconds, conflicts) = (start.elapsed().as_secs_f64(), search.statistics().total().conflicts);
    let verdict = optimum.as_ref().map_or("out of time".to_owned(), |cost| format!("optimum {cost}"));
    println!("{name:20} {seconds:8.3} s {conflicts:10} conflicts   {verdict}");
    Ok((seconds, optimum))
}

fn main() -> Result<(), Error> {
    let (nested, optimum) = measure("negated projection", |network| network.survives(2))?;
    let (flat, flat_optimum) = measure("every failure case", expanded)?;
    assert!(optimum.is_some(), "the negated projection ran out of time");
    assert!(flat_optimum.is_none() || flat_optimum == optimum, "the optima differ");
    println!("expanding takes {}{:.1} times as long", if flat_optimum.is_none() { "over " } else { "" }, flat / nested);
    Ok(())
}
