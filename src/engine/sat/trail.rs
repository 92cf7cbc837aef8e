//! The current assignment, in the order in which it was made.

use super::ClauseRef;
use crate::engine::sat::{Lit, Var};

pub(crate) type TheoryId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// A decision or an assumption; on level 0, a fact.
    Decision,
    /// The other literal of a binary clause.
    Binary(Lit),
    Clause(ClauseRef),
    /// The theory has not been asked for its reason yet.
    Theory(TheoryId),
    /// The theory's reason is among the core's explanations.
    Explained(TheoryId),
}

#[derive(Clone, Copy)]
pub(super) struct Assigned {
    pub level: u32,
    pub position: u32,
    pub reason: Reason,
}

#[derive(Clone, Default)]
pub(crate) struct Trail {
    /// By literal: 1 for true, -1 for false, 0 for unassigned.
    pub(super) values: Vec<i8>,
    pub(super) assigned: Vec<Assigned>,
    pub(super) lits: Vec<Lit>,
    /// Where each decision level from 1 on starts in `lits`.
    level_starts: Vec<u32>,
    /// Literals that guard constraints for a while, and are meant to be assumed.
    pub selectors: Vec<Lit>,
}

impl Trail {
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline]
    pub fn is_assigned(&self, var: Var) -> bool {
        self.values[var.is(true).index()] != 0
    }

    #[inline]
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// The current decision level.
    #[inline]
    pub fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    /// The level of an assigned literal, of either sign.
    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.assigned[lit.var().index()].level
    }

    /// The place on the trail of an assigned literal, of either sign.
    #[inline]
    pub fn position_of(&self, lit: Lit) -> u32 {
        self.assigned[lit.var().index()].position
    }

    /// The first decision, if it is a selector. All that follows from it alone can stand in a reason as this one
    /// literal, so a search under a selector learns what it would if the guarded constraints were facts.
    pub fn premise(&self) -> Option<Lit> {
        let first: Lit = *self.lits.get(self.len_at(0))?;
        (self.selectors.contains(&first) && self.level_of(first) == 1).then_some(first)
    }

    /// How many literals the levels up to `level` hold.
    pub fn len_at(&self, level: u32) -> usize {
        self.level_starts.get(level as usize).map_or(self.lits.len(), |&start| start as usize)
    }

    #[inline]
    pub(crate) fn reason(&self, lit: Lit) -> Reason {
        self.assigned[lit.var().index()].reason
    }

    pub(crate) fn set_reason(&mut self, lit: Lit, reason: Reason) {
        self.assigned[lit.var().index()].reason = reason;
    }

    #[inline]
    pub(crate) fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(!self.is_assigned(lit.var()));
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.assigned[lit.var().index()] = Assigned { level: self.level(), position: self.lits.len() as u32, reason };
        self.lits.push(lit);
    }

    /// Opens a level for a literal that is not false. The level stays empty if the literal is true already.
    pub(crate) fn decide(&mut self, lit: Lit) {
        debug_assert!(!self.is_false(lit));
        self.level_starts.push(self.lits.len() as u32);
        if !self.is_true(lit) {
            self.assign(lit, Reason::Decision);
        }
    }

    pub(super) fn new_var(&mut self) -> Var {
        self.values.extend([0, 0]);
        self.assigned.push(Assigned { level: 0, position: 0, reason: Reason::Decision });
        Var(self.assigned.len() as u32 - 1)
    }

    pub(super) fn backtrack(&mut self, level: u32, mut unassigned: impl FnMut(Lit)) {
        let kept = self.len_at(level);
        for lit in self.lits.drain(kept..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
            unassigned(lit);
        }
        self.level_starts.truncate(level as usize);
    }
}
