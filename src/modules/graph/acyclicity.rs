//! Acyclicity: the subgraphs without a non-empty set of edges in which every walk can go on for ever.

use std::sync::Arc;

use petgraph::EdgeType;

use super::subgraph::{Edges, Subgraph};
use crate::{Conflict, Context, Error, Lowering, Module, Propagator, Scope, Sense, Wire};

impl<N, E, Ty: EdgeType> Subgraph<N, E, Ty> {
    /// The module in which there is no cycle: a directed acyclic graph, or a forest. A loop is a cycle, and so are
    /// two undirected edges between the same nodes.
    ///
    /// A conflict is explained by a cycle.
    pub fn acyclic(&self) -> Module {
        Acyclicity(Arc::clone(&self.edges)).into()
    }
}

#[derive(Clone)]
struct Acyclicity(Arc<Edges>);

#[derive(Clone, Copy)]
enum Visit {
    New,
    /// On the current path, after this many edges.
    Open(usize),
    Done,
}

impl Acyclicity {
    /// The edges of some cycle, by depth-first search.
    fn cycle(&self, is_usable: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
        let mut visits = vec![Visit::New; self.0.nodes()];
        for root in 0..visits.len() {
            let Visit::New = visits[root] else { continue };
            visits[root] = Visit::Open(0);
            let (mut stack, mut path) = (vec![(root, self.0.leaving[root].iter())], Vec::new());
            while let Some((node, leaving)) = stack.last_mut() {
                let Some(&(edge, next)) = leaving.find(|(edge, _)| path.last() != Some(edge) && is_usable(*edge))
                else {
                    visits[*node] = Visit::Done;
                    stack.pop();
                    path.pop();
                    continue;
                };
                match visits[next] {
                    Visit::Open(depth) => return Some([&path[depth..], &[edge]].concat()),
                    Visit::New => {
                        path.push(edge);
                        visits[next] = Visit::Open(path.len());
                        stack.push((next, self.0.leaving[next].iter()));
                    }
                    Visit::Done => {}
                }
            }
        }
        None
    }

    /// Installs "if `guard` is true, some present edges are marked, and each leads on to another marked edge".
    /// With every fresh wire flipped the clauses are Horn: they peel the graph from its dead ends.
    fn lower_cycle(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        let marked: Vec<Wire> = self.0.conditions.iter().map(|_| to.fresh()).collect();
        for (edge, &is_marked) in marked.iter().enumerate() {
            self.0.wires(edge, to)?.into_iter().try_for_each(|wire| to.clause(is_marked, [wire]))?;
        }
        if self.0.is_directed {
            let goes_on: Vec<Wire> = self.0.leaving.iter().map(|_| to.fresh()).collect();
            for (node, leaving) in self.0.leaving.iter().enumerate() {
                to.clause(goes_on[node], leaving.iter().map(|&(edge, _)| marked[edge]))?;
                leaving.iter().try_for_each(|&(edge, next)| to.clause(marked[edge], [goes_on[next]]))?;
            }
        } else {
            for (node, leaving) in self.0.leaving.iter().enumerate() {
                let ends = leaving.iter().filter(|&&(_, next)| next != node).map(|&(edge, _)| marked[edge]);
                lower_not_just_one(to, &Vec::from_iter(ends))?;
            }
        }
        to.clause(guard, marked)
    }
}

/// Installs "if one of `wires` is true, so is another", in linear size.
fn lower_not_just_one(to: &mut Lowering, wires: &[Wire]) -> Result<(), Error> {
    let before = some_earlier(to, wires.iter())?;
    let after = some_earlier(to, wires.iter().rev())?;
    let others = before.into_iter().zip(after.into_iter().rev());
    wires.iter().zip(others).try_for_each(|(&wire, (before, after))| to.clause(wire, [before, after]))
}

/// For each of `wires`, a wire that implies one of those before it.
fn some_earlier<'a>(to: &mut Lowering, wires: impl Iterator<Item = &'a Wire>) -> Result<Vec<Wire>, Error> {
    let mut so_far = !Wire::TRUE;
    let step = |&wire: &Wire| {
        let earlier = std::mem::replace(&mut so_far, to.fresh());
        to.clause(so_far, [earlier, wire]).map(|()| earlier)
    };
    wires.map(step).collect()
}

impl Propagator for Acyclicity {
    fn scope(&self) -> Scope {
        self.0.scope.flipped()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Some(cycle) = self.cycle(|edge| self.0.is_certain(edge, cx)) else { return Ok(()) };
        Err(cx.fail_because(cycle.into_iter().flat_map(|edge| &self.0.conditions[edge])))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            Sense::Holds => to.refute(guard, |inner| self.lower_cycle(inner, Wire::TRUE)),
            Sense::Fails => self.lower_cycle(to, guard),
        }
    }
}
