//! Rules out each value that no matching of all integers to different values uses.

use std::sync::Arc;

use petgraph::{
    algo::TarjanScc,
    graph::{DiGraph, Edge, NodeIndex},
};

use crate::{Atom, Conflict, Context, Incremental, Literal, Priority, Propagator, Scope, Undo, Wake};

/// A consequence of all-different, which runs beside its clauses.
#[derive(Clone)]
pub(super) struct Matching {
    /// By integer: the number of each of its values, with the atom which says that it has it.
    edges: Arc<[Vec<(usize, Atom)>]>,
    /// The last matching, by integer and by value. Backtracking leaves it valid.
    chosen: Vec<Option<(usize, Atom)>>,
    owners: Vec<Option<usize>>,
    /// An arc says that an integer could take the value of another. One more node owns the values that are left.
    graph: DiGraph<(), Option<Atom>>,
    components: Vec<NodeIndex>,
}

impl Matching {
    pub fn new(edges: Vec<Vec<(usize, Atom)>>, values: usize) -> Self {
        let mut graph: DiGraph<(), Option<Atom>> = DiGraph::new();
        let components: Vec<NodeIndex> = (0..=edges.len()).map(|_| graph.add_node(())).collect();
        Self { chosen: vec![None; edges.len()], owners: vec![None; values], edges: edges.into(), graph, components }
    }

    /// Matches all integers, but for the one of `taken` and without its value. Fails with the reason why some of them
    /// have too few values.
    fn complete(&mut self, taken: Option<(usize, usize)>, cx: &Context<'_>) -> Result<(), Vec<Literal>> {
        for int in 0..self.edges.len() {
            if self.chosen[int].is_some() || taken.is_some_and(|taken| taken.0 == int) {
                continue;
            }
            // By value: from which integer, and by which atom, the search has reached it.
            let mut reached: Vec<Option<(usize, Atom)>> = vec![None; self.owners.len()];
            let is_new = |value: usize, reached: &[Option<_>]| {
                reached[value].is_none() && taken.is_none_or(|taken| taken.1 != value)
            };
            let (mut crowd, mut done, mut free): (Vec<usize>, usize, Option<usize>) = (vec![int], 0, None);
            while let Some(&member) = crowd.get(done).filter(|_| free.is_none()) {
                for &(value, atom) in &self.edges[member] {
                    if free.is_none() && is_new(value, &reached) && !cx.is_false(atom) {
                        reached[value] = Some((member, atom));
                        crowd.extend(self.owners[value]);
                        free = self.owners[value].is_none().then_some(value);
                    }
                }
                done += 1;
            }
            if free.is_none() {
                let lost = crowd.iter().flat_map(|&member| &self.edges[member]).filter(|edge| is_new(edge.0, &reached));
                return Err(lost.map(|edge| !edge.1).collect());
            }
            while let Some((value, (member, atom))) = free.and_then(|value| Some((value, reached[value]?))) {
                self.owners[value] = Some(member);
                free = self.chosen[member].replace((value, atom)).map(|edge| edge.0);
            }
        }
        Ok(())
    }
}

impl Propagator for Matching {
    fn scope(&self) -> Scope {
        self.edges.iter().flatten().map(|edge| edge.1).collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.clone().update(&[], cx)
    }

    /// The hint is the integer.
    fn reason(&self, literal: Literal, hint: u64, cx: &Context<'_>) -> Option<Vec<Literal>> {
        let value: usize = self.edges[hint as usize].iter().find(|edge| edge.1 == literal.atom())?.0;
        self.clone().complete(Some((hint as usize, value)), cx).err()
    }

    fn wake(&self) -> Wake {
        Wake::on(self.edges.iter().flatten().map(|edge| !edge.1)).priority(Priority::Low)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        Some(Box::new(self.clone()))
    }
}

impl Incremental for Matching {
    fn update(&mut self, _: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        let lost = self.chosen.iter_mut().filter_map(|chosen| chosen.take_if(|edge| cx.is_false(edge.1)));
        lost.for_each(|(value, _)| self.owners[value] = None);
        self.complete(None, cx).map_err(|reason| cx.fail_because(reason))?;

        // The clauses keep the others off the value of one that is fixed.
        let Self { edges, chosen, owners, graph, components } = self;
        let (spare, node) = (edges.len(), NodeIndex::new);
        graph.clear_edges();
        for (int, edges) in
            edges.iter().enumerate().filter(|&(int, _)| chosen[int].is_some_and(|edge| !cx.is_true(edge.1)))
        {
            graph.add_edge(node(spare), node(int), None);
            for &(value, atom) in edges.iter().filter(|edge| !cx.is_false(edge.1) && owners[edge.0] != Some(int)) {
                graph.add_edge(node(int), node(owners[value].unwrap_or(spare)), Some(atom));
            }
        }
        TarjanScc::new()
            .run(&*graph, |members| members.iter().for_each(|member| components[member.index()] = members[0]));
        let is_useless = |arc: &&Edge<_>| components[arc.source().index()] != components[arc.target().index()];
        let mut useless =
            graph.raw_edges().iter().filter(is_useless).filter_map(|arc| Some((arc.weight?, arc.source())));
        useless.try_for_each(|(atom, int)| cx.set_lazily(!atom, int.index() as u64))
    }

    fn trailed(&mut self, _: &mut Undo) {}
}
