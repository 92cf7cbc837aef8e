//! Models: the structures that solvers return.

use std::{fmt, ops::Deref};

use super::PartialStructure;

/// A model of an expression: two-valued on the expression's scope, and at least as precise as the structure that
/// it expands. It has all the reading methods of a [`PartialStructure`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Model(PartialStructure);

impl Model {
    /// Wraps a structure that a solver has found to be a model.
    pub fn new(structure: PartialStructure) -> Self {
        Self(structure)
    }
}

impl Deref for Model {
    type Target = PartialStructure;

    fn deref(&self) -> &PartialStructure {
        &self.0
    }
}

impl From<Model> for PartialStructure {
    fn from(model: Model) -> Self {
        model.0
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
