//! Reachability: the subgraphs in which no cut separates the source from a target.

use std::sync::Arc;

use petgraph::{EdgeType, graph::NodeIndex};

use super::subgraph::{Edges, Subgraph};
use crate::{Conflict, Context, Error, Lowering, Module, Propagator, Scope, Sense, Wire};

impl<N, E, Ty: EdgeType> Subgraph<N, E, Ty> {
    /// The module in which a path leads from `source` to each of `targets`. A node reaches itself.
    ///
    /// A conflict is explained by a cut of absent edges. Fails if a node is not in the graph.
    pub fn reaches(&self, source: NodeIndex, targets: impl IntoIterator<Item = NodeIndex>) -> Result<Module, Error> {
        let targets = targets.into_iter().map(|target| self.edges.node(target)).collect::<Result<_, Error>>()?;
        Ok(Reachability { edges: Arc::clone(&self.edges), source: self.edges.node(source)?, targets }.into())
    }
}

#[derive(Clone)]
struct Reachability {
    edges: Arc<Edges>,
    source: usize,
    targets: Arc<[usize]>,
}

impl Reachability {
    /// Installs "if `guard` is true, some set holds the source, lacks a target, and has no edge that leaves it".
    /// The clauses are Horn, and their least model is the set of reachable nodes.
    fn lower_cut(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        let inside: Vec<Wire> = (0..self.edges.nodes()).map(|_| to.fresh()).collect();
        to.clause(guard, [inside[self.source]])?;
        for (from, leaving) in self.edges.leaving.iter().enumerate() {
            for &(edge, next) in leaving {
                let absent = self.edges.wires(edge, to)?.into_iter().map(|wire| !wire);
                to.clause(inside[from], absent.chain([inside[next]]))?;
            }
        }
        to.clause(guard, self.targets.iter().map(|&target| !inside[target]))
    }
}

impl Propagator for Reachability {
    fn scope(&self) -> Scope {
        self.edges.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        // An unknown edge may still be chosen, so only absent edges can form a cut.
        let is_reached = self.edges.reached(self.source, |edge| self.edges.obstacle(edge, cx).is_none());
        if self.targets.iter().all(|&target| is_reached[target]) {
            return Ok(());
        }
        let cut = self.edges.leaving_any(&is_reached).filter(|&(_, _, to)| !is_reached[to]);
        let reason = Vec::from_iter(cut.filter_map(|(_, edge, _)| self.edges.obstacle(edge, cx)));
        Err(cx.fail_because(reason))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            Sense::Holds => to.refute(guard, |inner| self.lower_cut(inner, Wire::TRUE)),
            Sense::Fails => self.lower_cut(to, guard),
        }
    }
}
