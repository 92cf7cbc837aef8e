//! Counts models without listing them, by component caching.
//!
//! After each decision, the constraints that are not yet satisfied fall into *components* that share no open variable.
//! Their counts multiply, and each is remembered. A branch is entered only once the engine has found a model in it. So
//! all other components have a model, and what the engine implies of one follows from that one alone.

mod components;
mod decomposition;
mod defined;

use rustc_hash::FxHashMap;

use self::components::{Component, Constraints};
use super::{
    ir::deeper,
    nested::Answer,
    sat::{Budget, Lit, Var},
    search::Engine,
};
use crate::{error::Error, structure::Number};

/// The cache is emptied at about this size.
const MAX_CACHE_BYTES: usize = 1 << 30;
const BYTES_PER_ENTRY: usize = 96;

struct Counter<'a> {
    engine: &'a mut Engine,
    budget: &'a mut Budget,
    constraints: Constraints,
    /// By variable: its value in a model of the current branch, as far as the current component goes.
    model: Vec<bool>,
    cache: FxHashMap<Box<[u8]>, Number>,
    cache_bytes: usize,
}

impl Engine {
    /// Whether [`count`](Self::count) sees all that ties variables together.
    pub fn can_count(&self) -> bool {
        self.theories.integers.is_empty()
    }

    /// How many values of the variables have a model under the assumptions.
    pub fn count(&mut self, given: &[Lit], counted: &[Var], budget: &mut Budget) -> Result<Number, Error> {
        self.retire_selectors(given);
        self.freeze(counted.iter().copied().chain(given.iter().map(|lit| lit.var())));
        self.backtrack(0);
        self.core.eliminate_now(budget);
        if self.solve(given, budget)? == Answer::NoModel {
            return Ok(Number::ZERO);
        }
        let (constraints, vars): (Constraints, Vec<Var>) = Constraints::of(self, counted);
        self.freeze(vars.iter().copied());
        let model: Vec<bool> =
            (0..self.core.var_count() as u32).map(|var| self.core.trail.is_true(Var(var).is(true))).collect();
        Counter { engine: self, budget, constraints, model, cache: FxHashMap::default(), cache_bytes: 0 }.branch(&vars)
    }
}

impl Counter<'_> {
    /// The count over some variables, where the engine has just propagated its assumptions.
    fn branch(&mut self, vars: &[Var]) -> Result<Number, Error> {
        let (core, start) = (&self.engine.core, self.engine.core.assumptions.len());
        let is_implied = |lit: &Lit| core.trail.is_true(*lit) && core.trail.level_of(*lit) <= core.assumed();
        let mut implied: Vec<Lit> = vars.iter().map(|var| var.is(self.model[var.index()])).filter(is_implied).collect();
        implied.iter().for_each(|&lit| self.constraints.set(lit, true));
        self.constraints.set_pure(vars, &mut implied);
        implied.iter().for_each(|lit| self.model[lit.var().index()] = lit.is_positive());
        // The engine may forget the clause that implied one.
        self.engine.assume(start, &implied);
        let (components, free): (Vec<Component>, usize) = self.constraints.split(vars);
        let mut counts: Vec<Number> = Vec::with_capacity(components.len() + 1);
        counts.push(Number::power_of_two(free));
        for component in components {
            counts.push(self.component(component, start + implied.len())?);
        }
        implied.iter().for_each(|&lit| self.constraints.set(lit, false));
        Ok(Number::product(counts))
    }

    /// The first `assumed` of the engine's assumptions lead to it.
    fn component(&mut self, component: Component, assumed: usize) -> Result<Number, Error> {
        if let Some(count) = component.known_count().or_else(|| self.cache.get(&component.key[..]).cloned()) {
            return Ok(count);
        }
        let Component { vars, key, decision, has_modules, .. } = component;
        let (known, mut count): (Lit, Number) = (decision.is(self.model[decision.index()]), Number::ZERO);
        for lit in [known, !known] {
            self.engine.assume(assumed, &[lit]);
            let answer: Answer = match lit == known {
                true => self.engine.resume_within(&[], self.budget)?,
                false if has_modules => self.engine.resume(self.budget)?,
                false => self.engine.resume_within(&vars, self.budget)?,
            };
            debug_assert!(answer == Answer::Model || lit != known);
            if answer == Answer::Model {
                let changed = vars.iter().filter(|_| lit != known);
                changed.for_each(|var| self.model[var.index()] = self.engine.core.trail.is_true(var.is(true)));
                count += &deeper(|| self.branch(&vars))?;
            }
        }
        self.cache_bytes += key.len() + BYTES_PER_ENTRY + vars.len() / 8;
        if self.cache_bytes > self.engine.core.schedule.pick(MAX_CACHE_BYTES, 1 << 12) {
            (self.cache, self.cache_bytes) = Default::default();
        }
        self.cache.insert(key.into(), count.clone());
        Ok(count)
    }
}
