//! Forgetting learnt clauses. A clause's glue, the number of decision levels in it, predicts how useful it stays.

use std::cmp::Reverse;

use super::{ClauseRef, Core, Schedule};
use crate::engine::sat::Lit;

/// The highest glues of the first two tiers.
const KEPT_LONG: u32 = 2;
pub(crate) const KEPT_WHILE_USED: u32 = 6;
/// By tier: the reductions for which a clause is safe after its last use.
const PATIENCE: [u32; 3] = [8, 2, 0];
/// Glue does not see assumptions, so under them a clause of any length can have the best.
const LONGEST_KEPT_UNDER_ASSUMPTIONS: usize = 20;
const INTERVAL: u64 = 300;

#[derive(Clone)]
pub(super) struct Reduction {
    count: u64,
    next: u64,
    /// The number of facts when satisfied clauses were last removed.
    facts: usize,
}

impl Reduction {
    pub fn new(schedule: Schedule) -> Self {
        Self { count: 0, next: schedule.conflicts(INTERVAL), facts: 0 }
    }
}

fn least_glue(len: usize, assumed: u32) -> u32 {
    if assumed > 0 && len > LONGEST_KEPT_UNDER_ASSUMPTIONS { KEPT_LONG + 1 } else { 0 }
}

impl Core {
    /// The levels of the assumptions count as one, or every clause of an inner engine would look bad.
    pub fn glue(&mut self, lits: &[Lit]) -> u32 {
        let assumed: u32 = self.assumed();
        let assigned = lits.iter().filter(|lit| self.trail.is_assigned(lit.var()));
        let levels = assigned.map(|&lit| self.trail.level_of(lit).saturating_sub(assumed));
        self.analysis.mark_levels(levels, self.trail.level()).saturating_sub(1).max(least_glue(lits.len(), assumed))
    }

    /// Conflict analysis has resolved on this clause.
    pub fn note_use(&mut self, clause: ClauseRef) {
        let assumed: u32 = self.assumed();
        if !self.arena.is_learnt(clause) {
            return;
        }
        self.arena.set_idle(clause, 0);
        if self.arena.glue(clause) <= KEPT_LONG {
            return;
        }
        let levels = self.arena.lits(clause).iter().map(|&lit| self.trail.level_of(lit).saturating_sub(assumed));
        let glue = self.analysis.mark_levels(levels, self.trail.level()).min(self.arena.glue(clause));
        let glue = glue.max(least_glue(self.arena.lits(clause).len(), assumed));
        self.arena.set_glue(clause, glue);
    }

    pub(super) fn is_reduction_due(&self) -> bool {
        self.counts.conflicts >= self.reduction.next
    }

    /// Deletes satisfied clauses, and the worse three quarters of the learnt ones that are not safe.
    pub(super) fn reduce(&mut self) {
        let facts = self.trail.len_at(0);
        let has_new_facts = std::mem::replace(&mut self.reduction.facts, facts) < facts;
        let mut unused: Vec<ClauseRef> = Vec::new();
        let mut walk = self.arena.walk();
        while let Some(clause) = walk.next(&self.arena) {
            let lits = self.arena.lits(clause);
            let is_reason = |&lit: &Lit| self.is_reason_of(clause, lit);
            let is_fact = |&lit: &Lit| self.trail.is_true(lit) && self.trail.level_of(lit) == 0;
            if has_new_facts && lits.iter().any(is_fact) {
                self.delete(clause);
            } else if self.arena.is_learnt(clause) && !lits[..2].iter().any(is_reason) {
                let (glue, idle): (u32, u32) = (self.arena.glue(clause), self.arena.idle(clause));
                let tier: usize = usize::from(glue > KEPT_LONG) + usize::from(glue > KEPT_WHILE_USED);
                unused.extend((idle >= PATIENCE[tier]).then_some(clause));
                self.arena.set_idle(clause, idle + 1);
            }
        }
        unused.sort_by_cached_key(|&clause| Reverse((self.arena.glue(clause), self.arena.lits(clause).len())));
        unused[..unused.len() * 3 / 4].iter().for_each(|&clause| self.delete(clause));
        self.collect_garbage();
        self.reduction.count += 1;
        self.reduction.next =
            self.counts.conflicts + self.schedule.conflicts(INTERVAL) * (self.reduction.count + 1).isqrt() * 2;
    }
}
