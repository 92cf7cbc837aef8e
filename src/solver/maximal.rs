//! The subset-maximal models of a module, with a choice about their ties.

use super::{ConflictDriven, Models};
use crate::{
    algebra::Module,
    engine::Statistics,
    error::Error,
    modules::TryFirst,
    structure::{Literal, Model, Number, PartialStructure},
};

/// A lazy iterator over subset-maximal models, from [`ConflictDriven::maximal_models`]. It ends after an error.
pub struct MaximalModels {
    models: Models,
    goals: Vec<Literal>,
}

impl ConflictDriven {
    /// The models of [`module.maximal(goals)`](Module::maximal) that are at least as precise as `known`.
    ///
    /// `known` selects among the maximal models: it does not bind their rivals. Limits count for the whole iteration.
    ///
    /// ```
    /// use modsys::{ConflictDriven, PartialStructure, Vocabulary, modules::Clauses};
    /// let mut voc = Vocabulary::new();
    /// let (p, q, r) = (voc.proposition("p")?, voc.proposition("q")?, voc.proposition("r")?);
    /// let module = Clauses::from_iter([[!p, !q], [!q, !r]]).into();
    /// let mut without_q = ConflictDriven::new().maximal_models(&module, [p, q, r], &PartialStructure::new().with(!q))?;
    /// assert_eq!(without_q.next().unwrap()?.to_string(), "{p, ~q, r}");
    /// assert!(without_q.next().is_none());
    /// # Ok::<(), modsys::Error>(())
    /// ```
    pub fn maximal_models(
        &self,
        module: &Module,
        goals: impl IntoIterator<Item: Into<Literal>>,
        known: &PartialStructure,
    ) -> Result<MaximalModels, Error> {
        let goals: Vec<Literal> = goals.into_iter().map(Into::into).collect();
        let maximal: Module = module.clone().maximal(&goals) * TryFirst::new(&goals);
        let models: Models = self.start(&maximal)?.into_models(known)?;
        Ok(MaximalModels { models, goals })
    }
}

impl MaximalModels {
    /// Keeps just one model for each maximal set of goals. Call it before the first model is taken.
    #[must_use]
    pub fn without_ties(self) -> Self {
        Self { models: self.models.distinct_by(self.goals.clone()), ..self }
    }

    /// The number of models that are left, or the error that would have ended them.
    pub fn try_count(self) -> Result<Number, Error> {
        self.models.try_count()
    }

    /// Counts an error as one more item.
    #[deprecated(note = "use `try_count`: this takes a reached limit for a model")]
    pub fn count(self) -> usize {
        Iterator::count(self)
    }

    /// The work of the search so far.
    pub fn statistics(&self) -> Statistics {
        self.models.statistics()
    }
}

impl Iterator for MaximalModels {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.models.next()
    }
}
