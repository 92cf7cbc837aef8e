//! Subset-maximal models of any module, in one engine: grow a model until it cannot grow, and block what lies below.
//!
//! The nested reading of [`Module::maximal`] keeps the module twice, and what one copy learns is lost on the other.

use super::{ConflictDriven, Models, Search};
use crate::{
    algebra::Module,
    engine::{Answer, Budget, Statistics},
    error::Error,
    modules::{Clauses, TryFirst},
    propagator::Propagator,
    structure::{Literal, Model, PartialStructure},
};

/// A lazy iterator over subset-maximal models, from [`ConflictDriven::maximal_models`]. It ends after an error.
pub struct MaximalModels {
    /// The module, and a clause against the subsets of each set of goals that was met.
    search: Search,
    goals: Vec<Literal>,
    known: PartialStructure,
    budget: Budget,
    ties: Option<Ties>,
    is_finished: bool,
}

/// The other models with the goals of the last maximal one. They are blocked with it, so they need their own engine.
struct Ties {
    solver: ConflictDriven,
    module: Module,
    models: Option<Models>,
    /// The model that was returned first, and what its ties share, until they are asked for.
    first: Option<(Model, Option<PartialStructure>)>,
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
        let module = module.clone() * TryFirst::new(&goals);
        let search = self.start(&module)?;
        let has_ties = search.scope().len() > TryFirst::new(&goals).scope().len();
        Ok(MaximalModels {
            budget: search.limits.start(),
            search,
            goals,
            known: known.clone(),
            ties: has_ties.then(|| Ties { solver: self.clone(), module, models: None, first: None }),
            is_finished: !known.is_consistent(),
        })
    }
}

impl MaximalModels {
    /// Keeps just one model for each maximal set of goals, which saves a second engine.
    #[must_use]
    pub fn without_ties(self) -> Self {
        Self { ties: None, ..self }
    }

    /// The work of the search so far.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.search.statistics();
        self.ties.iter().flat_map(|ties| &ties.models).for_each(|models| statistics += &models.statistics());
        statistics
    }

    fn advance(&mut self) -> Result<Option<Model>, Error> {
        if let Some(tie) = self.ties.as_mut().map(|ties| ties.next(&self.budget)).transpose()?.flatten() {
            return Ok(Some(tie));
        }
        let required: Vec<Literal> = self.known.literals().collect();
        while self.has_model(&required, &[])? {
            let (model, reached) = self.grow(&required)?;
            if !required.is_empty() && self.has_model(&[], &reached)? {
                // The rival breaks what is required. The larger it grows, the more candidates it blocks.
                self.grow(&[])?;
                continue;
            }
            if let Some(ties) = &mut self.ties {
                ties.first = Some((model.clone(), Some(required.iter().chain(&reached).collect())));
            }
            return Ok(Some(model));
        }
        Ok(None)
    }

    /// From the model that was just found to one that is maximal among those with `required`, and its true goals.
    fn grow(&mut self, required: &[Literal]) -> Result<(Model, Vec<Literal>), Error> {
        loop {
            let model = self.search.model(&required.iter().collect());
            let (reached, missed): (Vec<Literal>, Vec<Literal>) =
                self.goals.iter().partition(|&goal| model.holds(goal));
            self.search.add(Module::from(Clauses::from_iter([&missed])) * TryFirst::new(missed))?;
            if !self.has_model(required, &reached)? {
                return Ok((model, reached));
            }
        }
    }

    fn has_model(&mut self, required: &[Literal], reached: &[Literal]) -> Result<bool, Error> {
        let assumptions = self.search.encode(&[required, reached].concat())?;
        Ok(self.search.call(&assumptions, &mut self.budget)? == Answer::Model)
    }
}

impl Ties {
    fn next(&mut self, budget: &Budget) -> Result<Option<Model>, Error> {
        let Some((first, shared)) = &mut self.first else { return Ok(None) };
        if let Some(shared) = shared.take() {
            let search =
                self.models.take().map_or_else(|| self.solver.start(&self.module), |old| Ok(old.into_search()))?;
            self.models = Some(Models::new(search, &shared)?.spending(budget.clone()));
        }
        self.models.iter_mut().flatten().find(|tie| tie.as_ref() != Ok(first)).transpose()
    }
}

impl Iterator for MaximalModels {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_finished {
            return None;
        }
        let found = self.advance().transpose();
        self.is_finished = !matches!(found, Some(Ok(_)));
        found
    }
}
