//! Optimisation: each independent component by itself, and in it one sum of the objective after the other.
//!
//! All bounds are guarded by selectors, which the next call of any other kind retires. So the search keeps its models.

use std::collections::VecDeque;

use super::{
    ConflictDriven, Models, Objective, Search,
    objective::weigh,
    task::{Task, Terms, tasks},
};
use crate::{
    algebra::Module,
    engine::{Budget, Lit, Progress, Statistics},
    error::Error,
    structure::{Atom, Int, Literal, Model, Number, PartialStructure, Truth},
};

/// Parts take turns, so that a run which is cut short has improved all of them. A turn ends after so many better
/// models of one component, or after so many conflicts, which double.
const MODELS_A_TURN: usize = 32;
const FIRST_TURN: u64 = 1000;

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
        let Improvements { known, given, budget, .. } = descent;
        Ok(Models::within(self, known, given, budget))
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
    /// By part, what every call assumes: a selector for the sums that are at their optimum, and what is known.
    given: Vec<Vec<Lit>>,
    /// For each part that is not yet optimal, its components that are not.
    open: Vec<VecDeque<Task>>,
    turn: u64,
    /// The value of the recorded model.
    best: Option<Vec<Number>>,
    has_started: bool,
    /// What ended the search after the last model was improved.
    error: Option<Error>,
    is_finished: bool,
}

impl<'a> Improvements<'a> {
    fn new(search: &'a mut Search, objective: &Objective, known: &PartialStructure) -> Result<Self, Error> {
        let budget: Budget = search.begin()?;
        let mut given: Vec<Vec<Lit>> = search.assumptions(known.literals())?;
        let levels: Vec<Terms> = objective.levels.iter().map(|level| level.terms_over(&search.atoms.ladders)).collect();
        search.atoms.encode(levels.iter().flatten().map(|&(_, literal)| literal))?;
        let open: Vec<VecDeque<Task>> = tasks(search, &levels, given.len());
        for part in search.parts.ids() {
            given[part].insert(0, search.parts.engine(part).new_selector());
        }
        let mut known: PartialStructure = known.clone();
        settle_others(&levels, &mut known, search);
        Ok(Self {
            open,
            best: None,
            turn: search.parts.schedule().pick(FIRST_TURN, 1),
            search,
            objective: objective.clone(),
            is_finished: !known.is_consistent(),
            known,
            budget,
            given,
            has_started: false,
            error: None,
        })
    }

    /// The work of the search so far.
    pub fn statistics(&self) -> Statistics {
        self.search.statistics()
    }

    /// A value that no model betters, sum by sum as in [`Solution::value`]; `None` before the first model. It only ever
    /// comes closer to the value of the last model, and meets it when that is proved optimal. It holds after an error too.
    pub fn bound(&self) -> Option<Vec<Number>> {
        let mut bound: Vec<Number> = self.best.clone()?;
        for (level, gap) in self.open.iter().flatten().flat_map(|task| task.gaps(&self.search.parts)) {
            bound[level] -= &self.objective.levels[level].orient(&gap);
        }
        Some(bound)
    }

    /// Records a better model. Returns false when there is none.
    fn advance(&mut self) -> Result<bool, Error> {
        self.error.take().map_or(Ok(()), Err)?;
        if !std::mem::replace(&mut self.has_started, true) {
            let is_model: bool = self.search.call_all(&self.given, &mut self.budget)?.is_none();
            let tasks = self.open.iter_mut().flatten().filter(|_| is_model);
            tasks.for_each(|task| task.take_model(&mut self.search.parts));
            return Ok(is_model);
        }
        let mut has_improved: bool = false;
        while !has_improved && !self.open.is_empty() {
            match self.round(&mut has_improved) {
                Err(error) if has_improved => self.error = Some(error),
                outcome => outcome?,
            }
            self.open.retain(|tasks| !tasks.is_empty());
        }
        Ok(has_improved)
    }

