//! Recursive minimisation: a literal of a learnt clause can go if the others imply it. Also the marks for that.

use std::collections::BinaryHeap;

use super::{Core, Reason, branch::Order};
use crate::engine::sat::{Lit, Var};

/// Deeper chains are rare, and the limit bounds the stack.
const MAX_DEPTH: u32 = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    None,
    /// Met by conflict analysis.
    Seen,
    Implied,
    NotImplied,
}

/// Scratch space of conflict analysis.
#[derive(Clone, Default)]
pub(crate) struct Analysis {
    pub learnt: Vec<Lit>,
    /// Whether the last analysis has met the reason of a propagator.
    pub(super) is_steered: bool,
    marks: Vec<Mark>,
    pub(super) marked: Vec<Var>,
    /// The trail positions that shrinking has yet to resolve.
    pub(super) open: BinaryHeap<u32>,
    /// A level counts as marked while its entry equals `stamp`.
    level_stamps: Vec<u64>,
    stamp: u64,
    /// For each marked level, the first trail position of the clause that is minimised.
    earliest: Vec<u32>,
    positions: Vec<u32>,
}

impl Analysis {
    pub fn new_var(&mut self) {
        self.marks.push(Mark::None);
    }

    pub fn mark(&self, var: Var) -> Mark {
        self.marks[var.index()]
    }

    /// Returns false, and changes nothing, if the variable has a mark already.
    pub fn mark_new(&mut self, var: Var, mark: Mark) -> bool {
        let is_new = self.mark(var) == Mark::None;
        if is_new {
            self.marks[var.index()] = mark;
            self.marked.push(var);
        }
        is_new
    }

    pub fn clear(&mut self) {
        self.keep_first_marks(0);
    }

    pub(super) fn keep_first_marks(&mut self, count: usize) {
        self.marked.drain(count..).for_each(|var| self.marks[var.index()] = Mark::None);
    }

    /// Marks just these levels, none of which exceeds `highest`, and counts them.
    pub(super) fn mark_levels(&mut self, levels: impl Iterator<Item = u32>, highest: u32) -> u32 {
        self.level_stamps.resize(self.level_stamps.len().max(highest as usize + 1), 0);
        self.stamp += 1;
        let is_new = |&level: &u32| std::mem::replace(&mut self.level_stamps[level as usize], self.stamp) != self.stamp;
        levels.filter(is_new).count() as u32
    }
}

impl Core {
    /// Drops the literals after the first that the rest imply. All of them must be marked as seen. Adds no marks.
    pub fn minimize(&mut self, learnt: &mut Vec<Lit>) {
        self.analysis.mark_levels(learnt[1..].iter().map(|&lit| self.trail.level_of(lit)), self.trail.level());
        let earliest = &mut self.analysis.earliest;
        earliest.resize(self.analysis.level_stamps.len(), 0);
        // Sorting plain numbers is much faster than looking them up in each comparison.
        let positions: &mut Vec<u32> = &mut self.analysis.positions;
        positions.clear();
        positions.extend(learnt[1..].iter().map(|&lit| self.trail.position_of(lit)));
        positions.sort_unstable();
        for (lit, &position) in learnt[1..].iter_mut().zip(positions.iter().rev()) {
            *lit = !self.trail.lits()[position as usize];
            earliest[self.trail.level_of(*lit) as usize] = position;
        }
        let (first, seen) = (learnt[0], self.analysis.marked.len());
        learnt.retain(|&lit| lit == first || !self.may_be_implied(lit) || !self.has_implied_reason(lit, 0));
        // With the focused mode's order, shrinking triples the conflicts of counting arguments and gains nothing else.
        if self.branching.order == Order::Scores && !self.is_mending() {
            self.shrink(learnt);
        }
        self.analysis.keep_first_marks(seen);
    }

    /// Whether the reason of an assigned literal is known, and its other literals all pass the test.
    #[inline]
    pub(super) fn all_antecedents(&mut self, false_lit: Lit, mut test: impl FnMut(&mut Self, Lit) -> bool) -> bool {
        match self.trail.reason(false_lit) {
            Reason::Decision | Reason::Theory(_) => false,
            Reason::Binary(other) => test(self, other),
            Reason::Clause(clause) => (0..self.arena.lits(clause).len()).all(|index| {
                let other = self.arena.lit(clause, index);
                other == !false_lit || test(self, other)
            }),
            Reason::Explained(_) => (0..self.explanations[false_lit.var().index()].len()).all(|index| {
                let other = self.explanations[false_lit.var().index()][index];
                other == !false_lit || test(self, other)
            }),
        }
    }

    /// Without an earlier literal of the clause on its level, a chain of reasons ends in that level's decision.
    fn may_be_implied(&self, lit: Lit) -> bool {
        let level = self.trail.level_of(lit) as usize;
        self.analysis.level_stamps[level] == self.analysis.stamp
            && self.analysis.earliest[level] < self.trail.position_of(lit)
    }

    fn has_implied_reason(&mut self, false_lit: Lit, depth: u32) -> bool {
        self.all_antecedents(false_lit, |core, other| core.is_implied(other, depth))
    }

    #[inline(always)]
    pub(super) fn is_implied(&mut self, false_lit: Lit, depth: u32) -> bool {
        match self.analysis.mark(false_lit.var()) {
            Mark::Seen | Mark::Implied => return true,
            Mark::NotImplied => return false,
            Mark::None => {}
        }
        if self.trail.level_of(false_lit) == 0 {
            return true;
        }
        if depth == MAX_DEPTH || !self.may_be_implied(false_lit) {
            return false;
        }
        let is_implied = self.has_implied_reason(false_lit, depth + 1);
        self.analysis.mark_new(false_lit.var(), if is_implied { Mark::Implied } else { Mark::NotImplied });
        is_implied
    }
}
