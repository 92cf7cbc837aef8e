//! Optimisation: each independent component by itself, and in it one sum of the objective after the other.
//!
//! All bounds are guarded by selectors, which the next call of any other kind retires. So the search keeps its models.

use std::collections::VecDeque;

use super::{
    ConflictDriven, Models, Objective, Search,
    descent::{Descent, weigh},
};
use crate::{
    algebra::Module,
    engine::{Budget, Component, Engine, Lit, PartId, Statistics, Var},
    error::Error,
    structure::{InequalityOver, Model, Number, PartialStructure},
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
    has_started: bool,
    /// What ended the search after the last model was improved.
    error: Option<Error>,
    is_finished: bool,
}

/// The objective within one component.
struct Task {
    part: PartId,
    vars: Vec<Var>,
    /// The sums that are not yet at their optimum, each with its value in the best model so far.
    sums: VecDeque<(Vec<(Number, Lit)>, Number)>,
    descent: Option<Descent>,
}

impl Task {
    /// Returns false when there is no better model.
    fn improve(&mut self, given: &[Lit], search: &mut Search, budget: &mut Budget) -> Result<bool, Error> {
        while let Some((sum, best)) = self.sums.front() {
            let descent: &mut Descent = self.descent.get_or_insert_with(|| Descent::new(sum, self.part, search));
            if descent.improve(sum, best, given, search, budget)? {
                search.parts.record(&self.vars);
                self.take_model(search.parts.engine(self.part));
                return Ok(true);
            }
            let optimal = InequalityOver::at_most(sum.iter().cloned(), best.clone());
            search.parts.engine(self.part).add_inequality(given[0], optimal, budget);
            self.sums.pop_front();
            self.descent = None;
        }
        Ok(false)
    }

    fn take_model(&mut self, engine: &mut Engine) {
        self.sums.iter_mut().for_each(|(sum, best)| *best = weigh(sum, engine));
        engine.stay_near_model();
    }
}

impl<'a> Improvements<'a> {
    fn new(search: &'a mut Search, objective: &Objective, known: &PartialStructure) -> Result<Self, Error> {
        let budget: Budget = search.begin()?;
        let mut given: Vec<Vec<Lit>> = search.assumptions(known.literals())?;
        let terms = || objective.levels.iter().flat_map(|level| &level.terms);
        let costly: Vec<Vec<Lit>> = search.assumptions(terms().map(|&(_, literal)| literal))?;
        for part in search.parts.ids() {
            let engine: &mut Engine = search.parts.engine(part);
            engine.freeze(costly[part].iter().map(|lit| lit.var()));
            costly[part].iter().rev().for_each(|&lit| engine.prefer(!lit));
            given[part].insert(0, engine.new_selector());
        }
        let mut known: PartialStructure = known.clone();
        for &(_, literal) in terms().filter(|(weight, _)| *weight > 0).chain(terms()) {
            if search.atoms.lit(literal).is_none() && !known.holds(literal) {
                known.extend([!literal]);
            }
        }
        Ok(Self {
            open: tasks(search, objective, given.len()),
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

    /// Records a better model. Returns false when there is none.
    fn advance(&mut self) -> Result<bool, Error> {
        self.error.take().map_or(Ok(()), Err)?;
        if !std::mem::replace(&mut self.has_started, true) {
            let is_model: bool = self.search.call_all(&self.given, &mut self.budget)?.is_none();
            let tasks = self.open.iter_mut().flatten().filter(|_| is_model);
            tasks.for_each(|task| task.take_model(self.search.parts.engine(task.part)));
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
        for tasks in &mut self.open {
            let work = |budget: &mut Budget| {
                let mut found: usize = 0;
                while let Some(task) = tasks.front_mut().filter(|_| found < models) {
                    if task.improve(&self.given[task.part], self.search, budget)? {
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

    fn solution(&mut self) -> Result<Solution, Error> {
        let model: Model = self.search.model(&self.known, &mut self.budget)?;
        Ok(Solution { value: self.objective.value(&model), model })
    }
}

/// For each part that the objective speaks of, its components that it does.
fn tasks(search: &Search, objective: &Objective, parts: usize) -> Vec<VecDeque<Task>> {
    let (components, positions) = search.parts.components();
    let task = |Component { part, vars, .. }| (Task { part, vars, sums: VecDeque::new(), descent: None }, usize::MAX);
    // Each with the level of its last sum.
    let mut tasks: Vec<(Task, usize)> = components.into_iter().map(task).collect();
    for (level, terms) in objective.levels.iter().map(|level| &level.terms).enumerate() {
        for (weight, lit) in terms.iter().filter_map(|(weight, literal)| Some((weight, search.atoms.lit(*literal)?))) {
            let (task, last): &mut (Task, usize) = &mut tasks[positions[lit.var().index()]];
            if std::mem::replace(last, level) != level {
                task.sums.push_back(Default::default());
            }
            task.sums
                .back_mut()
                .into_iter()
                .for_each(|(sum, _)| sum.push((weight.clone(), search.parts.locate(lit).1)));
        }
    }
    let mut by_part: Vec<VecDeque<Task>> = (0..parts).map(|_| VecDeque::new()).collect();
    tasks
        .into_iter()
        .filter(|(task, _)| !task.sums.is_empty())
        .for_each(|(task, _)| by_part[task.part].push_back(task));
    by_part.retain(|tasks| !tasks.is_empty());
    by_part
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
        found
    }
}

impl std::iter::FusedIterator for Improvements<'_> {}
