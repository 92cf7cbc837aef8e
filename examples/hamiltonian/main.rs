//! Hamiltonian paths by SAT-to-SAT: the cut method, the acyclicity method, and both at once.
//!
//! `cargo run --release --example hamiltonian -- --help` lists the options. The model is in `methods.rs`.

mod drawing;
mod instance;
mod methods;
mod planar;

use std::{error::Error, path::PathBuf, process::ExitCode, time::Instant};

use clap::{Parser, ValueEnum};
use instance::Instance;
use methods::{Hamiltonian, arcs};
use modsys::{ConflictDriven, Statistics};
use petgraph::graph::NodeIndex;

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Method {
    Cut,
    Acyclicity,
    Both,
}

/// Finds a Hamiltonian path in a random planar graph, or in a graph from a file.
#[derive(Parser)]
struct Arguments {
    /// Facts node/1, arc/2 and start/1
    file: Option<PathBuf>,
    /// The size of the random graph
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    nodes: u32,
    /// Picks the random graph
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Run this method alone
    #[arg(long)]
    method: Option<Method>,
    /// Draw the path into this file
    #[arg(long)]
    svg: Option<PathBuf>,
}

/// The nodes along a path that has been checked, or `None` if there is no path.
type Walk = Option<Vec<NodeIndex>>;

fn solve(instance: &Instance, method: Method) -> Result<(Walk, Statistics), Box<dyn Error>> {
    let mut problem = Hamiltonian::new(&instance.graph, instance.start)?;
    let module = match method {
        Method::Cut => problem.cut_method()?,
        Method::Acyclicity => problem.acyclicity_method()?,
        Method::Both => problem.cut_method()? * problem.acyclicity_method()?,
    };
    let mut search = ConflictDriven::new().start(&module)?;
    let Some(model) = search.solve()? else { return Ok((None, search.statistics())) };
    let is_chosen = |arc: &(NodeIndex, NodeIndex)| problem.path.get(arc).is_some_and(|atom| model.holds(atom));
    let chosen: Vec<(NodeIndex, NodeIndex)> = arcs(&instance.graph).filter(is_chosen).collect();
    let walk = instance.walk(&chosen).ok_or("the model is not a Hamiltonian path")?;
    Ok((Some(walk), search.statistics()))
}

fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    let instance = match &arguments.file {
        Some(file) => Instance::read(file)?,
        None => Instance::random(arguments.nodes as usize, arguments.seed),
    };
    println!("{} nodes, {} arcs", instance.graph.node_count(), instance.graph.edge_count());
    for &method in arguments.method.as_ref().map_or(Method::value_variants(), std::slice::from_ref) {
        let started = Instant::now();
        let (walk, statistics) = solve(&instance, method)?;
        let verdict = if walk.is_some() { "found a path, and checked it," } else { "proved that there is no path" };
        println!("\n{method:?}: {verdict} in {:.3} s", started.elapsed().as_secs_f64());
        if let Some(walk) = &walk {
            let names: Vec<String> = walk.iter().map(|&node| instance.graph[node].name.to_string()).collect();
            println!("{}", names.join(" "));
        }
        println!("{statistics}");
        if let Some((file, walk)) = arguments.svg.as_ref().zip(walk) {
            std::fs::write(file, drawing::svg(&instance, &walk))
                .map_err(|error| format!("{}: {error}", file.display()))?;
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    run(&Arguments::parse()).map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

#[test]
fn each_method_finds_a_path_in_a_triangulation() {
    let instance = Instance::random(30, 1);
    assert!((2 * (2 * 30 - 3)..=2 * (3 * 30 - 6)).contains(&instance.graph.edge_count()));
    for &method in Method::value_variants() {
        let walk = solve(&instance, method).unwrap().0.unwrap();
        assert_eq!(drawing::svg(&instance, &walk).matches("<circle").count(), 30);
    }
}

#[test]
fn names_stay_text_in_a_drawing() {
    let mut instance = Instance::random(3, 1);
    instance.graph[instance.start].name = "</title>\"']]>\n&lt;".into();
    let walk: Vec<_> = instance.graph.node_indices().collect();
    assert!(drawing::svg(&instance, &walk).contains("<title>&lt;/title&gt;\"']]&gt; &amp;lt;</title>"));
}
