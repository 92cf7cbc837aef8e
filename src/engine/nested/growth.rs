//! "No model is larger", by growing and blocking.
//!
//! An inner engine holds the models. It grows the goals that are true outside until they cannot grow. The outer engine
//! then learns a clause against the subsets of that maximal set, and is sent to the set itself. Before it grows any set,
//! it asks for all goals at once: if they have a model, no other set is maximal.

use super::{
    inner::{Answer, Inner},
    strategy::{Strategy, reject},
};
use crate::{
    engine::{
        sat::{Advice, Budget, Core, Lit, Statistics},
        theories::{Halt, Port, Turn},
    },
    error::Error,
};

#[derive(Clone)]
pub(super) struct Growth {
    /// The goals outside, and the same goals in the inner engine.
    outer: Vec<Lit>,
    goals: Vec<Lit>,
    inner: Inner,
    /// The set that was grown last. A limit may have stopped it half-way.
    reached: Option<Vec<bool>>,
    /// The inner engine has found a model with just these goals.
    is_model: bool,
    /// Guards the clauses that ask for one more goal, until the set is known to have no larger model.
    selector: Option<Lit>,
    has_asked_for_all: bool,
}

impl Growth {
    pub fn new(outer: Vec<Lit>, goals: Vec<Lit>, mut inner: Inner) -> Self {
        for &goal in &goals {
            // A model then has few goals left to gain.
            inner.core().decide_first(goal.var());
            inner.core().force_phase(goal);
        }
        Self { outer, goals, inner, reached: None, is_model: false, selector: None, has_asked_for_all: false }
    }

    fn start_from(&mut self, set: Vec<bool>) {
        self.retire_selector();
        let core: &mut Core = self.inner.core_at_root();
        let selector: Lit = core.new_var().is(true);
        core.freeze(selector.var());
        (self.selector, self.is_model) = (Some(selector), false);
        self.ask_for_more_than(set, selector);
    }

    fn ask_for_more_than(&mut self, set: Vec<bool>, selector: Lit) {
        let mut missed: Vec<Lit> = self.goals.iter().zip(&set).filter(|pair| !pair.1).map(|pair| *pair.0).collect();
        let core: &mut Core = self.inner.core_at_root();
        missed.iter().for_each(|&goal| core.prefer(goal));
        missed.push(!selector);
        core.add_clause(&mut missed);
        self.reached = Some(set);
    }

    fn grow(&mut self, budget: &mut Budget) -> Result<(), Error> {
        while let Some(selector) = self.selector {
            let kept = self.goals.iter().zip(self.reached.iter().flatten()).filter(|pair| *pair.1).map(|pair| *pair.0);
            let assumptions: Vec<Lit> = [selector].into_iter().chain(kept).collect();
            if self.inner.solve(&assumptions, budget)? == Answer::NoModel {
                self.retire_selector();
            } else {
                let core: &Core = self.inner.core();
                let larger: Vec<bool> = self.goals.iter().map(|&goal| core.holds(goal)).collect();
                self.is_model = true;
                self.ask_for_more_than(larger, selector);
            }
        }
        Ok(())
    }

    fn retire_selector(&mut self) {
        if let Some(selector) = self.selector.take() {
            self.inner.core_at_root().add_clause(&mut vec![!selector]);
        }
    }
}

impl Strategy for Growth {
    const NAME: &str = "search for a larger model";
    const TURN: Turn = Turn::Nested;

    fn inputs(&self) -> impl Iterator<Item = Lit> {
        self.outer.iter().map(|&goal| !goal)
    }

    fn reads_partial_trails(&self) -> bool {
        false
    }

    fn check(&mut self, guard: Lit, port: &mut Port<'_>) -> Result<(), Halt> {
        let current: Vec<bool> = self.outer.iter().map(|&goal| port.trail().is_true(goal)).collect();
        if !self.has_asked_for_all && current.contains(&false) {
            if self.inner.solve(&self.goals, port.budget)? == Answer::Model {
                (self.reached, self.is_model) = (Some(vec![true; current.len()]), true);
                self.retire_selector();
            }
            self.has_asked_for_all = true;
        }
        let is_within = |set: &Vec<bool>| current.iter().zip(set).all(|(own, other)| own <= other);
        if !self.reached.as_ref().is_some_and(|set| *set == current || self.is_model && is_within(set)) {
            self.start_from(current);
        }
        self.grow(port.budget)?;
        let rival: Vec<Lit> =
            self.outer.iter().zip(self.reached.iter().flatten()).map(|(goal, &is)| goal.is(is)).collect();
        // Of the goals that the rival gains, the one that was given up first blocks most of the search.
        let gains = rival.iter().copied().filter(|&lit| port.trail().is_false(lit));
        if let Some(gain) = gains.min_by_key(|&lit| port.trail().position_of(lit)) {
            debug_assert!(self.is_model);
            let missed = self.outer.iter().zip(&rival).filter(|(goal, value)| goal != value).map(|pair| *pair.0);
            let missed: Vec<Lit> = missed.collect();
            let gains: Vec<Lit> = match missed[..] {
                [] => rival.iter().copied().filter(|&lit| port.trail().is_false(lit)).collect(),
                _ => vec![gain],
            };
            gains.into_iter().for_each(|gain| reject::<Self>(guard, [&missed[..], &[gain]].concat(), port));
            let kept = self.outer.iter().zip(rival).filter(|(goal, value)| *goal == value);
            port.core.advise(Advice::Decisions(kept.map(|pair| pair.1).collect()));
        }
        Ok(())
    }

    fn triggers(&mut self) -> Vec<Lit> {
        self.outer.iter().zip(self.reached.iter().flatten()).filter(|pair| *pair.1).map(|pair| !*pair.0).collect()
    }

    fn add_statistics(&self, _: usize, statistics: &mut Statistics) {
        self.inner.add_statistics(statistics);
    }

    fn diversify(&mut self, worker: usize, seed: u64) {
        self.inner.diversify(worker, seed);
    }
}
