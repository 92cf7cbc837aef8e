//! Relations that paths define, as least fixpoints.

use petgraph::{EdgeType, graph::NodeIndex};

use super::Subgraph;
use crate::{
    Error, Module, Relation,
    modules::{Recursion, Rules},
};

impl<N, E, Ty: EdgeType> Subgraph<N, E, Ty> {
    /// The module in which `reached(v)` holds just if a path leads from `source` to the node with index `v`. A node
    /// reaches itself.
    ///
    /// Fails if `source` is not in the graph, or if `reached` lacks a node that the whole graph reaches.
    pub fn reachable_set(&self, source: NodeIndex, reached: &Relation) -> Result<Module, Error> {
        let source = self.edges.node(source)?;
        let mut rules = Rules::new();
        rules.define(reached).add_fact(reached.at(source)?);
        for (from, edge, to) in self.edges.leaving_any(&self.edges.reached(source, |_| true)) {
            rules.add_given(reached.at(to)?, [reached.at(from)?], &self.edges.conditions[edge]);
        }
        Ok(Recursion::new(rules).into())
    }

    /// The module in which `closure(u, v)` holds just if a walk of one or more edges leads from the node with index
    /// `u` to that with index `v`. It takes one rule for each pair of a node and an edge.
    ///
    /// Fails if `closure` lacks a pair that the whole graph connects.
    pub fn transitive_closure(&self, closure: &Relation) -> Result<Module, Error> {
        let mut rules = Rules::new();
        rules.define(closure);
        for source in 0..self.edges.nodes() {
            for (from, edge, to) in self.edges.leaving_any(&self.edges.reached(source, |_| true)) {
                let so_far = (from != source).then(|| closure.at((source, from))).transpose()?;
                rules.add_given(closure.at((source, to))?, so_far, &self.edges.conditions[edge]);
            }
        }
        Ok(Recursion::new(rules).into())
    }
}
