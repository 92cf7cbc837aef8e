//! Graph modules, against petgraph's algorithms.

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Error, Literal, Module, Objective, PartialStructure, Relation, Vocabulary,
    modules::{Clauses, Integer, Linear, Monotone, Subgraph},
};
use petgraph::{
    Directed, EdgeType, Graph, Undirected,
    algo::{
        connected_components, dijkstra, ford_fulkerson, has_path_connecting, is_cyclic_directed, is_cyclic_undirected,
    },
    graph::{NodeIndex, UnGraph},
};

use crate::oracle::{assert_means, atoms, for_seeds, literal};

/// A multigraph with loops, whose edges may share atoms and have either sign.
struct Sample<Ty: EdgeType> {
    voc: Vocabulary,
    graph: Graph<(), u32, Ty>,
    conditions: Vec<Vec<Literal>>,
    subgraph: Subgraph<(), u32, Ty>,
}

impl<Ty: EdgeType> Sample<Ty> {
    fn random(rng: &mut Rng, nodes: usize, edges: usize) -> Self {
        let (mut voc, mut graph) = (Vocabulary::new(), Graph::default());
        let nodes: Vec<NodeIndex> = (0..rng.usize(1..=nodes)).map(|_| graph.add_node(())).collect();
        let atoms: Vec<Atom> = voc.numbered("e", rng.usize(..=edges)).unwrap().atoms().collect();
        let mut conditions: Vec<Vec<Literal>> = Vec::new();
        for &atom in &atoms {
            let from = rng.usize(..nodes.len());
            let to = if rng.u8(..8) == 0 { from } else { from + rng.usize(1..nodes.len().max(2)) };
            graph.add_edge(nodes[from], nodes[to % nodes.len()], rng.u32(1..4));
            conditions.push(vec![if rng.u8(..5) == 0 { literal(rng, &atoms) } else { atom.into() }]);
        }
        let mut subgraph = Subgraph::new(&graph, conditions.iter().map(|all| all[0])).unwrap();
        if rng.u8(..4) == 0 {
            conditions.iter_mut().for_each(|all| all.push(literal(rng, &atoms)));
            subgraph = subgraph.without(conditions.iter().map(|all| !all[1])).unwrap();
        }
        Self { voc, graph, conditions, subgraph }
    }

    fn node(&self, rng: &mut Rng) -> NodeIndex {
        NodeIndex::new(rng.usize(..self.graph.node_count()))
    }

    fn chosen(&self, structure: &PartialStructure) -> Graph<(), u32, Ty> {
        let is_present = |edge: usize| self.conditions[edge].iter().all(|literal| structure.holds(literal));
        self.graph.filter_map(|_, _| Some(()), |edge, &weight| is_present(edge.index()).then_some(weight))
    }
}

fn check_reachability<Ty: EdgeType>(rng: &mut Rng) {
    let sample = Sample::<Ty>::random(rng, 4, 6);
    let (source, targets) = (sample.node(rng), Vec::from_iter((0..rng.usize(..4)).map(|_| sample.node(rng))));
    assert_means(sample.subgraph.reaches(source, targets.clone()).unwrap(), rng, |s| {
        targets.iter().all(|&target| has_path_connecting(&sample.chosen(s), source, target, None))
    });
}

#[test]
fn reachability_means_a_path_to_each_target() {
    for_seeds(60, check_reachability::<Directed>);
    for_seeds(60, check_reachability::<Undirected>);
}

#[test]
fn acyclicity_means_no_cycle() {
    for_seeds(60, |rng| {
        let sample = Sample::<Directed>::random(rng, 4, 6);
        assert_means(sample.subgraph.acyclic(), rng, |s| !is_cyclic_directed(&sample.chosen(s)));
        let sample = Sample::<Undirected>::random(rng, 5, 6);
        assert_means(sample.subgraph.acyclic(), rng, |s| !is_cyclic_undirected(&sample.chosen(s)));
    });
}

