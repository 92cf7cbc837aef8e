//! Reports of what a search does, in the variables of the problem.

use std::sync::Arc;

use super::{Engine, cdcl::Reason, lit::Lit};
use crate::error::Error;

/// What happened in one step of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepKind {
    /// The literal was assumed or chosen.
    Decide,
    /// The literal follows from the other literals, which are all true.
    Derive,
    /// The literals are all true, and cannot be together.
    Conflict,
    /// The literals form a clause that conflict analysis has learnt.
    Learn,
    /// An inner theory has a model. The literals form the clause that rules it out.
    Witness,
    /// An inner theory has no model, and gets none until one of the literals turns true.
    Triggers,
    /// The search returned to a lower decision level.
    Backtrack,
}

pub(crate) struct Step<'a> {
    pub kind: StepKind,
    pub depth: usize,
    pub level: u32,
    pub source: Option<&'a str>,
    pub literal: Option<Option<Lit>>,
    /// `None` stands for a variable that the problem does not have.
    pub literals: Vec<Option<Lit>>,
}

pub(crate) type Sink = Arc<dyn Fn(Step<'_>) + Send + Sync>;

#[derive(Clone)]
pub(super) struct Tracer {
    sink: Sink,
    depth: usize,
    /// For each variable of the engine, the literal of the problem that it stands for.
    meanings: Vec<Option<Lit>>,
    /// How much of the trail has been reported.
    pub reported: usize,
}

impl Tracer {
    pub fn new(sink: Sink, depth: usize) -> Self {
        Self { sink, depth, meanings: Vec::new(), reported: 0 }
    }

    pub fn name(&mut self, own: Lit, meaning: Lit) {
        let index = own.var().index();
        self.meanings.resize(self.meanings.len().max(index + 1), None);
        self.meanings[index] = Some(meaning.is(own.is_positive()));
    }

    pub fn report(&self, kind: StepKind, level: u32, source: Option<&str>, literal: Option<Lit>, lits: &[Lit]) {
        let meaning = |lit: Lit| Some(self.meanings.get(lit.var().index()).copied()??.is(lit.is_positive()));
        let literals = lits.iter().filter(|lit| lit.var() != Lit::TRUE.var()).map(|&lit| meaning(lit)).collect();
        (self.sink)(Step { kind, depth: self.depth, level, source, literal: literal.map(meaning), literals });
    }
}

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
