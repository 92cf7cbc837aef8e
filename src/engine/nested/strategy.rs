//! The trait of the ways to decide a negated projection, and the theory that runs one under a guard.

use crate::{
    engine::{
        ir::Bound,
        sat::{Lit, Statistics, StepKind},
        theories::{Event, Halt, Port, Reliance, Theory, Turn},
    },
    error::Error,
};

/// The key of the guard's event. Inputs have their position.
pub(super) const GUARD: u32 = u32::MAX;

/// Makes sure that a block has no model where a guard is true. It answers a model of the block, a *witness*, by
/// [`reject`].
pub(super) trait Strategy: Clone + Send + 'static {
    const NAME: &str;
    const TURN: Turn;

    fn inputs(&self) -> impl Iterator<Item = Lit>;

    /// Whether [`propagate`](Self::propagate) wants events.
    fn reads_partial_trails(&self) -> bool;

    /// May look for a witness, or keep inputs from turning true.
    fn propagate(&mut self, _guard: Lit, _events: &[Event], _port: &mut Port<'_>) -> Result<(), Halt> {
        Ok(())
    }

    /// Must reject a witness if there is one. The assignment is total, and the guard is true.
    fn check(&mut self, guard: Lit, port: &mut Port<'_>) -> Result<(), Halt>;

    /// After a check that found no witness: false inputs, one of which must turn true before there is one.
    fn triggers(&mut self) -> Vec<Lit>;

    /// Bounds that are triggers too.
    fn bound_triggers(&self) -> &[Bound] {
        &[]
    }

    fn attach(&mut self, _port: &mut Port<'_>) {}

    fn backtrack(&mut self, _kept: usize) {}

    /// `depth` is that of the block.
    fn add_statistics(&self, depth: usize, statistics: &mut Statistics);

    fn diversify(&mut self, worker: usize, seed: u64);
}

/// Learns that the guard is false or one of the `denied` literals is true. They are all false now.
pub(super) fn reject<S: Strategy>(guard: Lit, mut denied: Vec<Lit>, port: &mut Port<'_>) {
    debug_assert!(denied.iter().all(|&lit| port.trail().is_false(lit)), "a witness needs only true inputs");
    denied.push(!guard);
    port.trace(StepKind::Witness, S::NAME, || denied.clone());
    port.learn(denied);
}

#[derive(Clone)]
pub(super) struct Guarded<S> {
    pub guard: Lit,
    pub strategy: S,
}

impl<S: Strategy> Theory for Guarded<S> {
    fn name(&self) -> String {
        S::NAME.to_owned()
    }

    fn turn(&self) -> Turn {
        S::TURN
    }

    fn guard(&self) -> Lit {
        self.guard
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        self.strategy.attach(port);
        for (lit, key) in [(self.guard, GUARD)].into_iter().chain(self.strategy.inputs().zip(0..)) {
            if self.strategy.reads_partial_trails() { port.subscribe(lit, key) } else { port.freeze(lit.var()) }
        }
    }

    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        self.strategy.propagate(self.guard, events, port)
    }

    fn check(&mut self, port: &mut Port<'_>) -> Result<(), Halt> {
        debug_assert!(self.strategy.inputs().all(|input| port.trail().is_assigned(input.var())));
        if port.trail().is_true(self.guard) { self.strategy.check(self.guard, port) } else { Ok(()) }
    }

    fn backtrack(&mut self, kept: usize) {
        self.strategy.backtrack(kept);
    }

    fn relied_on(&mut self, model: &Reliance<'_>) -> Result<Vec<Lit>, Error> {
        if !model.trail.is_true(self.guard) {
            return Ok(vec![!self.guard]);
        }
        self.strategy.bound_triggers().iter().for_each(|&trigger| model.need(!trigger));
        Ok(self.strategy.triggers().into_iter().map(|lit| !lit).collect())
    }

    fn add_statistics(&self, depth: usize, statistics: &mut Statistics) {
        self.strategy.add_statistics(depth + 1, statistics);
    }

    fn diversify(&mut self, worker: usize, seed: u64) {
        self.strategy.diversify(worker, seed);
    }
}