fn check_reachable_set<Ty: EdgeType>(rng: &mut Rng) {
    let mut sample = Sample::<Ty>::random(rng, 3, 4);
    let (source, reached) = (sample.node(rng), sample.voc.relation("reached", sample.graph.node_indices()).unwrap());
    assert_means(sample.subgraph.reachable_set(source, &reached).unwrap(), rng, |s| {
        let graph = sample.chosen(s);
        graph.node_indices().all(|v| s.holds(reached.at(v).unwrap()) == has_path_connecting(&graph, source, v, None))
    });
}

#[test]
fn the_reachable_set_is_exact() {
    for_seeds(25, check_reachable_set::<Directed>);
    for_seeds(25, check_reachable_set::<Undirected>);
}

fn check_closure<Ty: EdgeType>(rng: &mut Rng, nodes: usize, is_nested: bool) {
    let mut sample = Sample::<Ty>::random(rng, nodes, 2 * nodes - 1);
    let nodes = || sample.graph.node_indices();
    let pairs = Vec::from_iter(nodes().flat_map(|a| nodes().map(move |b| (a, b))));
    let closure = sample.voc.relation("closure", &pairs).unwrap();
    let is_closure = |s: &PartialStructure| {
        let graph = sample.chosen(s);
        let has_walk = |a, b| graph.neighbors(a).any(|next| has_path_connecting(&graph, next, b, None));
        pairs.iter().zip(closure.atoms()).all(|(&(a, b), atom)| s.holds(atom) == has_walk(a, b))
    };
    let module = sample.subgraph.transitive_closure(&closure).unwrap();
    if is_nested {
        return assert_means(module, rng, is_closure);
    }
    let models: Vec<bool> = module.models().unwrap().map(|model| is_closure(&model.unwrap())).collect();
    assert_eq!(models, vec![true; 1 << (module.scope().len() - closure.len())]);
}

#[test]
fn the_transitive_closure_holds_the_ends_of_walks() {
    for (nodes, is_nested) in [(2, true), (4, false)] {
        for_seeds(20, |rng| check_closure::<Directed>(rng, nodes, is_nested));
        for_seeds(20, |rng| check_closure::<Undirected>(rng, nodes, is_nested));
    }
}

#[test]
fn a_monotone_function_can_be_bounded_from_either_side() {
    for_seeds(30, |rng| {
        let sample = Sample::<Directed>::random(rng, 3, 6);
        let (source, sink, bound) = (NodeIndex::new(0), sample.node(rng), rng.u32(1..5));
        let flow = move |graph: &Graph<(), u32>| if source == sink { 0 } else { ford_fulkerson(graph, source, sink).0 };
        let distance = move |graph: &Graph<(), u32>| {
            dijkstra(graph, source, None, |edge| *edge.weight()).get(&sink).copied().unwrap_or(u32::MAX)
        };
        let (rising, falling) =
            (Monotone::increasing(&sample.subgraph, flow), Monotone::decreasing(&sample.subgraph, distance));
        assert_means(rising.at_least(bound), rng, |s| flow(&sample.chosen(s)) >= bound);
        assert_means(rising.at_most(bound), rng, |s| flow(&sample.chosen(s)) <= bound);
        assert_means(falling.at_least(bound), rng, |s| distance(&sample.chosen(s)) >= bound);
        assert_means(falling.at_most(bound), rng, |s| distance(&sample.chosen(s)) <= bound);
    });
}

#[test]
fn a_monotone_function_can_define_an_integer() {
    for_seeds(30, |rng| {
        let mut sample = Sample::<Undirected>::random(rng, 4, 4);
        let parts = Integer::new(&mut sample.voc, "parts", rng.i64(0..=2)..=rng.i64(2..=3)).unwrap();
        let count = |graph: &UnGraph<(), u32>| connected_components(graph) as i64;
        let module = Monotone::decreasing(&sample.subgraph, count).equals(&parts);
        assert_means(module, rng, |s| parts.value(s) == Some(count(&sample.chosen(s))));
    });
}

