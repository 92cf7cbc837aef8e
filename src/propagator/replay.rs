//! The checked mode: holds each claim of a module against its stateless function.
//!
//! A reason that `propagate` cannot confirm may still be right. So only a model that contradicts the claim is a fault.

use rustc_hash::FxHashSet;

use super::{Propagator, faulty, leaf::Watched, valuation::Valuation};
use crate::{
    engine::{Budget, Lit, Var},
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
    passed: FxHashSet<Vec<Lit>>,
    remembered: usize,
}

impl Replay {
    pub fn new(watched: &Watched) -> Self {
        let hopeful = watched.scope.iter().zip(0..).map(|(entry, slot)| Var(slot).is(entry.1 == Polarity::POSITIVE));
        let valuation = Valuation::new(watched.index.clone());
        Self { valuation, hopeful: hopeful.collect(), passed: FxHashSet::default(), remembered: 0 }
    }

    /// Fails if it finds a model in which the reason is true and `lit` is not.
    pub fn check(
        &mut self,
        module: &dyn Propagator,
        reason: &[Lit],
        lit: Option<Lit>,
        budget: &Budget,
    ) -> Result<(), Error> {
        let mut denial: Vec<Lit> = reason.iter().copied().chain(lit.map(|lit| !lit)).collect();
        denial.sort_unstable();
        denial.dedup();
        if self.passed.contains(&denial) || denial.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(());
        }
        let mut trail: Vec<Lit> = denial.clone();
        trail.iter().for_each(|&lit| self.valuation.assign(lit));
        let is_found: Result<bool, Error> = self.complete(module, &mut trail, budget);
        trail.iter().for_each(|&lit| self.valuation.unassign(lit));
        if is_found? {
            let show = |lits: &[Lit]| PartialStructure::from_iter(lits.iter().map(|&l| self.valuation.index.decode(l)));
            let claim: String =
                lit.map_or("failed".to_owned(), |lit| format!("derived `{}`", self.valuation.index.decode(lit)));
            trail.retain(|lit| lit.is_positive());
            let (reason, model) = (show(reason), show(&trail));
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

    /// Extends the trail to a model, depth first.
    fn complete(&mut self, module: &dyn Propagator, trail: &mut Vec<Lit>, budget: &Budget) -> Result<bool, Error> {
        let Self { valuation, hopeful, .. } = self;
        // The trail positions of the choices whose other value is still to be tried.
        let (mut choices, mut dead_ends): (Vec<usize>, usize) = (Vec::new(), 0);
        while dead_ends < DEAD_ENDS {
            budget.check()?;
            valuation.run(Some(budget), |cx| module.propagate(cx));
            valuation.check(module)?;
            let mut kept: usize = trail.len();
            if valuation.failure.is_some() {
                let Some(position) = choices.pop() else { break };
                let other: Lit = !trail[position];
                trail.drain(position..).for_each(|lit| valuation.unassign(lit));
                trail.push(other);
                (kept, dead_ends) = (position, dead_ends + 1);
            } else if valuation.inferences.is_empty() {
                let Some(&choice) = hopeful.iter().find(|&&lit| valuation.peek(lit).is_none()) else { return Ok(true) };
                choices.push(trail.len());
                trail.push(choice);
            } else {
                trail.extend(valuation.inferences.iter().filter_map(|inference| inference.lit));
            }
            trail[kept..].iter().for_each(|&lit| valuation.assign(lit));
        }
        Ok(false)
    }
}
