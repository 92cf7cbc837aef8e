//! Adding clauses in the middle of a search: those that conflicts teach, and the lemmas of theories.

use std::cmp::Reverse;

use super::{
    Engine,
    sat::StepKind,
    sat::{KEPT_WHILE_USED, Reason},
    sat::{Lit, normalize},
    theory::{Halt, Lemma},
};
use crate::error::Error;

impl Engine {
    /// Learns from the core's conflict and jumps back, or finds that there is no model at all.
    pub(super) fn resolve_conflict(&mut self) -> Result<(), Error> {
        self.core.counts.conflicts += 1;
        self.trace_conflict()?;
        // A theory may notice a conflict later than it arose.
        let level = self.core.conflict.lits.iter().map(|&lit| self.core.trail.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            self.core.is_refuted = true;
            return Ok(());
        }
        self.backtrack(level);
        self.core.remember_best_phases();
        if self.derive()? {
            return Ok(());
        }
        let mut learnt = std::mem::take(&mut self.core.analysis.learnt);
        self.first_uip(&mut learnt)?;
        let glue = self.core.glue(&learnt, self.assumptions.len() as u32);
        self.core.note_conflict(glue);
        if let Some(tracer) = &self.core.tracer {
            tracer.report(StepKind::Learn, level, None, None, &learnt);
        }
        self.exchange_clauses(&learnt, glue);
        self.assert_first(&learnt, glue);
        self.core.analysis.learnt = learnt;
        Ok(())
    }

    /// Adds the lemmas that theories have queued, up to the first that is false.
    pub(super) fn add_lemmas(&mut self) -> Result<(), Halt> {
        while let Some(lemma) = self.theories.requests.lemmas.pop() {
            self.add_lemma(lemma)?;
        }
        Ok(())
    }

    fn add_lemma(&mut self, Lemma { mut lits, theory, glue }: Lemma) -> Result<(), Halt> {
        let trail = &self.core.trail;
        if !normalize(&mut lits) || lits.iter().any(|&lit| trail.is_true(lit) && trail.level_of(lit) == 0) {
            return Ok(());
        }
        lits.retain(|&lit| !trail.is_false(lit) || trail.level_of(lit) > 0);
        let falsified_at = |lit: Lit| if trail.is_false(lit) { trail.level_of(lit) } else { u32::MAX };
        lits.sort_by_key(|&lit| Reverse(falsified_at(lit)));
        let [first, second] = [0, 1].map(|index| lits.get(index).map_or(0, |&lit| falsified_at(lit)));
        let is_implied = first == u32::MAX && second < u32::MAX;
        let is_implied_late = is_implied && !(trail.is_true(lits[0]) && trail.level_of(lits[0]) <= second);
        // Finding a lemma again costs far more than a conflict does.
        let glue = glue.unwrap_or_else(|| self.core.glue(&lits, self.assumptions.len() as u32).min(KEPT_WHILE_USED));
        if first < u32::MAX {
            // With one literal on its highest level, analysis learns this very clause.
            if first == second && lits.len() > 1 {
                self.core.attach(&lits, Some(glue));
            }
            self.core.conflict.set(&lits, None, theory);
            return Err(Halt::Conflict);
        }
        if is_implied_late {
            self.assert_first(&lits, glue);
        } else {
            self.core.attach(&lits, Some(glue));
        }
        Ok(())
    }

    /// Jumps back to where the clause implies its first literal. The second must be the last to turn false.
    pub(super) fn assert_first(&mut self, clause: &[Lit], glue: u32) {
        self.backtrack(clause.get(1).map_or(0, |&lit| self.core.trail.level_of(lit)));
        let reason = if clause.len() > 1 { self.core.attach(clause, Some(glue)) } else { Reason::Decision };
        self.core.trail.assign(clause[0], reason);
    }
}
