//! SAT-to-SAT: an inner engine that searches for a reason to reject the outer trail.
//!
//! An inner model gives a conflict clause. An inner core gives the triggers: until one of them turns true, the inner
//! engine still has no model, and backtracking cannot change that.

use std::sync::Arc;

use super::{GUARD, Outline, expansion::Expansion, witness::Witnesses};
use crate::engine::{Answer, Engine, Event, Halt, Lit, Port, Priority, Statistics, StepKind, Theory, Trail, deeper};

const NAME: &str = "nested search";
/// The most wake-ups that are skipped between two calls on partial trails.
const MAX_PAUSE: u32 = 1 << 12;

#[derive(Clone)]
pub(in crate::engine) struct Nested {
    guard: Lit,
    inputs: Vec<Lit>,
    inner: Box<Engine>,
    witnesses: Witnesses,
    expansion: Option<Expansion>,
    /// `None` until the inner engine has failed once.
    triggers: Option<Vec<u32>>,
    is_trigger: Vec<bool>,
    /// The trail position of the first trigger that is true.
    fired_at: Option<u32>,
    pause: u32,
    skipped: u32,
    /// Each input, after its position on the outer trail.
    order: Vec<(u32, u32)>,
    assumptions: Vec<Lit>,
}

impl Nested {
    /// `is_bound` tells which inputs are bounds of the outer engine, and not its own variables.
    pub fn new(guard: Lit, inputs: Vec<Lit>, is_bound: Vec<bool>, inner: Engine, outline: Arc<Outline>) -> Self {
        Self {
            guard,
            is_trigger: vec![false; inputs.len()],
            order: (0..inputs.len() as u32).map(|input| (0, input)).collect(),
            inputs,
            inner: Box::new(inner),
            expansion: Expansion::new(&outline, is_bound),
            witnesses: Witnesses::new(outline),
            triggers: None,
            fired_at: None,
            pause: 0,
            skipped: 0,
            assumptions: Vec::new(),
        }
    }

    /// Further in, a call on a partial trail costs calls at every level below it, and rarely pays. Such a block waits
    /// for total assignments, and subscribes to nothing.
    fn asks_early(&self) -> bool {
        self.inner.depth == 1
    }

    fn may_have_model(&self, trail: &Trail) -> bool {
        let has_fired = || {
            if self.asks_early() { self.fired_at.is_some() } else { self.trigger_lits().any(|lit| trail.is_true(lit)) }
        };
        trail.is_true(self.guard) && (self.triggers.is_none() || has_fired())
    }

    fn ask(&mut self, port: &mut Port<'_>) -> Result<Answer, Halt> {
        self.assume_bounds(port.trail());
        let answer = deeper(|| self.inner.solve(&self.assumptions, port.budget))?;
        match answer {
            Answer::Model => {
                let needed = self.witnesses.needed_inputs(&mut self.inner);
                let clause: Vec<Lit> =
                    needed.into_iter().map(|input| !self.inputs[input as usize]).chain([!self.guard]).collect();
                port.trace(StepKind::Witness, NAME, || clause.clone());
                // One flip answers the clause, and often leads to much the same witness. Where it says "be larger",
                // making all its literals true goes straight to a maximal set.
                if self.inner.depth == 1 && self.inner.core.counts.models.is_power_of_two() {
                    port.advise(&clause);
                }
                port.learn(clause);
                if let Some(expansion) = &mut self.expansion {
                    expansion.note_witness(self.guard, &self.inputs, port);
                }
            }
            Answer::NoModel => {
                let false_bounds = self.inner.failed().iter().filter(|assumption| !assumption.is_positive());
                let triggers: Vec<u32> = false_bounds.filter_map(|&lit| self.witnesses.input_of(!lit)).collect();
                self.triggers.iter().flatten().for_each(|&input| self.is_trigger[input as usize] = false);
                triggers.iter().for_each(|&input| self.is_trigger[input as usize] = true);
                (self.triggers, self.fired_at) = (Some(triggers), None);
                port.trace(StepKind::Triggers, NAME, || self.trigger_lits().collect());
            }
        }
        Ok(answer)
    }

    /// In the order of the outer trail, so that the inner engine keeps its work on the part that did not change.
    fn assume_bounds(&mut self, trail: &Trail) {
        let position = |lit: Lit| if trail.is_assigned(lit.var()) { trail.position_of(lit) } else { u32::MAX };
        self.order.iter_mut().for_each(|(key, input)| *key = position(self.inputs[*input as usize]));
        // The last call's order is nearly right, and this sort makes use of that.
        self.order.sort();
        let bound = |input: u32| self.witnesses.bound_of(input).is(trail.is_true(self.inputs[input as usize]));
        self.assumptions.clear();
        self.assumptions.extend(self.order.iter().map(|&(_, input)| bound(input)));
    }

    fn trigger_lits(&self) -> impl Iterator<Item = Lit> {
        self.triggers.iter().flatten().map(|&input| self.inputs[input as usize])
    }
}

impl Theory for Nested {
    fn name(&self) -> String {
        NAME.to_owned()
    }

    fn priority(&self) -> Priority {
        Priority::Nested
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        if !self.asks_early() {
            return self.inputs.iter().chain([&self.guard]).for_each(|lit| port.core.freeze(lit.var()));
        }
        port.subscribe(self.guard, GUARD);
        self.inputs.iter().zip(0..).for_each(|(&lit, input)| port.subscribe(lit, input));
    }

    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        let is_trigger = |event: &&Event| event.key != GUARD && self.is_trigger[event.key as usize];
        self.fired_at = self.fired_at.or_else(|| events.iter().find(is_trigger).map(|event| event.position));
        if events.is_empty() || !self.may_have_model(port.trail()) {
            return Ok(());
        }
        if self.skipped < self.pause {
            self.skipped += 1;
            return Ok(());
        }
        // Calls on partial trails are optional: they back off while they find no conflicts.
        self.skipped = 0;
        self.pause = match self.ask(port)? {
            Answer::Model => self.pause / 4,
            Answer::NoModel => (self.pause + self.pause / 2 + 1).min(MAX_PAUSE),
        };
        Ok(())
    }

    fn check(&mut self, port: &mut Port<'_>) -> Result<(), Halt> {
        if self.may_have_model(port.trail()) {
            self.ask(port)?;
        }
        Ok(())
    }

    fn backtrack(&mut self, kept: usize) {
        self.fired_at = self.fired_at.filter(|&position| (position as usize) < kept);
    }

    fn relied_on(&mut self, trail: &Trail, lits: &mut Vec<Lit>) {
        if trail.is_true(self.guard) {
            lits.extend(self.trigger_lits().map(|trigger| !trigger));
        } else {
            lits.push(!self.guard);
        }
    }

    fn diversify(&mut self, worker: usize, seed: u64) {
        deeper(|| self.inner.diversify(worker, seed));
    }

    fn add_statistics(&self, _: usize, statistics: &mut Statistics) {
        deeper(|| self.inner.add_statistics(statistics));
    }
}

impl Drop for Nested {
    fn drop(&mut self) {
        deeper(|| drop(std::mem::take(&mut self.inner.theories)));
    }
}
