//! Lower bounds on a sum from cores, after "Core-Guided MaxSAT with Soft Cardinality Constraints".
//!
//! The search assumes that no literal of the sum is true. Each core shows that one of its literals is, which moves
//! the least of their weights into the bound. A new literal then charges for a second one, and so on.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{
    engine::{Budget, Engine, Lit},
    structure::{InequalityOver, Number},
};

/// Some literal stands for "more than `allowed` of `lits` are true".
#[derive(Clone)]
struct Counter {
    lits: Vec<Lit>,
    allowed: usize,
    weight: Number,
}

/// A sum, rewritten: in each model it is at least `bound` and the weights of the true `terms`.
pub(super) struct Cores {
    bound: Number,
    terms: IndexMap<Lit, Number, FxBuildHasher>,
    /// By the literal for their highest count so far.
    counters: FxHashMap<Lit, Counter>,
    /// Counters that get their next literal only once the other terms have no core, which keeps cores small.
    waiting: Vec<Counter>,
    /// Lighter terms are not assumed yet.
    threshold: Number,
    /// The latest assumptions have a model, so the next ones must ask for more.
    pub is_satisfied: bool,
}

impl Cores {
    pub fn new(sum: &[(Number, Lit)]) -> Self {
        let terms = sum.iter().filter(|(weight, _)| *weight > 0).map(|(weight, lit)| (*lit, weight.clone()));
        let threshold = sum.iter().map(|(weight, _)| weight).max().cloned().unwrap_or_default();
        let (counters, waiting) = Default::default();
        Self { is_satisfied: false, bound: Number::ZERO, terms: terms.collect(), counters, waiting, threshold }
    }

    /// No model costs less.
    pub fn bound(&self) -> &Number {
        &self.bound
    }

    /// What to assume next, with the selector that guards the counters.
    pub fn assumptions(&mut self, selector: Lit, engine: &mut Engine, budget: &mut Budget) -> Vec<Lit> {
        if std::mem::take(&mut self.is_satisfied) {
            self.widen(selector, engine, budget);
        }
        self.terms.iter().filter(|&(_, weight)| self.is_heavy(weight)).map(|(&lit, _)| !lit).collect()
    }

    /// The terms that are true in no model that costs less than `best`.
    pub fn take_unaffordable(&mut self, best: &Number) -> Vec<Lit> {
        let gap = best - &self.bound;
        let lits = self.terms.iter().filter(|&(_, weight)| *weight >= gap).map(|(&lit, _)| lit).collect();
        self.terms.retain(|_, weight| *weight < gap);
        lits
    }

    /// Takes in assumptions that have no model. Returns false if none of them is about the sum.
    pub fn relax(&mut self, core: &[Lit]) -> bool {
        let lits: Vec<Lit> = core.iter().map(|&lit| !lit).filter(|lit| self.terms.contains_key(lit)).collect();
        let Some(weight) = lits.iter().map(|lit| &self.terms[lit]).min().cloned() else { return false };
        self.bound += &weight;
        for lit in &lits {
            self.terms[lit] -= &weight;
            self.waiting.extend(self.counters.remove(lit).map(|last| Counter { allowed: last.allowed + 1, ..last }));
        }
        self.terms.retain(|_, weight| *weight > 0);
        self.waiting.push(Counter { lits, allowed: 1, weight });
        true
    }

    fn widen(&mut self, selector: Lit, engine: &mut Engine, budget: &mut Budget) {
        self.waiting.retain(|counter| counter.allowed < counter.lits.len());
        if self.waiting.is_empty() {
            let lighter = self.terms.values().filter(|weight| !self.is_heavy(weight));
            self.threshold = lighter.max().cloned().unwrap_or_default();
        }
        for counter in self.waiting.drain(..) {
            let is_exceeded = engine.new_literal();
            let count = counter.lits.iter().map(|&lit| (Number::ONE, lit));
            let excess = (-Number::from(counter.lits.len() - counter.allowed), is_exceeded);
            engine.add_definition(
                selector,
                InequalityOver::at_most(count.chain([excess]), counter.allowed.into()),
                budget,
            );
            self.terms.insert(is_exceeded, counter.weight.clone());
            self.counters.insert(is_exceeded, counter);
        }
    }

    fn is_heavy(&self, weight: &Number) -> bool {
        weight + weight > self.threshold
    }
}
