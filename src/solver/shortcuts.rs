//! Solving a module with the default settings.

use super::{ConflictDriven, Models};
use crate::{
    algebra::Module,
    error::Error,
    structure::{Model, Number, PartialStructure},
};

impl Module {
    /// A model, or `None` if there is none. For limits, statistics and assumptions, use [`ConflictDriven`].
    pub fn solve(&self) -> Result<Option<Model>, Error> {
        ConflictDriven::new().start(self)?.solve()
    }

    /// All models, found one at a time.
    pub fn models(&self) -> Result<Models, Error> {
        self.expansions(&PartialStructure::new())
    }

    /// The number of models. Independent parts are counted apart.
    pub fn count_models(&self) -> Result<Number, Error> {
        self.models()?.try_count()
    }

    /// The models that are at least as precise as `known`, found one at a time.
    pub fn expansions(&self, known: &PartialStructure) -> Result<Models, Error> {
        Models::new(ConflictDriven::new().start(self)?, known)
    }
}
