//! What the strategies need of an engine inside them.

use std::{sync::Arc, time::Duration};

use dyn_clone::DynClone;

use crate::{
    engine::{
        ir::deeper,
        sat::{Budget, Core, Lit, Statistics},
        theories::Theories,
    },
    error::Error,
};

/// Building cannot be resumed, so it may overrun a time limit by this much.
const GRACE: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Model,
    /// The core has the assumptions to blame.
    NoModel,
}

pub(in crate::engine) trait InnerSearch: DynClone + Send {
    fn solve(&mut self, assumptions: &[Lit], budget: &mut Budget) -> Result<Answer, Error>;

    fn state(&mut self) -> (&mut Core, &mut Theories);

    fn add_statistics(&self, statistics: &mut Statistics);

    fn diversify(&mut self, worker: usize, seed: u64);
}

/// Engines nest as deep as the input says, so each step inwards guards the stack.
pub(in crate::engine) struct Inner(pub Box<dyn InnerSearch>);

/// An inner engine, or the way to build it when it is needed.
#[derive(Clone)]
pub(in crate::engine) enum Recipe {
    Built(Option<Inner>),
    Later(Arc<Builder>),
}

type Builder = dyn Fn(&mut Budget) -> Result<Box<dyn InnerSearch>, Error> + Send + Sync;

impl Recipe {
    pub fn built(search: Box<dyn InnerSearch>) -> Self {
        Self::Built(Some(Inner(search)))
    }

    /// It may be called again only after an error.
    pub(super) fn build(&mut self, budget: &Budget) -> Result<Inner, Error> {
        match self {
            Self::Built(inner) => Ok(inner.take().expect("an engine is taken once")),
            Self::Later(build) => deeper(|| build(&mut budget.with_grace(GRACE))).map(Inner),
        }
    }
}

impl Inner {
    pub fn solve(&mut self, assumptions: &[Lit], budget: &mut Budget) -> Result<Answer, Error> {
        deeper(|| self.0.solve(assumptions, budget))
    }

    pub fn core(&mut self) -> &mut Core {
        self.0.state().0
    }

    /// The core without decisions, ready for new clauses.
    pub fn core_at_root(&mut self) -> &mut Core {
        let (core, theories) = self.0.state();
        theories.backtrack(core, 0);
        core
    }

    pub fn add_statistics(&self, statistics: &mut Statistics) {
        deeper(|| self.0.add_statistics(statistics));
    }

    pub fn diversify(&mut self, worker: usize, seed: u64) {
        deeper(|| self.0.diversify(worker, seed));
    }
}

impl Clone for Inner {
    fn clone(&self) -> Self {
        Self(dyn_clone::clone_box(&*self.0))
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        deeper(|| drop(std::mem::take(self.0.state().1)));
    }
}
