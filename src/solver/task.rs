//! The objective within one independent component: one sum after the other.

use std::collections::VecDeque;

use super::{
    Search,
    descent::{Descent, weigh},
    integer_descent::IntegerDescent,
    neighbourhoods::Neighbourhoods,
};
use crate::{
    engine::{Budget, Component, Engine, Lit, PartId, Parts, Var},
    error::Error,
    structure::{InequalityOver, Literal, Number},
};

pub(super) type Terms = Vec<(Number, Literal)>;

pub(super) struct Task {
    pub part: PartId,
    vars: Vec<Var>,
    /// Those that are not yet at their optimum.
    sums: VecDeque<Sum>,
    /// For the first of them.
    method: Option<(Method, Neighbourhoods)>,
}

struct Sum {
    level: usize,
    terms: Vec<(Number, Lit)>,
    /// Its value in the best model so far.
    best: Number,
}

enum Method {
    Boolean(Box<Descent>),
    Integer(IntegerDescent),
}

impl Method {
    fn bound(&self) -> Number {
        match self {
            Self::Boolean(descent) => descent.bound(),
            Self::Integer(descent) => descent.bound(),
        }
    }
}

impl Task {
    /// Returns false when there is no better model. `on_rise` hears by how much the bound of a level has risen since.
    pub fn improve(
        &mut self,
        (given, on_rise): (&[Lit], &dyn Fn(usize, Number)),
        search: &mut Search,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        while let Some(Sum { terms, best, level }) = self.sums.front() {
            let start: Number =
                self.method.as_ref().map_or_else(|| self.floor(terms, &search.parts), |own| own.0.bound());
            let (method, nearby) = match &mut self.method {
                Some(method) => method,
                none => {
                    let engine: &Engine = search.parts.engine(self.part);
                    let method: Method = match terms.iter().any(|term| engine.is_integer(term.1)) {
                        true => Method::Integer(IntegerDescent::new(terms, self.part, search, budget)?),
                        false => Method::Boolean(Box::new(Descent::new(terms, self.part, search))),
                    };
                    none.insert((method, Neighbourhoods::new(self.part, &self.vars, terms, &mut search.parts)))
                }
            };
            let on_bound = |bound: Number| {
                if bound > start && *best > start {
                    on_rise(*level, bound.min(best.clone()) - start.clone());
                }
            };
            let is_better: bool = match method {
                Method::Boolean(descent) => {
                    descent.improve((terms, best), (given, &on_bound), nearby, search, budget)?
                }
                Method::Integer(descent) => descent.improve(best, (given, &on_bound), nearby, search, budget)?,
            };
            if is_better {
                search.parts.record(&self.vars);
                self.take_model(&mut search.parts);
                return Ok(true);
            }
            let engine: &mut Engine = search.parts.engine(self.part);
            match method {
                Method::Boolean(_) => {
                    engine.add_inequality(given[0], InequalityOver::at_most(terms.iter().cloned(), best.clone()))
                }
                Method::Integer(descent) => descent.keep_optimum(given[0], engine),
            }
            self.sums.pop_front();
            self.method = None;
        }
        Ok(false)
    }

    pub fn take_model(&mut self, parts: &mut Parts) {
        let engine: &mut Engine = parts.engine(self.part);
        self.sums.iter_mut().for_each(|sum| sum.best = weigh(&sum.terms, engine));
        engine.stay_near_model();
    }

    fn floor(&self, terms: &[(Number, Lit)], parts: &Parts) -> Number {
        terms.iter().fold(Number::ZERO, |all, (weight, lit)| all + weight * &parts.floor(self.part, *lit).into())
    }

    /// For the level of each open sum, how much it may still fall.
    pub fn gaps(&self, parts: &Parts) -> Vec<(usize, Number)> {
        let floor = |sum: &Sum| self.floor(&sum.terms, parts);
        let proved = self.method.iter().map(|(method, _)| method.bound());
        let bounds = proved.chain(self.sums.iter().skip(self.method.iter().len()).map(floor));
        self.sums.iter().zip(bounds).map(|(sum, bound)| (sum.level, (&sum.best - &bound).max(Number::ZERO))).collect()
    }
}

/// For each part that the objective speaks of, its components that it does. The engines try cheap values first.
pub(super) fn tasks(search: &mut Search, levels: &[Terms], parts: usize) -> Vec<VecDeque<Task>> {
    let (components, positions) = search.parts.components();
    let task = |Component { part, vars, .. }| Task { part, vars, sums: VecDeque::new(), method: None };
    let (mut tasks, mut costly): (Vec<Task>, Vec<(PartId, Lit)>) =
        (components.into_iter().map(task).collect(), Vec::new());
    for (level, terms) in levels.iter().enumerate() {
        for (weight, literal) in terms {
            let Some((lit, (part, own))) = search.atoms.lit(*literal).zip(search.locate(*literal)) else { continue };
            costly.push((part, own));
            if *weight == 0 && search.parts.engine(part).is_integer(own) {
                continue;
            }
            let sums: &mut VecDeque<Sum> = &mut tasks[positions[lit.var().index()]].sums;
            if sums.back().is_none_or(|sum| sum.level != level) {
                sums.push_back(Sum { level, terms: Vec::new(), best: Number::ZERO });
            }
            sums.back_mut().into_iter().for_each(|sum| sum.terms.push((weight.clone(), own)));
        }
    }
    costly.iter().for_each(|&(part, lit)| search.parts.engine(part).freeze([lit.var()]));
    costly.iter().rev().for_each(|&(part, lit)| search.parts.engine(part).prefer_low(lit));
    let mut by_part: Vec<VecDeque<Task>> = (0..parts).map(|_| VecDeque::new()).collect();
    tasks.into_iter().filter(|task| !task.sums.is_empty()).for_each(|task| by_part[task.part].push_back(task));
    by_part.retain(|tasks| !tasks.is_empty());
    by_part
}
