//! SAT-to-SAT on Hamiltonian paths: its answers, and the shape of what it learns (Examples 5 and 6 of the paper).

use std::{
    collections::BTreeSet,
    sync::{Arc, Mutex},
};

use modsys::{ConflictDriven, Literal, PartialStructure, Relation, StepKind, TraceStep};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::{
    methods::{Hamiltonian, arcs},
    planar::random_planar_graph,
};

type Arcs = BTreeSet<(usize, usize)>;

fn all_arcs<N>(graph: &DiGraph<N, ()>) -> Arcs {
    arcs(graph).map(|(x, y)| (x.index(), y.index())).collect()
}

fn arcs_of(path: &Relation, literals: impl Iterator<Item = Literal>) -> Arcs {
    let ends = |literal: Literal| {
        let tuple = path.tuple(literal.atom()).unwrap();
        (tuple[0].as_int().unwrap() as usize, tuple[1].as_int().unwrap() as usize)
    };
    literals.map(ends).collect()
}

fn reached(arcs: &Arcs) -> BTreeSet<usize> {
    let mut nodes = BTreeSet::from([0]);
    while let Some(&(_, next)) = arcs.iter().find(|(x, y)| nodes.contains(x) && !nodes.contains(y)) {
        nodes.insert(next);
    }
    nodes
}

fn count_paths(arcs: &Arcs, nodes: usize, walk: &[usize]) -> usize {
    let onward = arcs.iter().filter(|(x, y)| Some(x) == walk.last() && !walk.contains(y));
    usize::from(walk.len() == nodes)
        + onward.map(|&(_, y)| count_paths(arcs, nodes, &[walk, &[y]].concat())).sum::<usize>()
}

#[test]
fn every_method_has_one_model_for_each_path() {
    for seed in 0..150 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut graph = DiGraph::new();
        let nodes: Vec<_> = (0..rng.usize(1..8)).map(|_| graph.add_node(())).collect();
        graph.extend_with_edges(nodes.iter().flat_map(|&x| nodes.iter().map(move |&y| (x, y))).filter(|_| rng.bool()));
        let expected = count_paths(&all_arcs(&graph), nodes.len(), &[0]);
        let mut problem = Hamiltonian::new(&graph, nodes[0]).unwrap();
        let (cut, acyclicity) = (problem.cut_method().unwrap(), problem.acyclicity_method().unwrap());
        for (module, horn) in
            [cut.clone(), acyclicity.clone(), cut * acyclicity].iter().flat_map(|m| [(m, true), (m, false)])
        {
            let mut search = ConflictDriven::new().horn(horn).start(module).unwrap();
            assert_eq!(
                search.models(&PartialStructure::new()).unwrap().map(Result::unwrap).count(),
                expected,
                "seed {seed}"
            );
            let inner = search.statistics().levels().get(1).cloned().unwrap_or_default();
            assert_eq!(if horn { inner.engines } else { inner.horn_theories }, 0);
        }
    }
}

const NODES: usize = 25;

/// The arcs, the relation `path`, and the outermost steps of the cut method, with and without the Horn path.
fn traces() -> impl Iterator<Item = (Arcs, Relation, Vec<TraceStep>)> {
    (0..8).map(|seed| {
        let graph = random_planar_graph(NODES, seed / 2);
        let mut problem = Hamiltonian::new(&graph, NodeIndex::new(0)).unwrap();
        let steps = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&steps);
        let observe = move |step: &TraceStep| log.lock().unwrap().extend((step.depth() == 0).then(|| step.clone()));
        let solver = ConflictDriven::new().horn(seed % 2 == 0).trace(observe);
        let mut search = solver.start(&problem.cut_method().unwrap()).unwrap();
        assert_eq!(search.models(&PartialStructure::new()).unwrap().take(20).map(Result::unwrap).count(), 20);
        let steps = steps.lock().unwrap().clone();
        (all_arcs(&graph), problem.path, steps)
    })
}

fn of_kind(steps: &[TraceStep], kind: StepKind) -> Vec<&TraceStep> {
    let found: Vec<_> = steps.iter().filter(|step| step.kind() == kind).collect();
    assert!(!found.is_empty(), "no step of kind {kind:?}");
    found
}

#[test]
fn the_learnt_clauses_of_the_cut_method_are_cuts() {
    for (arcs, path, steps) in traces() {
        for step in of_kind(&steps, StepKind::Witness) {
            assert!(step.literals().all(Literal::is_positive), "{step}");
            let clause = arcs_of(&path, step.literals());
            // The far side of the cut: all that leads to the clause's arcs' heads without using one of those arcs.
            let mut outside: BTreeSet<_> = clause.iter().map(|&(_, y)| y).collect();
            let rest = &arcs - &clause;
            while let Some(&(x, _)) = rest.iter().find(|(x, y)| outside.contains(y) && !outside.contains(x)) {
                outside.insert(x);
            }
            let crossing: Arcs =
                arcs.iter().copied().filter(|(x, y)| !outside.contains(x) && outside.contains(y)).collect();
            assert!(!outside.is_empty() && !outside.contains(&0), "{step}");
            assert_eq!(clause, crossing, "{step}");
        }
    }
}

#[test]
fn the_triggers_of_the_cut_method_are_a_spanning_tree() {
    for (_, path, steps) in traces() {
        for step in of_kind(&steps, StepKind::Triggers) {
            assert!(!step.literals().any(Literal::is_positive), "{step}");
            let tree = arcs_of(&path, step.literals());
            assert_eq!(reached(&tree).len(), NODES, "{step}");
            // The core of an inner search may rest on learnt clauses, and so hold a few arcs more than a tree.
            assert!(tree.len() == NODES - 1 || step.source() == Some("nested search"), "{step}");
        }
    }
}

#[test]
fn a_cut_is_found_before_all_arcs_are_assigned() {
    for (arcs, _, steps) in traces() {
        let mut levels = Vec::new();
        let mut early = 0;
        for step in &steps {
            match step.kind() {
                StepKind::Decide | StepKind::Derive => levels.extend(step.literal().map(|_| step.level())),
                StepKind::Backtrack => levels.retain(|&level| level <= step.level()),
                StepKind::Witness if levels.len() < arcs.len() => early += 1,
                _ => {}
            }
        }
        assert!(early > 0);
    }
}
