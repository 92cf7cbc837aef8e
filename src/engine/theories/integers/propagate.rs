//! Carries literals over to bounds, and bounds along the edges of difference constraints.
//!
//! A cycle of edges that gains would raise its bounds step by step until they cross. It is found when a path returns
//! to its origin. The origin moves on at each power of two, as in Brent's method, so a path that enters a cycle is caught.

use super::{
    Why,
    store::{Cause, Edge, Integers, NONE, Path, imply},
};
use crate::{
    engine::{
        ir::Bound,
        sat::{Core, Lit},
    },
    error::Error,
};

/// The origin of a shorter path stays: it is the start of the edge that has closed the cycle.
const FIRST_MOVE: u32 = 64;
/// One long explanation may want a literal for each of its steps. An integer with so many gets none of them.
const MAX_WANTED: usize = 256;
/// The entries of one branch take about 2 GB then.
const MAX_ENTRIES: usize = 1 << 25;

impl Integers {
    /// Adds "if `guard` is true, `to >= from + gap`". No decision may be on the trail.
    pub(super) fn add_difference(&mut self, guard: Lit, from: Lit, to: Lit, gap: i64, core: &mut Core) {
        let id: u32 = self.edges.len() as u32;
        for edge in [Edge { guard, from, to, id, gap }, Edge { guard, from: !to, to: !from, id: id + 1, gap }] {
            self.edges.push(edge);
            self.leaving[edge.from.index()].push(edge);
        }
        core.freeze(guard.var());
        self.guarded.resize_with(self.guarded.len().max(guard.index() + 1), Vec::new);
        self.guarded[guard.index()].push(id);
        // Lower bounds satisfy an edge only if they are those of both its views, or of neither.
        if from.is_positive() != to.is_positive() {
            [from, to].into_iter().for_each(|view| self.must_fix(view.var().is(true), false));
        }
    }

    /// The guards of edges that the search has to choose.
    pub(in crate::engine) fn guards(&self) -> impl Iterator<Item = Lit> {
        self.edges.iter().step_by(2).map(|edge| edge.guard).filter(|&guard| guard != Lit::TRUE)
    }

    /// Reaches the fixpoint, or fills `why` with a conflict.
    pub(in crate::engine) fn propagate(&mut self, core: &mut Core, why: &mut Why) -> Result<(), ()> {
        while let Some(bound) = self.wanted.pop() {
            if self.integers[bound.lit.var().index()].literals.len() < MAX_WANTED {
                self.passing_literal(bound, false, core);
            }
        }
        loop {
            if let Some(&lit) = core.trail.lits().get(self.read) {
                self.read += 1;
                self.take_in(lit, core, why)?;
            } else if let Some(entry) = self.entries.get(self.followed) {
                let view: Lit = entry.bound.lit;
                self.followed += 1;
                if self.latest(view) as usize + 1 == self.followed {
                    self.follow(view, core, why)?;
                }
            } else if let Some(&edge) = self.edges.get(self.checked_edges) {
                self.checked_edges += 1;
                self.relax(edge, true, core, why)?;
            } else {
                return Ok(());
            }
        }
    }

    /// At the fixpoint, where no decision is on the trail: those bounds need no reasons.
    pub(in crate::engine) fn forget_entries(&mut self) {
        self.entries.drain(..).for_each(|entry| self.histories[entry.bound.lit.index()].clear());
        self.followed = 0;
    }

    pub(in crate::engine) fn check_size(&self) -> Result<(), Error> {
        let what: &str = "steps by which the bounds of integers move in one branch of the search";
        if self.entries.len() > MAX_ENTRIES { Err(Error::TooLarge { what, limit: MAX_ENTRIES as u64 }) } else { Ok(()) }
    }

    fn take_in(&mut self, lit: Lit, core: &mut Core, why: &mut Why) -> Result<(), ()> {
        if let Some(bound) = self.meaning(lit).filter(|bound| bound.least > self.low(bound.lit)) {
            if bound.least > self.high(bound.lit) {
                why.lit(lit).bound(!bound);
                return Err(());
            }
            self.push(bound, Cause::Literal(lit), None, core);
        }
        for index in 0..self.guarded.get(lit.index()).map_or(0, Vec::len) {
            let id: usize = self.guarded[lit.index()][index] as usize;
            self.relax(self.edges[id], true, core, why)?;
            self.relax(self.edges[id + 1], true, core, why)?;
        }
        Ok(())
    }

    fn follow(&mut self, view: Lit, core: &mut Core, why: &mut Why) -> Result<(), ()> {
        for index in 0..self.leaving[view.index()].len() {
            let edge: &Edge = &self.leaving[view.index()][index];
            if !core.trail.is_false(edge.guard) && self.low(view).saturating_add(edge.gap) > self.low(edge.to) {
                self.relax(*edge, false, core, why)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn relax(&mut self, edge: Edge, is_new: bool, core: &mut Core, why: &mut Why) -> Result<(), ()> {
        let Edge { guard, from, to, id, gap } = edge;
        let bound: Bound = to.at_least(self.low(from).saturating_add(gap));
        if !core.trail.is_true(guard) {
            if bound.least > self.high(to) && !core.trail.is_false(guard) {
                if let Some(log) = core.logged_at_root() {
                    log.lemma(&[self.owners[id as usize / 2]], vec![log.of(!guard)]);
                }
                imply(!guard, id, core);
            }
            return Ok(());
        } else if bound.least <= self.low(to) {
            return Ok(());
        }
        let parent: u32 = self.latest(from);
        let so_far: Option<Path> = self.entries.get(parent as usize).map(|entry| entry.path).filter(|_| !is_new);
        let length: u32 = so_far.map_or(0, |path| path.length) + 1;
        let origin: Lit =
            so_far.filter(|_| length < FIRST_MOVE || !length.is_power_of_two()).map_or(from, |path| path.origin);
        if origin == to {
            self.explain_cycle(edge, parent, why);
        } else if bound.least > self.high(to) {
            self.explain_excess(edge, self.now(&core.trail), why.lit(guard));
        } else {
            self.push(bound, Cause::Edge(id), Some(Path { parent, origin, length }), core);
            return Ok(());
        }
        Err(())
    }

    fn explain_cycle(&mut self, last: Edge, mut parent: u32, why: &mut Why) {
        let mut edge: Edge = last;
        loop {
            why.lit(edge.guard);
            self.note_ground(NONE, Cause::Edge(edge.id));
            if edge.from == last.to {
                return;
            }
            let entry = &self.entries[parent as usize];
            let Cause::Edge(id) = entry.cause else { unreachable!("only edges lead from the origin to here") };
            (edge, parent) = (self.edges[id as usize], entry.path.parent);
        }
    }
}
