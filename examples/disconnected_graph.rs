//! Example 2.1 of *Propagators and Solvers for the Algebra of Modular Systems*: the graphs whose transitive closure
//! is not the full relation. On two or more nodes, those are the graphs that are not strongly connected.

use modsys::{
    Error, Module, Vocabulary,
    modules::{Clauses, Subgraph},
};
use petgraph::{algo::kosaraju_scc, graph::DiGraph};

const NODES: u32 = 3;

fn main() -> Result<(), Error> {
    let pairs: Vec<(u32, u32)> = (0..NODES).flat_map(|from| (0..NODES).map(move |to| (from, to))).collect();
    let complete = DiGraph::<(), ()>::from_edges(&pairs);
    let mut voc = Vocabulary::new();
    let (edge, trans) = (voc.relation("edge", &pairs)?, voc.relation("trans", &pairs)?);

    let closure = Subgraph::new(&complete, edge.atoms())?.transitive_closure(&trans)?;
    let full = Module::from(Clauses::from_iter(trans.atoms().map(|pair| [pair])));
    let disconnected = (closure * -full).project(&edge);

    let models = disconnected.models()?.collect::<Result<Vec<_>, Error>>()?;
    println!("{} of the {} graphs on {NODES} nodes are not strongly connected", models.len(), 1 << pairs.len());
    if let Some(densest) = models.iter().max_by_key(|model| model.true_atoms(&edge).count()) {
        println!("a densest one: {}", densest.show(&edge));
    }

    for model in &models {
        let graph = complete.filter_map(|_, _| Some(()), |arc, _| model.holds(edge.nth(arc.index())?).then_some(()));
        assert!(kosaraju_scc(&graph).len() > 1);
    }
    // Of the 64 graphs on three nodes without loops, 18 are strongly connected. Loops change nothing.
    assert_eq!(models.len(), (64 - 18) * 8);
    Ok(())
}

#[test]
fn the_models_are_the_graphs_that_are_not_strongly_connected() -> Result<(), Error> {
    main()
}
