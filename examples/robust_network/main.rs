//! The cheapest set of links such that no two failures cut a site off.
//!
//! An outage is a graph module times a cardinality module. A robust network is one for which no outage exists: a
//! negated projection. No failure case is ever listed; an inner solver looks for one, and the outer one learns its cut.
//!
//! `robust_network [FILE [FAILURES]]` takes its candidate links from facts such as `arc(1,2).`, in either direction.

mod network;

use std::{collections::BTreeSet, error::Error, process::ExitCode};

use modsys::{ConflictDriven, PartialStructure, formats::Source, theory::Facts};
use network::{LINKS, Network};
use petgraph::{algo::connected_components, graph::EdgeIndex};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    run(&arguments).inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |_| ExitCode::SUCCESS)
}

fn run(arguments: &[String]) -> Result<Option<i64>, Box<dyn Error>> {
    let read = |file: &str| read_network(&Source::open(file)?);
    match arguments {
        [] => plan(&Network::new(LINKS)?, 2),
        [file] => plan(&read(file)?, 2),
        [file, count] => plan(&read(file)?, count.parse().map_err(|_| format!("`{count}` is no number of failures"))?),
        _ => Err("the arguments are [FILE [FAILURES]]".into()),
    }
}

fn read_network(source: &Source) -> Result<Network, Box<dyn Error>> {
    let mut facts = Facts::new();
    facts.add_source(source)?;
    let ends =
        facts.tuples("arc", 2).map(|arc| arc[0].as_int().zip(arc[1].as_int()).map(|(a, b)| (a.min(b), a.max(b))));
    let links = ends.collect::<Option<BTreeSet<_>>>().filter(|links| !links.is_empty());
    let network = Network::new(links.ok_or_else(|| format!("{}: expected arcs between numbers", source.name()))?)?;
    match facts.tuples("node", 1).find(|node| !network.graph.node_weights().any(|&site| node[0].as_int() == Some(site)))
    {
        Some(node) => Err(format!("{}: the site {} has no link", source.name(), node[0]).into()),
        None => Ok(network),
    }
}

/// Prints the best plan, and returns its cost if there is one.
fn plan(network: &Network, failures: usize) -> Result<Option<i64>, Box<dyn Error>> {
    let mut search = ConflictDriven::new().start(&network.survives(failures)?)?;
    let mut best = None;
    let mut descent = search.improvements(&network.cost(), &PartialStructure::new())?;
    while let Some(solution) = descent.next() {
        let (cost, bound) = (&best.insert(solution?).value()[0], descent.bound().ok_or("a model has a bound")?);
        println!("cost {cost}; none is below {}", bound[0]);
    }
    let Some(best) = best else {
        println!("even with every link, {failures} failure(s) can cut a site off");
        assert!(!is_robust(network, &Vec::from_iter(network.graph.edge_indices()), failures));
        return Ok(None);
    };
    println!("optimal: {}\n{}", best.model().show(&network.built), search.statistics());

    let is_built = |link: EdgeIndex| network.built.nth(link.index()).is_some_and(|atom| best.model().holds(atom));
    let built: Vec<EdgeIndex> = network.graph.edge_indices().filter(|&link| is_built(link)).collect();
    assert!(is_robust(network, &built, failures));
    assert!(built.iter().all(|&spared| !is_robust(network, &without(&built, spared), failures)));
    Ok(best.value()[0].to_i64())
}

/// Tries every failure case.
fn is_robust(network: &Network, links: &[EdgeIndex], failures: usize) -> bool {
    let working = network.graph.filter_map(|_, _| Some(()), |link, _| links.contains(&link).then_some(()));
    connected_components(&working) == 1
        && (failures == 0 || links.iter().all(|&failed| is_robust(network, &without(links, failed), failures - 1)))
}

fn without(links: &[EdgeIndex], dropped: EdgeIndex) -> Vec<EdgeIndex> {
    links.iter().copied().filter(|&link| link != dropped).collect()
}

#[test]
fn the_plan_for_ten_sites_is_robust_and_has_no_spare_link() -> Result<(), Box<dyn Error>> {
    let sites = [6, 9, 10, 13, 14, 15, 16, 17, 18, 19];
    let network = Network::new(LINKS.into_iter().filter(|(a, b)| sites.contains(a) && sites.contains(b)))?;
    assert!(plan(&network, 2)?.is_some());
    Ok(())
}

#[test]
fn a_triangle_from_a_file_survives_one_failure_and_not_two() -> Result<(), Box<dyn Error>> {
    let network = read_network(&Source::from_text("triangle", "node(1..3). arc(1,2). arc(2,1). arc(3,1). arc(2,3)."))?;
    assert_eq!([plan(&network, 0)?, plan(&network, 1)?, plan(&network, 2)?], [Some(3 + 4), Some(3 + 4 + 7), None]);
    for bad in ["", "arc(1,b).", "node(1..3). arc(1,2)."] {
        assert!(read_network(&Source::from_text("bad", bad)).is_err());
    }
    Ok(())
}
