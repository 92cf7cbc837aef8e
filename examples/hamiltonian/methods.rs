//! The model: Examples 2 and 3 of "SAT-to-SAT: Declarative Extension of SAT Solvers with New Propagators".
//!
//! Each method is a main problem `phi` and a description `psi` of what must not exist. `path` has an atom for each
//! arc and no other, which is the paper's sentence "P(x,y) implies A(x,y)".

use modsys::{Atom, Error, Module, Relation, Vocabulary, modules::Clauses};
use petgraph::{
    Direction::{self, Incoming, Outgoing},
    graph::{DiGraph, NodeIndex},
};

pub struct Hamiltonian<'a, N> {
    graph: &'a DiGraph<N, ()>,
    start: NodeIndex,
    voc: Vocabulary,
    pub path: Relation,
}

impl<'a, N> Hamiltonian<'a, N> {
    pub fn new(graph: &'a DiGraph<N, ()>, start: NodeIndex) -> Result<Self, Error> {
        let mut voc = Vocabulary::new();
        let path = voc.relation("path", arcs(graph))?;
        Ok(Self { graph, start, voc, path })
    }

    /// No cut separates the start from another node.
    pub fn cut_method(&mut self) -> Result<Module, Error> {
        let (path, cut) = (&self.path, self.voc.relation("cut", self.graph.node_indices())?);

        let mut phi = Clauses::new();
        for x in self.graph.node_indices() {
            phi.add_at_most_one(self.arcs_at(x, Outgoing)?);
            phi.add_at_most_one(self.arcs_at(x, Incoming)?);
        }
        phi.extend(self.arcs_at(self.start, Incoming)?.into_iter().map(|arc| [!arc]));

        let mut psi = Clauses::new();
        psi.add([cut.at(self.start)?]);
        psi.add(cut.atoms().map(|inside| !inside));
        for (x, y) in arcs(self.graph) {
            psi.add_implication([path.at((x, y))?, cut.at(x)?], [cut.at(y)?]);
        }

        Ok(Module::from(phi) * -Module::from(psi).project(path))
    }

    /// Every node but the start is entered, and there is no cycle.
    pub fn acyclicity_method(&mut self) -> Result<Module, Error> {
        let (path, cycle) = (&self.path, self.voc.relation("cycle", self.graph.node_indices())?);
        // Stands for "cycle(x) and path(x,y)". Only that direction is stated, so that psi stays Horn and fires early.
        let enters = self.voc.relation("enters", arcs(self.graph))?;

        let mut phi = Clauses::new();
        for x in self.graph.node_indices() {
            phi.add_at_most_one(self.arcs_at(x, Outgoing)?);
            if x != self.start {
                phi.add(self.arcs_at(x, Incoming)?);
            }
        }

        let mut psi = Clauses::new();
        psi.add(cycle.atoms());
        for y in self.graph.node_indices() {
            let ways_in = self.graph.neighbors_directed(y, Incoming).filter_map(|x| enters.get((x, y)));
            psi.add_implication([cycle.at(y)?], ways_in);
        }
        for (x, y) in arcs(self.graph) {
            psi.add_implication([enters.at((x, y))?], [cycle.at(x)?]);
            psi.add_implication([enters.at((x, y))?], [path.at((x, y))?]);
        }

        Ok(Module::from(phi) * -Module::from(psi).project(path))
    }

    fn arcs_at(&self, node: NodeIndex, direction: Direction) -> Result<Vec<Atom>, Error> {
        let arc = |other: NodeIndex| self.path.at(if direction == Outgoing { (node, other) } else { (other, node) });
        self.graph.neighbors_directed(node, direction).map(arc).collect()
    }
}

/// The graph must have no parallel arcs.
pub fn arcs<N>(graph: &DiGraph<N, ()>) -> impl Iterator<Item = (NodeIndex, NodeIndex)> {
    graph.raw_edges().iter().map(|edge| (edge.source(), edge.target()))
}
