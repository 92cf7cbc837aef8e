//! Optimisation, one sum of an objective after the other.
//!
//! All bounds are guarded by selectors, which the next call of any other kind retires. So the search keeps its models.

use super::{
    ConflictDriven, Models, Objective, Search,
    descent::{Descent, weigh},
};
use crate::{
    algebra::Module,
    engine::{Answer, Budget, Lit, Statistics},
    error::Error,
    structure::{InequalityOver, Literal, Model, Number, PartialStructure},
};

/// A model with its value under an objective.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    model: Model,
    value: Vec<Number>,
}

impl Solution {
    /// The model. It also gives a value to each atom of the objective.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The value of each sum of the objective, the most important first.
    pub fn value(&self) -> &[Number] {
        &self.value
    }
}

impl Module {
    /// An optimal model, or `None` if there is no model. For limits, and for the models on the way, use
    /// [`Search::improvements`].
    pub fn optimize(&self, objective: &Objective) -> Result<Option<Solution>, Error> {
        ConflictDriven::new().start(self)?.optimize(objective, &PartialStructure::new())
    }
}

impl Search {
    /// The best of the models that are at least as precise as `known`, or `None` if there are none.
    pub fn optimize(&mut self, objective: &Objective, known: &PartialStructure) -> Result<Option<Solution>, Error> {
        self.improvements(objective, known)?.last().transpose()
    }

    /// Ever better models that are at least as precise as `known`. If they end without an error, the last is optimal.
    pub fn improvements(&mut self, objective: &Objective, known: &PartialStructure) -> Result<Improvements<'_>, Error> {
        Improvements::new(self, objective, known)
    }

    /// All optimal models among those that are at least as precise as `known`. They differ on the scope alone.
    pub fn optimal_models(
        &mut self,
        objective: &Objective,
        known: &PartialStructure,
    ) -> Result<Models<&mut Self>, Error> {
        let mut descent = Improvements::new(self, objective, known)?;
        descent.try_for_each(|solution| solution.map(drop))?;
        let Improvements { known, settled, budget, .. } = descent;
        Ok(Models::new(self, &known)?.within(settled, budget))
    }
}

/// A lazy iterator over ever better models, from [`Search::improvements`]. For its limits, it is one call.
///
/// It ends after an error, so a reached limit never reads as a proof that the last model is optimal.
#[must_use = "the search runs only as far as the iterator does"]
pub struct Improvements<'a> {
    search: &'a mut Search,
    objective: Objective,
    /// With the best values for the atoms of the objective that are outside the scope.
    known: PartialStructure,
    budget: Budget,
    /// For each level, its terms within the scope.
    sums: Vec<Vec<(Number, Lit)>>,
    /// The weight of each of `sums` in the best model so far.
    best: Option<Vec<Number>>,
    /// The levels before this one are at their optimum.
    level: usize,
    /// Selects the bounds that keep those levels there.
    settled: Lit,
    /// What every call assumes: `settled`, and what is known.
    given: Vec<Lit>,
    descent: Option<Descent>,
    is_finished: bool,
}

impl<'a> Improvements<'a> {
    fn new(search: &'a mut Search, objective: &Objective, known: &PartialStructure) -> Result<Self, Error> {
        let given = search.encode(&known.literals().collect::<Vec<Literal>>())?;
        let terms = || objective.levels.iter().flat_map(|level| &level.terms);
        let costly = search.encode(&terms().map(|&(_, literal)| literal).collect::<Vec<Literal>>())?;
        search.engine.freeze(costly.iter().map(|lit| lit.var()));
        costly.into_iter().rev().for_each(|lit| search.engine.prefer(!lit));
        let mut known = known.clone();
        for &(_, literal) in terms().filter(|(weight, _)| *weight > 0).chain(terms()) {
            if search.lit(literal).is_none() && !known.holds(literal) {
                known.extend([!literal]);
            }
        }
        let settled = search.engine.new_selector();
        let wire = |(weight, literal): &(Number, Literal)| Some((weight.clone(), search.lit(*literal)?));
        Ok(Self {
            sums: objective.levels.iter().map(|level| level.terms.iter().filter_map(wire).collect()).collect(),
            budget: search.limits.start(),
            settled,
            search,
            objective: objective.clone(),
            is_finished: !known.is_consistent(),
            known,
            best: None,
            level: 0,
            given: [&[settled], &given[..]].concat(),
            descent: None,
        })
    }

    /// The work of the search so far.
    pub fn statistics(&self) -> Statistics {
        self.search.statistics()
    }

    /// Returns false when there is no better model.
    fn advance(&mut self) -> Result<bool, Error> {
        let Some(best) = self.best.clone() else {
            return Ok(self.search.call(&self.given, &mut self.budget)? == Answer::Model);
        };
        while let Some(sum) = self.sums.get(self.level) {
            let descent = self.descent.get_or_insert_with(|| Descent::new(sum, self.search));
            if descent.improve(sum, &best[self.level], &self.given, self.search, &mut self.budget)? {
                return Ok(true);
            }
            let optimal = InequalityOver::at_most(sum.iter().cloned(), best[self.level].clone());
            self.search.engine.add_inequality(self.settled, optimal, &mut self.budget);
            (self.level, self.descent) = (self.level + 1, None);
        }
        Ok(false)
    }

    fn take_model(&mut self) -> Solution {
        self.best = Some(self.sums.iter().map(|sum| weigh(sum, &self.search.engine)).collect());
        let model = self.search.model(&self.known);
        self.search.engine.stay_near_model();
        Solution { value: self.objective.value(&model), model }
    }
}

impl Iterator for Improvements<'_> {
    type Item = Result<Solution, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_finished {
            return None;
        }
        let found = self.advance();
        self.is_finished = found != Ok(true);
        found.map(|is_model| is_model.then(|| self.take_model())).transpose()
    }
}

impl std::iter::FusedIterator for Improvements<'_> {}