    /// Gives each part a turn. One that is alone stops at each better model.
    fn round(&mut self, has_improved: &mut bool) -> Result<(), Error> {
        let (conflicts, models): (u64, usize) =
            if self.open.len() == 1 { (u64::MAX, 1) } else { (self.turn, MODELS_A_TURN) };
        let shown: Option<(Progress, Vec<Number>, Vec<Number>)> = self.show_bounds();
        let on_rise = |level: usize, rise: Number| {
            if let Some((progress, best, mut bound)) = shown.clone() {
                bound[level] += &self.objective.levels[level].orient(&rise);
                progress.show_bounds(best, bound);
            }
        };
        for tasks in &mut self.open {
            let work = |budget: &mut Budget| {
                let mut found: usize = 0;
                while let Some(task) = tasks.front_mut().filter(|_| found < models) {
                    if task.improve((&self.given[task.part], &on_rise), self.search, budget)? {
                        (found, *has_improved) = (found + 1, true);
                    } else {
                        tasks.pop_front();
                        found = 0;
                    }
                }
                Ok(())
            };
            if self.budget.turn(conflicts, work)?.is_none() {
                self.turn = conflicts.saturating_mul(2);
            }
        }
        Ok(())
    }

    /// Tells a watcher, if there is one. Returns it with the best value and the bound.
    fn show_bounds(&self) -> Option<(Progress, Vec<Number>, Vec<Number>)> {
        let (progress, best, bound) = (self.budget.progress()?, self.best.clone()?, self.bound()?);
        progress.show_bounds(best.clone(), bound.clone());
        Some((progress.clone(), best, bound))
    }

    fn solution(&mut self) -> Result<Solution, Error> {
        let model: Model = self.search.model(&self.known, &mut self.budget)?;
        Ok(Solution { value: self.best.insert(self.objective.value(&model)).clone(), model })
    }
}

/// Gives the atoms of the objective that are outside the scope their best values.
fn settle_others(levels: &[Terms], known: &mut PartialStructure, search: &Search) {
    let outside = || levels.iter().flatten().filter(|term| search.atoms.lit(term.1).is_none());
    for &(_, literal) in outside().filter(|(weight, _)| *weight > 0).chain(outside()) {
        let atom: Atom = literal.atom().in_scope();
        if atom.is_plain() && !known.holds(literal) {
            known.extend([!literal]);
        } else if known.value(atom) == Truth::UNKNOWN {
            // Between the bounds that the terms mention, the sums are linear.
            let (int, (low, high)) = (Int::from(atom), Int::from(atom).range(known).into_inner());
            let own = |terms: &Terms| terms.iter().filter(|term| term.1.atom().in_scope() == atom).cloned().collect();
            let own: Vec<Terms> = levels.iter().map(own).collect();
            let cuts = own.iter().flatten().map(|term| term.1.atom()).filter(|atom| !atom.is_integer());
            let sides = cuts.flat_map(|cut| [cut.into(), !cut]).map(|side: Literal| int.range(&known.with(side)));
            let ends = sides.filter(|range| !range.is_empty()).flat_map(|range| [*range.start(), *range.end()]);
            let cost = |&value: &i64| {
                Vec::from_iter(own.iter().map(|terms| weigh(terms, &int.exactly(value).into_iter().collect())))
            };
            let best: i64 = ends.chain([low, high]).min_by_key(cost).unwrap_or(low);
            known.extend(int.exactly(best));
        }
    }
}

impl Iterator for Improvements<'_> {
    type Item = Result<Solution, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_finished {
            return None;
        }
        let found: Option<Self::Item> =
            self.advance().and_then(|is_model| is_model.then(|| self.solution()).transpose()).transpose();
        self.is_finished = !matches!(found, Some(Ok(_)));
        self.show_bounds();
        found
    }
}

impl std::iter::FusedIterator for Improvements<'_> {}
