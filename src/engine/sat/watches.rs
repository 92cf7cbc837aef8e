//! Keeps the watch lists in step with the arena.
//!
//! While the first clauses arrive, and during simplification, there are no watches and the arena holds the binary
//! clauses too. All lists are then built in one go, at their right size and with the binary clauses first.

use super::{ClauseRef, Core, Reason, pool::Pool};
use crate::engine::sat::Lit;

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// Another literal of the clause. While it is true, the clause itself need not be read.
    pub blocker: Lit,
    pub clause: ClauseRef,
}

impl Pool<Watch> {
    pub fn watch(&mut self, lits: &[Lit], clause: ClauseRef) {
        self.push(lits[0], Watch { blocker: lits[1], clause });
        self.push(lits[1], Watch { blocker: lits[0], clause });
    }
}

impl Core {
    #[cold]
    pub(super) fn watch_all(&mut self) {
        let mut counts: Vec<u32> = vec![0; 2 * self.var_count()];
        for clause in self.arena.clauses() {
            self.arena.lits(clause)[..2].iter().for_each(|lit| counts[lit.index()] += 1);
        }
        self.watches = Pool::with_capacities(&counts, Watch { blocker: Lit::TRUE, clause: ClauseRef::BINARY });
        let mut walk = self.arena.walk();
        while let Some(clause) = walk.next(&self.arena) {
            if let lits @ [_, _] = self.arena.lits(clause) {
                self.watches.watch(lits, ClauseRef::binary(self.arena.is_learnt(clause)));
                self.arena.delete(clause);
            }
        }
        self.arena.compact(ClauseRef::FIRST, |_, clause, lits| self.watches.watch(lits, clause));
        self.is_watched = true;
    }

    /// No decision may be on the trail.
    pub(super) fn unwatch_all(&mut self) {
        if !self.is_watched {
            return;
        }
        self.forget_reasons_of_facts();
        let watches = std::mem::take(&mut self.watches);
        for lit in self.all_lits() {
            for watch in watches.of(lit).iter().filter(|watch| watch.clause.is_binary() && lit < watch.blocker) {
                self.arena.push(&[lit, watch.blocker], (watch.clause == ClauseRef::LEARNT_BINARY).then_some(1));
            }
        }
        self.is_watched = false;
    }

    /// Visits the clauses that were not learnt.
    pub fn for_each_original_clause(&self, mut visit: impl FnMut(&[Lit])) {
        let long = self.arena.clauses().filter(|&clause| !self.arena.is_learnt(clause));
        long.for_each(|clause| visit(self.arena.lits(clause)));
        for lit in self.all_lits().filter(|_| self.is_watched) {
            let binary = self.watches.of(lit).iter().filter(|watch| watch.clause == ClauseRef::BINARY);
            binary.filter(|watch| lit < watch.blocker).for_each(|watch| visit(&[lit, watch.blocker]));
        }
    }

    /// Removes the watches of one clause, which is then deleted.
    pub(super) fn detach(&mut self, clause: ClauseRef) {
        for &lit in &self.arena.lits(clause)[..2] {
            self.ticks += 1 + self.watches.of(lit).len() as u64 / 8;
            self.watches.retain(lit, |watch| watch.clause != clause);
        }
        self.delete(clause);
    }

    /// Frees the room of deleted clauses. Those before the first of them, mostly the original ones, stay untouched.
    pub(super) fn collect_garbage(&mut self) {
        let Some(first) = self.arena.first_deleted() else { return };
        self.forget_reasons_of_facts();
        self.all_lits()
            .for_each(|lit| self.watches.retain(lit, |watch| watch.clause.is_binary() || watch.clause < first));
        self.arena.compact(first, |old, new, lits| {
            self.watches.watch(lits, new);
            for &lit in &lits[..2] {
                if self.trail.is_true(lit) && self.trail.reason(lit) == Reason::Clause(old) {
                    self.trail.set_reason(lit, Reason::Clause(new));
                }
            }
        });
    }

    fn forget_reasons_of_facts(&mut self) {
        for position in 0..self.trail.len_at(0) {
            let fact = self.trail.lits()[position];
            if matches!(self.trail.reason(fact), Reason::Clause(_)) {
                self.trail.set_reason(fact, Reason::Decision);
            }
        }
    }
}
