//! All models, by backtracking on the atoms of the scope. No clause blocks a model, so memory does not grow.

use std::borrow::BorrowMut;

use super::Search;
use crate::{
    engine::{Answer, Budget, Lit, Statistics, Var},
    error::Error,
    structure::{Atom, IntoAtoms, Literal, Model, PartialStructure},
};

/// A lazy iterator over models, from [`Search::models`] or [`Module::models`](crate::Module::models).
///
/// It ends after an error, so a reached limit is reported once and never reads as "no more models".
pub struct Models<S = Search> {
    search: S,
    known: PartialStructure,
    budget: Budget,
    /// The assumptions of the current branch: first what is known, then the choices.
    branch: Vec<Lit>,
    /// For each literal of the branch, whether its other value is still to be tried.
    has_alternative: Vec<bool>,
    /// The scope's values in the model that was returned last, while it is still in the current branch.
    returned: Option<Vec<Lit>>,
    /// The variables that tell models apart, if not all of the scope do.
    distinct_on: Option<Vec<Var>>,
    is_finished: bool,
}

impl<S: BorrowMut<Search>> Models<S> {
    pub(super) fn new(search: S, known: &PartialStructure) -> Result<Self, Error> {
        let branch = search.borrow().encode(&known.literals().collect::<Vec<Literal>>())?;
        Ok(Self {
            budget: search.borrow().limits.start(),
            search,
            known: known.clone(),
            has_alternative: vec![false; branch.len()],
            branch,
            returned: None,
            distinct_on: None,
            is_finished: !known.is_consistent(),
        })
    }

    /// Goes on with a call that has begun, among the models in which `selector` is true.
    pub(super) fn within(mut self, selector: Lit, budget: Budget) -> Self {
        self.branch.insert(0, selector);
        self.has_alternative.push(false);
        Self { budget, ..self }
    }

    /// Keeps one model for each value of `atoms`. Unlike a projection, this leaves the models whole. Call it before
    /// the first model is taken.
    #[must_use]
    pub fn distinct_on(self, atoms: impl IntoAtoms) -> Self {
        let var = |atom: Atom| self.search.borrow().lit(atom.into()).map(Lit::var);
        Self { distinct_on: Some(atoms.into_atoms().into_iter().filter_map(var).collect()), ..self }
    }

    /// The work of the search so far.
    pub fn statistics(&self) -> Statistics {
        self.search.borrow().statistics()
    }

    /// Returns false when there are no more models.
    fn advance(&mut self) -> Result<bool, Error> {
        if let Some(values) = self.returned.take() {
            let engine = &mut self.search.borrow_mut().engine;
            engine.freeze(values.iter().map(|lit| lit.var()));
            self.branch.extend(engine.choices_for(&values));
            self.has_alternative.resize(self.branch.len(), true);
            if !self.take_alternative(self.branch.len()) {
                return Ok(false);
            }
        }
        while self.search.borrow_mut().call(&self.branch, &mut self.budget)? == Answer::NoModel {
            // The choices after the last one in the core are not to blame, so their alternatives fail too.
            let failed = self.search.borrow().engine.failed();
            let blamed = self.branch.iter().rposition(|lit| failed.contains(lit)).map_or(0, |index| index + 1);
            if !self.take_alternative(blamed) {
                return Ok(false);
            }
        }
        let search = self.search.borrow();
        self.returned = Some(match &self.distinct_on {
            None => search.values().collect(),
            Some(vars) => vars.iter().map(|var| var.is(search.engine.holds(var.is(true)))).collect(),
        });
        Ok(true)
    }

    /// Flips the last of the first `within` literals that still has an alternative, and drops all after it.
    fn take_alternative(&mut self, within: usize) -> bool {
        let Some(last) = self.has_alternative[..within].iter().rposition(|&open| open) else { return false };
        self.branch.truncate(last + 1);
        self.has_alternative.truncate(last + 1);
        (self.branch[last], self.has_alternative[last]) = (!self.branch[last], false);
        true
    }
}

impl<S: BorrowMut<Search>> Iterator for Models<S> {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_finished {
            return None;
        }
        let found = self.advance();
        self.is_finished = found != Ok(true);
        found.map(|is_model| is_model.then(|| self.search.borrow().model(&self.known))).transpose()
    }
}

impl Search {
    /// Like [`models`](Self::models), but the iterator owns the search.
    pub(crate) fn into_models(self, known: &PartialStructure) -> Result<Models, Error> {
        Models::new(self, known)
    }
}

impl Models {
    /// Counts the enumeration as part of a call that has begun.
    pub(super) fn spending(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    pub(super) fn into_search(self) -> Search {
        self.search
    }
}
