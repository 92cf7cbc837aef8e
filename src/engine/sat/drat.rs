//! The log of each clause that is derived or deleted, from which a DRAT proof is written.
//!
//! Every derived clause follows from the clauses before it by unit propagation, unless its first literal is of a new
//! variable, which it defines. Facts are not logged where they
//! are found, but before the next step: nothing that they rest on can have been deleted by then.

use super::{ClauseRef, Core, Trail};
use crate::engine::sat::{Lists, Lit, Var, normalize};

#[derive(Clone, Default)]
pub(crate) struct ClauseLog {
    clauses: Lists<Lit>,
    is_deletion: Vec<bool>,
    /// How many facts have been logged, besides the constant.
    facts: usize,
}

impl ClauseLog {
    /// Each clause, and whether it is deleted.
    pub fn steps(&self) -> impl Iterator<Item = (&[Lit], bool)> {
        self.clauses.iter().zip(self.is_deletion.iter().copied())
    }

    fn push_facts(&mut self, trail: &Trail) {
        for &fact in &trail.lits()[1 + self.facts..trail.len_at(0)] {
            self.clauses.push([fact]);
            self.is_deletion.push(false);
            self.facts += 1;
        }
    }

    fn push(&mut self, clause: &[Lit], is_deletion: bool, trail: &Trail) {
        self.push_facts(trail);
        self.clauses.push(clause.iter().copied());
        self.is_deletion.push(is_deletion);
    }
}

impl Core {
    /// The steps since the last call. Once the clauses are refuted, the empty clause follows from them.
    pub fn take_log(&mut self) -> ClauseLog {
        let Some(log) = &mut self.log else { return ClauseLog::default() };
        log.push_facts(&self.trail);
        let rest = ClauseLog { facts: log.facts, ..ClauseLog::default() };
        std::mem::replace(log, rest)
    }

    pub(super) fn log_addition(&mut self, clause: &[Lit]) {
        if let Some(log) = &mut self.log
            && !self.is_refuted
        {
            log.push(clause, false, &self.trail);
        }
    }

    /// Logs a clause that unit propagation shows for any values of some variables.
    pub fn log_by_cases(&mut self, clause: &[Lit], split: &[Var]) {
        let mut clause: Vec<Lit> = if self.log.is_some() { clause.to_vec() } else { return };
        if normalize(&mut clause) {
            if let Some((var, rest)) = split.split_first() {
                [true, false]
                    .into_iter()
                    .for_each(|value| self.log_by_cases(&[&clause[..], &[var.is(value)]].concat(), rest));
            }
            self.log_addition(&clause);
        }
    }

    pub(super) fn log_deletion(&mut self, clause: ClauseRef) {
        // After the refutation, a deletion could take away what the empty clause rests on.
        if let Some(log) = &mut self.log
            && !self.is_refuted
        {
            log.push(self.arena.lits(clause), true, &self.trail);
        }
    }
}
