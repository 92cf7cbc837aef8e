//! Tells the tracer what the search has done since it was last told.

use super::{Engine, sat::Lit, sat::Reason, sat::StepKind};
use crate::error::Error;

impl Engine {
    /// Reports the assignments since the last report, with their reasons.
    pub(super) fn trace_trail(&mut self) -> Result<(), Error> {
        while let Some(tracer) = &mut self.core.tracer
            && let Some(&lit) = self.core.trail.lits().get(tracer.reported)
        {
            tracer.reported += 1;
            if lit == Lit::TRUE {
                continue;
            }
            let level = self.core.trail.level_of(lit);
            let source = match self.core.trail.reason(lit) {
                Reason::Decision if level > 0 => None,
                Reason::Theory(theory) | Reason::Explained(theory) => Some(self.theories.name(theory)),
                Reason::Clause(clause) if self.core.arena.is_learnt(clause) => Some("learnt clause".to_owned()),
                _ => Some("clause".to_owned()),
            };
            let mut because: Vec<Lit> = Vec::new();
            self.explain(lit)?;
            self.core.for_each_antecedent(lit, |false_lit| because.push(!false_lit));
            let kind = if source.is_some() { StepKind::Derive } else { StepKind::Decide };
            if let Some(tracer) = &self.core.tracer {
                tracer.report(kind, level, source.as_deref(), Some(lit), &because);
            }
        }
        Ok(())
    }

    /// Reports the pending conflict, and all that led to it.
    pub(super) fn trace_conflict(&mut self) -> Result<(), Error> {
        self.trace_trail()?;
        if let Some(tracer) = &self.core.tracer {
            let source = self.core.conflict.theory.map_or("clause".to_owned(), |theory| self.theories.name(theory));
            let true_lits: Vec<Lit> = self.core.conflict.lits.iter().map(|&lit| !lit).collect();
            tracer.report(StepKind::Conflict, self.core.trail.level(), Some(&source), None, &true_lits);
        }
        Ok(())
    }
}
