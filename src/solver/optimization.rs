//! Optimisation by descent: each model bounds the next from above, until there is none.
//!
//! All bounds are guarded by selectors, which the next call of any other kind retires. So the search keeps its models.

use super::{ConflictDriven, Models, Objective, Search};
use crate::{
    algebra::Module,
    engine::{Answer, Budget, Lit, Statistics},
    error::Error,
    structure::{Inequality, Literal, Model, Number, PartialStructure},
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
    /// Selects the bound that asks for a better model.
    better: Lit,
    given: Vec<Lit>,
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
        let wire = |(weight, literal): &(Number, Literal)| Some((weight.clone(), search.lit(*literal)?));
        Ok(Self {
            sums: objective.levels.iter().map(|level| level.terms.iter().filter_map(wire).collect()).collect(),
            budget: search.limits.start(),
            settled: search.engine.new_selector(),
            better: search.engine.new_selector(),
            search,
            objective: objective.clone(),
            is_finished: !known.is_consistent(),
            known,
            best: None,
            level: 0,
            given,
        })
    }

    /// The work of the search so far.
    pub fn statistics(&self) -> Statistics {
        self.search.statistics()
    }

    /// Returns false when there is no better model.
    fn advance(&mut self) -> Result<bool, Error> {
        let Some(best) = self.best.clone() else { return self.has_model() };
        while let Some(sum) = self.sums.get(self.level).cloned() {
            let better = Inequality::at_most(sum.iter().cloned(), &best[self.level] - &Number::ONE);
            self.search.engine.tighten(self.better, better, &mut self.budget);
            if self.has_model()? {
                return Ok(true);
            }
            let optimal = Inequality::at_most(sum, best[self.level].clone());
            self.search.engine.add_inequality(self.settled, optimal, &mut self.budget);
            self.better = self.search.engine.new_selector();
            self.level += 1;
        }
        Ok(false)
    }

    fn has_model(&mut self) -> Result<bool, Error> {
        let assumptions = [&[self.better, self.settled], &self.given[..]].concat();
        Ok(self.search.call(&assumptions, &mut self.budget)? == Answer::Model)
    }

    fn take_model(&mut self) -> Solution {
        let weigh = |sum: &Vec<(Number, Lit)>| {
            sum.iter().filter(|&&(_, lit)| self.search.engine.holds(lit)).map(|(weight, _)| weight).sum()
        };
        self.best = Some(self.sums.iter().map(weigh).collect());
        let model = self.search.model(&self.known);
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
