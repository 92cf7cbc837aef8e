//! When a propagator runs.

use crate::structure::{Int, Literal};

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

    /// When one of these literals turns true. An [`Incremental`](super::Incremental) is told of no others. A bound of
    /// an integer stands for every change in its direction.
    pub fn on(literals: impl IntoIterator<Item: Into<Literal>>) -> Self {
        let mut literals: Vec<Literal> = literals.into_iter().map(Into::into).collect();
        literals.sort_unstable();
        literals.dedup();
        Self { literals: Some(literals), ..Self::default() }
    }

    /// When the least value of one of these integers rises, besides any literals chosen so far.
    #[must_use]
    pub fn on_min<'a>(self, ints: impl IntoIterator<Item = &'a Int>) -> Self {
        self.and(ints.into_iter().map(|int| int.at_least(int.max())))
    }

    /// When the greatest value of one of these integers falls, besides any literals chosen so far.
    #[must_use]
    pub fn on_max<'a>(self, ints: impl IntoIterator<Item = &'a Int>) -> Self {
        self.and(ints.into_iter().map(|int| int.at_most(int.min())))
    }

    fn and(self, more: impl Iterator<Item = Literal>) -> Self {
        Self::on(self.literals.into_iter().flatten().chain(more)).priority(self.priority)
    }

    /// The same literals, with another priority.
    #[must_use]
    pub fn priority(self, priority: Priority) -> Self {
        Self { priority, ..self }
    }

    /// Whether the propagator runs when this literal turns true.
    pub fn includes(&self, literal: impl Into<Literal>) -> bool {
        let literal: Literal = literal.into();
        let is_alike = |own: &Literal| {
            own.atom().in_scope() == literal.atom().in_scope() && own.is_positive() == literal.is_positive()
        };
        self.literals.as_ref().is_none_or(|literals| match literal.atom().is_plain() {
            true => literals.binary_search(&literal).is_ok(),
            false => literals.iter().any(is_alike),
        })
    }
}