fn complete_graph(nodes: u32) -> (UnGraph<(), ()>, Relation) {
    let pairs = Vec::from_iter((0..nodes).flat_map(|b| (0..b).map(move |a| (a, b))));
    (UnGraph::from_edges(&pairs), Vocabulary::new().relation("link", &pairs).unwrap())
}

fn survives_one_failure(graph: &UnGraph<(), ()>, link: &Relation) -> Module {
    let failed = link.vocabulary().clone().numbered("failed", link.len()).unwrap();
    let working = Subgraph::new(graph, link.atoms()).unwrap().without(failed.atoms()).unwrap();
    let connected = working.reaches(NodeIndex::new(0), graph.node_indices()).unwrap();
    -(-connected * Linear::at_most(failed.atoms(), 1)).project(link)
}

#[test]
fn the_cheapest_robust_network_is_that_of_brute_force() {
    let (graph, link) = complete_graph(5);
    let is_connected = |set: u32| {
        connected_components(&graph.filter_map(|_, _| Some(()), |e, _| (set >> e.index() & 1 == 1).then_some(()))) == 1
    };
    let robust = Vec::from_iter((0..1 << 10).filter(|set| (0..10).all(|failed| is_connected(set & !(1 << failed)))));
    let module = survives_one_failure(&graph, &link);
    for_seeds(20, |rng| {
        let costs = Vec::from_iter((0..10).map(|_| rng.i64(1..20)));
        let cost = |set: &u32| (0..10).filter(|edge| set >> edge & 1 == 1).map(|edge| costs[edge]).sum::<i64>();
        let best = module.optimize(&Objective::minimize(costs.iter().copied().zip(link.atoms()))).unwrap().unwrap();
        assert_eq!(best.value()[0], robust.iter().map(cost).min().unwrap());
    });
}

#[test]
fn under_a_negated_projection_a_thin_cut_is_refuted_by_that_cut_alone() {
    let (graph, link) = complete_graph(9);
    let cut = Vec::from_iter((1..8).map(|node| !link.at((node, 8)).unwrap()));
    let elsewhere = (2..8).map(|node| !link.at((0, node)).unwrap()).step_by(2);
    let mut search = ConflictDriven::new().start(&survives_one_failure(&graph, &link)).unwrap();
    let outcome = search.solve_under(elsewhere.chain(cut.clone())).unwrap();
    assert_eq!(outcome, modsys::Outcome::Core(cut));
}

#[test]
fn a_long_path_needs_no_deep_stack() {
    let arcs = atoms(30_000);
    let ring = Graph::<(), ()>::from_edges((0..30_000).map(|node| (node, (node + 1) % 30_000)));
    let acyclic = Subgraph::new(&ring, &arcs).unwrap().acyclic();
    assert!(acyclic.apply(&arcs.iter().collect()).is_err());
    assert_eq!((acyclic * Clauses::from_iter(arcs.iter().map(|arc| [arc]))).solve(), Ok(None));
}

#[test]
fn what_does_not_fit_the_graph_is_an_error() {
    let (graph, link) = complete_graph(3);
    let error = Subgraph::new(&graph, link.atoms().skip(1)).unwrap_err();
    assert_eq!(error.to_string(), "expected 3 literals (one for each edge), but 2 are given");
    let subgraph = Subgraph::new(&graph, link.atoms()).unwrap();
    let (inside, outside) = (NodeIndex::new(0), NodeIndex::new(3));
    assert!(matches!(subgraph.reaches(inside, [outside]), Err(Error::UnknownNode { node: 3, .. })));
    assert!(matches!(subgraph.reaches(outside, [inside]), Err(Error::UnknownNode { node: 3, .. })));
    assert!(matches!(subgraph.transitive_closure(&link), Err(Error::UnknownTuple { .. })));
}
