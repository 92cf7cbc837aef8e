//! What the leaves of a lowering mean, for the checker of certificates.

use std::sync::Arc;

use super::{AtomIndex, Propagator, Sense, support::Probe};
use crate::{
    engine::{Bound, Budget, Var},
    error::Error,
    structure::Scope,
};

/// The least and the greatest value of each atom of a scope. A Boolean is 0 or 1.
pub(crate) type Ranges = [(i64, i64)];

pub(crate) enum Reading {
    /// It constrains nothing.
    Advice,
    /// The weight of each wire, and the least sum.
    Sum(Vec<i64>, i128),
    Module(Box<dyn Propagator>, Sense),
}

/// Runs the stateless `propagate` of a module. It has no use for the reasons that the module gives.
pub(crate) struct Runner {
    module: Box<dyn Propagator>,
    probe: Probe,
    budget: Budget,
}

impl Runner {
    pub fn new(module: Box<dyn Propagator>) -> Self {
        let scope: Scope = module.scope();
        Self { probe: Probe::new(&scope, Arc::new(AtomIndex::new(&scope))), module, budget: Budget::unlimited() }
    }

    pub fn name(&self) -> String {
        self.module.name()
    }

    /// The atoms with these values, as a structure prints.
    pub fn show(&self, values: &[i64]) -> String {
        self.probe.structure(values).to_string()
    }

    /// Runs it once. Returns false if it fails.
    pub fn narrow(&mut self, ranges: &mut Ranges) -> Result<bool, Error> {
        let sides = |(&(low, high), slot): (&(i64, i64), u32)| {
            [Var(slot).is(true).at_least(low), Var(slot).is(true).at_most(high)]
        };
        let Some(derived) = self.probe.derive(&*self.module, ranges.iter().zip(0..).flat_map(sides), &self.budget)?
        else {
            return Ok(false);
        };
        for Bound { lit, least } in derived {
            let (low, high): &mut (i64, i64) = &mut ranges[lit.var().index()];
            if lit.is_positive() { *low = least.max(*low) } else { *high = (1 - least).min(*high) }
        }
        Ok(true)
    }

    /// If it accepts a total structure: ranges around it, within which it gets the same answers to all that it asks.
    pub fn accept(&mut self, values: &[i64]) -> Result<Option<Vec<(i64, i64)>>, Error> {
        let (accepts, asked): (bool, Vec<i64>) = self.probe.judge(&*self.module, values, &self.budget)?;
        Ok(accepts.then(|| asked.chunks(2).map(|sides| (sides[0], 1 - sides[1])).collect()))
    }
}
