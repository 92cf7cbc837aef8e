//! Learning from a conflict: a clause by resolution, or whatever the proof system derives.

use std::cmp::Reverse;

use super::{
    derive::Reader,
    exchange::Exchange,
    narrate::trace_conflict,
    sat::{Core, LazyReasons, Lit, Mark, StepKind, Trail, Var},
    theories::Theories,
};
use crate::{
    error::Error,
    proof::{Learnt, Prover},
};

pub(super) struct Learner<'a> {
    pub core: &'a mut Core,
    pub theories: &'a mut Theories,
    pub exchange: &'a mut Option<Exchange>,
}

impl Learner<'_> {
    /// Learns from the core's conflict and jumps back, or finds that there is no model at all.
    pub fn resolve_conflict(&mut self, prover: Option<&mut Prover>) -> Result<(), Error> {
        self.core.counts.conflicts += 1;
        trace_conflict(self.core, self.theories)?;
        // A theory may notice a conflict later than it arose.
        let level: u32 = self.core.conflict.lits.iter().map(|&lit| self.core.trail.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            self.core.is_refuted = true;
            return Ok(());
        }
        self.theories.backtrack(self.core, level);
        self.core
            .classify_conflict(self.core.conflict.theory.is_some_and(|theory| self.theories.is_propagator(theory)));
        self.core.remember_best_phases();
        if let Some(prover) = prover {
            let outcome = prover.analyze(&mut Reader { core: self.core, theories: self.theories, longest: 0 }, level);
            let outcome = outcome.map(|learnt| learnt.map(|learnt| self.learn_derivation(&learnt)));
            self.core.analysis.clear();
            if outcome?.is_some() {
                return Ok(());
            }
        }
        let mut learnt: Vec<Lit> = std::mem::take(&mut self.core.analysis.learnt);
        self.core.first_uip(self.theories, &mut learnt)?;
        let glue: u32 = self.note(&learnt);
        self.assert_first(&learnt, glue);
        self.core.analysis.learnt = learnt;
        Ok(())
    }

    fn learn_derivation(&mut self, &Learnt { derivation, level }: &Learnt<'_>) {
        self.theories.linear.note_derivation(derivation.entries.len());
        self.core.bump_marked();
        self.core.analysis.clear();
        let (entries, degree) = (&derivation.entries, derivation.degree);
        let terms: Vec<(i64, Lit)> =
            entries.iter().map(|entry| (entry.weight, Var(entry.variable.0).is(entry.is_positive))).collect();
        let logged = self.core.logged().zip(derivation.operations.clone());
        let number: u32 = logged.map_or(0, |(log, operations)| log.sum(operations));
        let (trail, slack): (&Trail, i64) = (&self.core.trail, derivation.slack());
        if slack < 0 {
            self.core.is_refuted = true;
            return;
        }
        let is_open = |lit: Lit| !trail.is_assigned(lit.var()) || trail.level_of(lit) > level;
        let implied = terms.iter().filter(|&&(weight, lit)| weight > slack && is_open(lit)).take(1);
        let lost = terms.iter().filter(|&&(_, lit)| !is_open(lit) && trail.is_false(lit));
        let mut clause: Vec<Lit> = implied.chain(lost).map(|&(_, lit)| lit).collect();
        let is_clause: bool = clause.len() == terms.len() && terms.iter().all(|&(weight, _)| weight >= degree);
        if is_clause {
            clause.iter().for_each(|lit| _ = self.core.analysis.mark_new(lit.var(), Mark::Seen));
            self.core.minimize(&mut clause);
            self.core.analysis.clear();
            clause[1..].sort_unstable_by_key(|&lit| Reverse(self.core.trail.level_of(lit)));
        }
        let glue: u32 = self.note(&clause);
        if is_clause {
            self.core.log.iter_mut().for_each(|log| log.keep_row_in_passing(number));
            return self.assert_first(&clause, glue);
        }
        self.theories.backtrack(self.core, level);
        self.core.wake(terms.iter().map(|term| term.1));
        self.theories.linear.learn((&terms, degree, number), glue, self.core);
    }

    /// Tells the policy, the tracer and the other threads of a learnt clause. Returns its glue.
    fn note(&mut self, clause: &[Lit]) -> u32 {
        let glue: u32 = self.core.glue(clause);
        self.core.note_conflict(glue);
        self.core.wake(clause.iter().copied());
        if let Some(tracer) = &self.core.tracer {
            tracer.report(StepKind::Learn, self.core.trail.level(), None, None, clause);
        }
        if let Some(exchange) = self.exchange {
            exchange.trade(clause, glue, self.core, &mut self.theories.requests.lemmas);
        }
        glue
    }

    fn assert_first(&mut self, clause: &[Lit], glue: u32) {
        self.theories.backtrack(self.core, self.core.assertion_level(clause));
        self.core.assert_first(clause, glue);
    }
}
