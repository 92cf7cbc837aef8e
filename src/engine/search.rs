//! The search loop: propagate, learn, restart, decide.

use super::{
    compile::Settings,
    exchange::Exchange,
    sat::Budget,
    sat::Statistics,
    sat::StepKind,
    sat::{ClauseLog, Core},
    sat::{Lit, Var},
    theory::{Halt, Theories},
};
use crate::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// Read the model with [`Engine::holds`].
    Model,
    /// Read the assumptions to blame with [`Engine::failed`].
    NoModel,
}

/// Picks an unassigned literal of the outermost engine, or leaves the decision to it.
pub(crate) type Chooser = std::sync::Arc<dyn Fn(&super::Trail) -> Result<Option<Lit>, Error> + Send + Sync>;

/// An incremental CDCL solver modulo theories.
#[derive(Clone)]
pub(crate) struct Engine {
    pub(super) core: Core,
    pub(super) theories: Theories,
    pub(super) settings: Settings,
    pub(super) depth: usize,
    /// Assumption `i` owns decision level `i + 1`, even if it was already true.
    pub(super) assumptions: Vec<Lit>,
    pub(super) failed: Vec<Lit>,
    /// Set while this engine races against its copies.
    pub(super) exchange: Option<Exchange>,
}

impl Engine {
    /// Keeps the part of the trail that depends only on the assumptions which this call shares with the last.
    pub fn solve(&mut self, assumptions: &[Lit], budget: &mut Budget) -> Result<Answer, Error> {
        self.core.counts.calls += 1;
        let shared = self.assumptions.iter().zip(assumptions).take_while(|(old, new)| old == new).count();
        self.backtrack(shared as u32);
        self.assumptions.truncate(shared);
        self.assumptions.extend_from_slice(&assumptions[shared..]);
        self.freeze(assumptions[shared..].iter().map(|lit| lit.var()));
        self.failed.clear();
        self.add_learnt_modules(budget);
        self.resume(budget)
    }

    /// Goes on with the last call, where a limit has stopped it.
    pub fn resume(&mut self, budget: &mut Budget) -> Result<Answer, Error> {
        let answer = self.search(budget)?;
        self.core.note_model();
        self.core.counts.models += u64::from(answer == Answer::Model);
        Ok(answer)
    }

    /// Whether the literal is true in the model that was just found.
    pub fn holds(&self, lit: Lit) -> bool {
        self.core.holds(lit)
    }

    /// Assumptions that together have no model, after [`Answer::NoModel`].
    pub fn failed(&self) -> &[Lit] {
        &self.failed
    }

    /// Makes simplification spare these variables from now on. Restoring one that is eliminated empties the trail.
    pub fn freeze(&mut self, vars: impl IntoIterator<Item = Var>) {
        vars.into_iter().for_each(|var| self.core.freeze(var));
        if self.core.is_restore_due() {
            self.restore();
        }
    }

    /// After a model, of which `values` is a part: some of `values` that, with the assumptions, imply all of them.
    /// The variables of `values` must be frozen.
    pub fn choices_for(&mut self, values: &[Lit]) -> Vec<Lit> {
        let assumed = self.assumptions.len() as u32;
        self.backtrack(assumed);
        let start = self.core.trail.level();
        let mut choices: Vec<Lit> = Vec::new();
        // Restoring a frozen variable may have emptied the trail; every value is a choice then.
        let mut replayable = start == assumed;
        for &lit in values {
            if replayable && self.core.trail.is_true(lit) {
                continue;
            }
            choices.push(lit);
            replayable = replayable && self.try_out(lit);
        }
        self.undo_trials(start);
        choices
    }

    /// The clauses that were derived and deleted since the last time, if the engine is [`logging`](Self::logging).
    pub fn take_log(&mut self) -> ClauseLog {
        self.core.take_log()
    }

    pub fn add_statistics(&self, statistics: &mut Statistics) {
        statistics.add(self.depth, &self.core.counts);
        self.theories.add_statistics(self.depth, statistics);
    }

    fn search(&mut self, budget: &mut Budget) -> Result<Answer, Error> {
        while !self.core.is_refuted {
            budget.poll()?;
            match self.advance(budget) {
                Ok(None) => {}
                Ok(Some(answer)) => return Ok(answer),
                Err(Halt::Conflict) => {
                    budget.spend_conflict();
                    self.resolve_conflict()?;
                    self.add_learnt_modules(budget);
                }
                Err(Halt::Error(error)) => return Err(error),
            }
        }
        Ok(Answer::NoModel)
    }

    /// Propagates, and then takes one step: an assumption, some upkeep, a decision or the final check.
    fn advance(&mut self, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        self.propagate(budget)?;
        if let Some(&assumption) = self.assumptions.get(self.core.trail.level() as usize) {
            if self.core.trail.is_false(assumption) {
                self.blame(assumption)?;
                return Ok(Some(Answer::NoModel));
            }
            self.core.trail.decide(assumption);
        } else if self.core.is_restore_due() {
            self.restore();
        } else if self.settings.restarts && !self.theories.requests.advice.is_empty() {
            self.backtrack(self.assumptions.len() as u32);
            self.theories.requests.advice.drain(..).for_each(|lit| self.core.turn_to(lit));
        } else if self.settings.restarts && self.core.is_simplification_due() {
            self.backtrack(0);
            self.core.simplify(budget);
        } else if self.settings.restarts && self.core.is_restart_due() {
            self.restart();
        } else if self.core.is_reduction_due() {
            self.core.reduce();
        } else if let Some(decision) = self.next_decision()? {
            self.core.counts.decisions += 1;
            self.core.trail.decide(decision);
        } else if self.theories.check(&mut self.core, budget)? {
            return Ok(Some(Answer::Model));
        }
        Ok(None)
    }

    fn next_decision(&mut self) -> Result<Option<Lit>, Error> {
        let chooser = self.settings.chooser.as_ref().filter(|_| self.depth == 0);
        Ok(chooser.map_or(Ok(None), |choose| choose(&self.core.trail))?.or_else(|| self.core.next_decision()))
    }

    /// Reaches the common fixpoint of the clauses and the theories, cheapest first.
    fn propagate(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        loop {
            self.add_lemmas()?;
            if !self.core.propagate() {
                return Err(Halt::Conflict);
            }
            self.trace_trail()?;
            if self.theories.is_empty() || !(self.theories.run_next(&mut self.core, budget)? || self.relax()?) {
                return Ok(());
            }
        }
    }

    fn restore(&mut self) {
        self.backtrack(0);
        self.core.restore();
    }

    fn restart(&mut self) {
        self.core.counts.restarts += 1;
        let assumed = self.assumptions.len() as u32;
        if self.core.is_new_phase_due() {
            self.backtrack(assumed);
            self.core.start_new_phase(!self.theories.is_empty());
        } else {
            let level = self.core.reusable_level(assumed);
            self.backtrack(level);
        }
        self.core.note_restart();
    }

    pub(super) fn backtrack(&mut self, level: u32) {
        if level >= self.core.trail.level() {
            return;
        }
        self.core.backtrack(level);
        let kept = self.core.trail.lits().len();
        self.theories.backtrack(level, kept);
        if let Some(tracer) = &mut self.core.tracer {
            tracer.reported = tracer.reported.min(kept);
            tracer.report(StepKind::Backtrack, level, None, None, &[]);
        }
    }

    fn add_learnt_modules(&mut self, budget: &mut Budget) {
        while let Some(module) = self.theories.requests.modules.pop() {
            self.backtrack(0);
            self.extend(module.problem, &module.wires, budget);
        }
    }
}
