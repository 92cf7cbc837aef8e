//! The candidate links of a network, and what it means for a choice of them to be robust.

use std::collections::BTreeMap;

use modsys::{
    Error, Module, Objective, Relation, Vocabulary,
    modules::{Linear, Subgraph},
};
use petgraph::graph::{NodeIndex, UnGraph};

/// A triangulation of 20 random points.
#[rustfmt::skip]
pub const LINKS: [(i64, i64); 51] = [
    (1, 3), (1, 7), (1, 20), (2, 5), (2, 7), (2, 11), (2, 13), (2, 16), (2, 20), (3, 6),
    (3, 7), (3, 10), (3, 11), (3, 16), (4, 5), (4, 6), (4, 8), (4, 12), (5, 6), (5, 8),
    (5, 12), (5, 13), (6, 8), (6, 9), (6, 10), (6, 13), (6, 14), (6, 15), (6, 17), (7, 11),
    (7, 20), (8, 12), (8, 13), (9, 13), (9, 14), (9, 15), (10, 16), (10, 17), (10, 18), (10, 19),
    (11, 16), (13, 14), (13, 16), (13, 17), (14, 15), (14, 17), (16, 17), (16, 18), (17, 18), (17, 19),
    (18, 19),
];

pub struct Network {
    /// Each candidate link carries its cost, which between the sites `a` and `b` is `1 + a * b mod 9`.
    pub graph: UnGraph<i64, i64>,
    /// One atom for each edge of the graph.
    pub built: Relation,
    failed: Relation,
}

impl Network {
    pub fn new(links: impl IntoIterator<Item = (i64, i64)>) -> Result<Self, Error> {
        let (mut graph, mut nodes) = (UnGraph::default(), BTreeMap::new());
        for (a, b) in links {
            let [from, to] = [a, b].map(|site| *nodes.entry(site).or_insert_with(|| graph.add_node(site)));
            graph.add_edge(from, to, 1 + (a % 9 * (b % 9)).rem_euclid(9));
        }
        let ends = graph.raw_edges().iter().map(|link| (graph[link.source()], graph[link.target()]));
        let mut voc = Vocabulary::new();
        Ok(Self { built: voc.relation("built", ends.clone())?, failed: voc.relation("failed", ends)?, graph })
    }

    pub fn cost(&self) -> Objective {
        Objective::minimize(self.graph.edge_weights().copied().zip(self.built.atoms()))
    }

    /// There is no way for at most `failures` links to fail and leave the sites disconnected.
    pub fn survives(&self, failures: usize) -> Result<Module, Error> {
        let working = Subgraph::new(&self.graph, self.built.atoms())?.without(self.failed.atoms())?;
        let connected = working.reaches(NodeIndex::new(0), self.graph.node_indices())?;
        let outage = -connected * Linear::at_most(self.failed.atoms(), failures);
        Ok(-outage.project(&self.built))
    }
}
