//! Reports of what a search does, in the variables of the problem.

use std::sync::Arc;

use super::Lit;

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
pub(crate) struct Tracer {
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
