//! When a propagator runs.

use crate::structure::Literal;

/// The literals that make a propagator run, and its place in the queue. See
/// [`Propagator::wake`](super::Propagator::wake).
///
/// A literal too few costs inferences and never an answer: each model is checked by `propagate`.
#[derive(Clone, Debug, Default)]
pub struct Wake {
    pub(super) literals: Option<Vec<Literal>>,
    pub(super) priority: Priority,
}

/// Among the modules that are awake, which run first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Priority {
    /// For a run that takes about as long as reading its changes. It comes right after the clauses and the
    /// inequalities, and is never skipped.
    High,
    /// While runs find nothing, some are skipped.
    #[default]
    Normal,
    /// Like `Normal`, once no module of a higher priority has anything to do.
    Low,
}

impl Wake {
    /// On both signs of each atom of the scope: the default.
    pub fn always() -> Self {
        Self::default()
    }

    /// When one of these literals turns true. An [`Incremental`](super::Incremental) is told of no others.
    pub fn on(literals: impl IntoIterator<Item: Into<Literal>>) -> Self {
        let mut literals: Vec<Literal> = literals.into_iter().map(Into::into).collect();
        literals.sort_unstable();
        literals.dedup();
        Self { literals: Some(literals), ..Self::default() }
    }

    /// The same literals, with another priority.
    #[must_use]
    pub fn priority(self, priority: Priority) -> Self {
        Self { priority, ..self }
    }

    /// Whether the propagator runs when this literal turns true.
    pub fn includes(&self, literal: impl Into<Literal>) -> bool {
        self.literals.as_ref().is_none_or(|literals| literals.binary_search(&literal.into()).is_ok())
    }
}
