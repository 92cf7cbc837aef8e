//! Subsumption and strengthening.
//!
//! A clause that contains all literals of another says nothing more, and can go. If it contains all but one, and
//! that one negated, the resolvent of the two subsumes it, so it loses the negated literal. Either way it has every
//! variable of the shorter clause, so only the clauses of the rarest of them need a look.

use super::{Effort, Occurrences, occurrences::signature};
use crate::engine::{sat::ClauseRef, sat::Lit};

const MAX_OCCURRENCES: u64 = 1000;
/// Longer learnt clauses hardly ever subsume an original one.
const MAX_LEARNT_LEN: usize = 3;

impl Occurrences<'_> {
    pub fn subsume_all(&mut self, effort: &mut Effort<'_>) {
        let arena = &self.core.arena;
        let is_tried = |&clause: &ClauseRef| !arena.is_learnt(clause) || arena.lits(clause).len() <= MAX_LEARNT_LEN;
        // The binary clauses are the last in the arena, and so the first to be tried.
        self.changed.extend(arena.clauses().filter(is_tried));
        self.subsume_changed(effort);
    }

    pub fn subsume_changed(&mut self, effort: &mut Effort<'_>) {
        self.settle();
        while let Some(clause) = self.changed.pop()
            && effort.is_left(self.core)
        {
            if !self.core.arena.is_deleted(clause) {
                self.subsume_with(clause);
                self.settle();
            }
        }
        self.changed.clear();
    }

    fn subsume_with(&mut self, clause: ClauseRef) {
        let lits = self.core.arena.lits(clause);
        let (len, bits) = (lits.len(), signature(lits));
        let frequency = |lit: Lit| (self.count(lit) + self.count(!lit)) as u64;
        let rarest = lits.iter().map(|&lit| (frequency(lit), lit)).min();
        let Some((frequency, rarest)) = rarest.filter(|&(frequency, _)| frequency <= MAX_OCCURRENCES) else { return };
        self.found.clear();
        for lit in [rarest, !rarest] {
            let others =
                self.lists.of(lit).iter().filter(|other| bits & !other.signature == 0 && other.clause != clause);
            self.found.extend(others.map(|other| other.clause));
        }
        self.core.ticks += 2 + frequency / 8 + self.found.len() as u64;
        self.mark(clause, true);
        while let Some(other) = self.found.pop() {
            let lits = self.core.arena.lits(other);
            if lits.len() < len || self.core.arena.is_deleted(other) {
                continue;
            }
            self.core.ticks += lits.len() as u64 / 8;
            let shared = lits.iter().filter(|lit| self.marks[lit.index()]).count();
            if shared == len {
                if self.core.arena.is_learnt(clause) {
                    self.core.arena.make_original(clause);
                    self.list(clause);
                }
                self.remove(other);
            } else if shared + 1 == len
                && let Some(&negated) = lits.iter().find(|&&lit| self.marks[(!lit).index()])
            {
                self.strengthen(other, negated);
            }
        }
        self.mark(clause, false);
    }
}
