//! The checked mode: holds each claim of a module against its stateless function.
//!
//! A reason that `propagate` cannot confirm may still be right. So only a model that contradicts the claim is a fault.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{AtomIndex, Propagator, faulty, leaf::Watched, valuation::Valuation};
use crate::{
    engine::{Bound, Budget, Lit, Var},
    error::Error,
    structure::{PartialStructure, Polarity},
};

/// The search for a model gives up after so many.
const DEAD_ENDS: usize = 100;
/// The most literals in the claims that are remembered.
const MEMORY: usize = 1 << 20;

#[derive(Clone)]
pub(super) struct Replay {
    /// All its atoms are unknown between calls.
    valuation: Valuation,
    /// For each atom, the value that may help the module.
    hopeful: Vec<Lit>,
    passed: FxHashSet<Vec<Bound>>,
    remembered: usize,
}

impl Replay {
    pub fn new(watched: &Watched) -> Self {
        let hopeful = watched.scope.iter().zip(0..).map(|(entry, slot)| Var(slot).is(entry.1 == Polarity::POSITIVE));
        let valuation = Valuation::new(watched.index.clone());
        Self { valuation, hopeful: hopeful.collect(), passed: FxHashSet::default(), remembered: 0 }
    }

    /// Fails if it finds a model in which the reason is true and `goal` is not.
    pub fn check(
        &mut self,
        module: &dyn Propagator,
        reason: &[Bound],
        goal: Option<Bound>,
        budget: &Budget,
    ) -> Result<(), Error> {
        let index: Arc<AtomIndex> = Arc::clone(&self.valuation.index);
        let mut denial: Vec<Bound> =
            reason.iter().copied().chain(goal.map(|goal| !goal)).map(|b| index.rounded(b)).collect();
        denial.sort_unstable();
        denial.dedup();
        if self.passed.contains(&denial) {
            return Ok(());
        }
        denial.iter().for_each(|&bound| self.valuation.assign(bound));
        let is_open: bool = denial.iter().all(|bound| self.valuation.low(!bound.lit) < (!*bound).least);
        let is_found: Result<bool, Error> = if is_open { self.complete(module, budget) } else { Ok(false) };
        let shown = index.lits().filter(|&lit| lit.is_positive() || index.is_integer(lit));
        let model: Vec<Bound> = shown.map(|lit| lit.at_least(self.valuation.low(lit))).collect();
        index.lits().for_each(|lit| self.valuation.unassign(lit));
        if is_found? {
            let show = |bounds: &[Bound]| {
                let news = bounds.iter().filter(|bound| bound.least > index.floor(bound.lit));
                PartialStructure::from_iter(news.map(|&bound| index.literal(bound)))
            };
            let claim: String = goal.map_or("failed".to_owned(), |goal| format!("derived `{}`", index.literal(goal)));
            let (reason, model): (PartialStructure, PartialStructure) = (show(reason), show(&model));
            return Err(faulty(
                module,
                format!("{claim} because of {reason}, but {model} with all else false is a model"),
            ));
        }
        self.remembered += denial.len();
        if self.remembered > MEMORY {
            (self.passed, self.remembered) = Default::default();
        }
        self.passed.insert(denial);
        Ok(())
    }

    /// Extends the valuation to a model, depth first.
    fn complete(&mut self, module: &dyn Propagator, budget: &Budget) -> Result<bool, Error> {
        let Self { valuation, hopeful, .. } = self;
        // What each step has overwritten, and the other side of each choice with the steps before it.
        let (mut steps, mut choices): (Vec<Bound>, Vec<(usize, Bound)>) = Default::default();
        let mut dead_ends: usize = 0;
        while dead_ends < DEAD_ENDS {
            budget.check()?;
            valuation.run(Some(budget), |cx| module.propagate(cx));
            valuation.check(module)?;
            let mut next: Vec<Bound> = valuation.inferences.iter().filter_map(|inference| inference.bound).collect();
            if valuation.failure.is_some() {
                let Some((kept, other)) = choices.pop() else { break };
                steps.drain(kept..).rev().for_each(|before| valuation.reset(before));
                (next, dead_ends) = (vec![other], dead_ends + 1);
            } else if next.is_empty() {
                let ends = hopeful.iter().map(|&lit| (lit, valuation.low(lit), 1 - valuation.low(!lit)));
                let Some((lit, low, high)) = ends.into_iter().find(|(_, low, high)| low < high) else {
                    return Ok(true);
                };
                next.push(lit.at_least(low.midpoint(high).max(low + 1)));
                choices.push((steps.len(), !next[0]));
            }
            for bound in next {
                steps.push(bound.lit.at_least(valuation.low(bound.lit)));
                valuation.assign(valuation.index.rounded(bound));
            }
        }
        Ok(false)
    }
}
