//! "No model is larger", by growing and blocking.
//!
//! An inner engine holds the models. It grows the goals that are true outside until they cannot grow. The outer engine
//! then learns a clause against the subsets of that maximal set, and is sent to the set itself. Before it grows any set,
//! it asks for all goals at once: if they have a model, no other set is maximal.

use super::{
    inner::{Answer, Inner, Recipe},
    origin::Origin,
    strategy::{Strategy, reject},
};
use crate::{
    engine::{
        ir::RivalSource,
        sat::{Advice, Budget, Core, Lit, Log, Statistics, Var, name_of},
        theories::{Halt, Port, Turn},
    },
    error::Error,
    proof::step::Name,
};

#[derive(Clone)]
pub(super) struct Growth {
    /// The goals outside, and the same goals in the inner engine.
    outer: Vec<Lit>,
    goals: Vec<Lit>,
    /// Many searches end without a set to grow, so the engine is built for the first.
    recipe: Recipe,
    grower: Option<Grower>,
    /// The goals that were true at the last check, if no model has more.
    accepted: Vec<bool>,
    source: Option<(Origin, RivalSource)>,
}

#[derive(Clone)]
struct Grower {
    inner: Inner,
    /// The set that was grown last. A limit may have stopped it half-way.
    reached: Vec<bool>,
    /// The inner engine has found a model with just these goals.
    is_model: bool,
    /// Guards the clauses that ask for one more goal, until the set is known to have no larger model.
    selector: Option<Lit>,
    has_asked_for_all: bool,
    /// For a certificate: the value in that model of each variable that the rivals show.
    values: Vec<bool>,
}

impl Growth {
    pub fn new(outer: Vec<Lit>, goals: Vec<Lit>, recipe: Recipe, source: Option<(Origin, RivalSource)>) -> Self {
        Self { outer, goals, recipe, grower: None, accepted: Vec::new(), source }
    }

    /// Records the latest rival as a witness, where it gains one goal and none of those that it misses is true.
    fn certify(&self, missed: &[Lit], gain: Lit, log: &Log) -> Option<Vec<Name>> {
        let ((origin, RivalSource { vars, gains, .. }), grower) = self.source.as_ref().zip(self.grower.as_ref())?;
        let place: usize = self.outer.iter().zip(&grower.reached).position(|pair| pair == (&gain, &true))?;
        let chosen = vars.iter().zip(&grower.values).filter(|pair| *pair.1).map(|pair| pair.0.is(true));
        let needed = missed.iter().chain([&gain]).map(|&goal| -log.of(goal));
        origin.witness(needed, chosen.chain([gains[place]]).map(name_of).collect(), Vec::new())
    }

    /// A set that no model exceeds: this one, or that of a larger model.
    fn grown(&mut self, set: Vec<bool>, budget: &mut Budget) -> Result<Vec<bool>, Error> {
        if !set.contains(&false) {
            return Ok(set);
        }
        let grower: &mut Grower = match &mut self.grower {
            Some(grower) => grower,
            none => {
                let shown: usize = self.source.as_ref().map_or(0, |source| source.1.vars.len());
                none.insert(Grower::new(self.recipe.build(budget)?, &self.goals, shown))
            }
        };
        grower.grow(set, &self.goals, budget).map(|()| grower.reached.clone())
    }
}

impl Grower {
    fn new(mut inner: Inner, goals: &[Lit], shown: usize) -> Self {
        for &goal in goals {
            // A model then has few goals left to gain.
            inner.core().decide_first(goal.var());
            inner.core().force_phase(goal);
        }
        let values: Vec<bool> = vec![false; shown];
        Self { inner, reached: Vec::new(), is_model: false, selector: None, has_asked_for_all: false, values }
    }

    fn take_model(&mut self, goals: &[Lit]) {
        let core: &Core = self.inner.core();
        (self.reached, self.is_model) = (goals.iter().map(|&goal| core.holds(goal)).collect(), true);
        self.values.iter_mut().zip(1..).for_each(|(value, var)| *value = core.holds(Var(var).is(true)));
    }

    fn grow(&mut self, set: Vec<bool>, goals: &[Lit], budget: &mut Budget) -> Result<(), Error> {
        if !self.has_asked_for_all && self.inner.solve(goals, budget)? == Answer::Model {
            self.take_model(goals);
        }
        self.has_asked_for_all = true;
        let is_within: bool = self.is_model && set.iter().zip(&self.reached).all(|(own, other)| own <= other);
        if self.reached != set && !is_within {
            self.start_from(set, goals);
        }
        while let Some(selector) = self.selector {
            let kept = goals.iter().zip(&self.reached).filter(|pair| *pair.1).map(|pair| *pair.0);
            let assumptions: Vec<Lit> = [selector].into_iter().chain(kept).collect();
            if self.inner.solve(&assumptions, budget)? == Answer::NoModel {
                self.retire_selector();
            } else {
                self.take_model(goals);
                self.ask_for_more(goals, selector);
            }
        }
        Ok(())
    }

    fn start_from(&mut self, set: Vec<bool>, goals: &[Lit]) {
        self.retire_selector();
        let core: &mut Core = self.inner.core_at_root();
        let selector: Lit = core.new_var().is(true);
        core.freeze(selector.var());
        (self.reached, self.selector, self.is_model) = (set, Some(selector), false);
        self.ask_for_more(goals, selector);
    }

    fn ask_for_more(&mut self, goals: &[Lit], selector: Lit) {
        let mut missed: Vec<Lit> = goals.iter().zip(&self.reached).filter(|pair| !pair.1).map(|pair| *pair.0).collect();
        let core: &mut Core = self.inner.core_at_root();
        missed.iter().for_each(|&goal| core.prefer(goal));
        missed.push(!selector);
        core.add_clause(&mut missed);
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
        let rival: Vec<bool> = self.grown(current, port.budget)?;
        let goals = |value: bool| {
            Vec::from_iter(self.outer.iter().zip(&rival).filter(|pair| *pair.1 == value).map(|pair| *pair.0))
        };
        let (kept, missed): (Vec<Lit>, Vec<Lit>) = (goals(true), goals(false));
        let gains: Vec<Lit> = kept.iter().copied().filter(|&goal| port.trail().is_false(goal)).collect();
        // Of the goals that the rival gains, the one that was given up first blocks most of the search.
        let Some(&first) = gains.iter().min_by_key(|&&gain| port.trail().position_of(gain)) else {
            self.accepted = rival;
            return Ok(());
        };
        for &gain in gains.iter().filter(|&&gain| gain == first || missed.is_empty()) {
            if let Some(log) = port.core.logged() {
                log.keep_in_passing(self.certify(&missed, gain, log));
            }
            reject::<Self>(guard, [&missed[..], &[gain]].concat(), port);
        }
        // If the rival is out of reach, the sets near it are likely to fail in the same way.
        let is_reachable: bool = port.trail().level_of(first) > port.core.assumed();
        port.core.advise(if is_reachable { Advice::Decisions(kept) } else { Advice::Promotion(missed) });
        Ok(())
    }

    fn triggers(&mut self) -> Vec<Lit> {
        self.outer.iter().zip(&self.accepted).filter(|pair| *pair.1).map(|pair| !*pair.0).collect()
    }

    fn add_statistics(&self, _: usize, statistics: &mut Statistics) {
        self.grower.iter().for_each(|grower| grower.inner.add_statistics(statistics));
    }

    fn diversify(&mut self, worker: usize, seed: u64) {
        self.grower.iter_mut().for_each(|grower| grower.inner.diversify(worker, seed));
    }
}
