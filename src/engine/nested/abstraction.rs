//! SAT-to-SAT, known in QBF as clausal abstraction: an inner engine searches for a reason to reject the outer trail.
//!
//! An inner model gives a conflict clause. An inner core gives the triggers: until one of them turns true, the inner
//! engine still has no model, and backtracking cannot change that.

use super::{
    expansion::Expansion,
    strategy::{GUARD, Strategy, reject},
    witness::{Verdict, Witnesses},
};
use crate::engine::{
    ir::Bound,
    sat::{Advice, Lit, Statistics, StepKind, Trail},
    theories::{Backoff, Event, Halt, Port, Turn},
};

/// Early calls that find no witness may take so many conflicts, and one more for each `USEFUL_PER_WASTED` others.
const FIRST_WASTED: u64 = 100;
const USEFUL_PER_WASTED: u64 = 4;
/// A conflict among modules counts so many times, since it takes runs of theirs.
const PRICE_WITH_LEAVES: u64 = 4;
/// After so many witnesses, the outer search also tries the values that are worst for the block as a whole.
const FIRST_CLIMB: u64 = 384;

#[derive(Clone)]
pub(super) struct ClausalAbstraction {
    inputs: Vec<Lit>,
    /// The inputs that are integers: their wires, and from the start of the search their views.
    integers: Vec<Lit>,
    witnesses: Witnesses,
    expansion: Option<Expansion>,
    /// Further in, a call on a partial trail costs calls at every level below it, and rarely pays.
    is_in_outermost: bool,
    /// `None` until the inner engine has failed once.
    triggers: Option<Vec<u32>>,
    is_trigger: Vec<bool>,
    bound_triggers: Vec<Bound>,
    /// The trail position of the first trigger that is true.
    fired_at: Option<u32>,
    early_calls: Backoff<2>,
    /// The conflicts of all calls, and of the early ones without a witness.
    spent: u64,
    wasted: u64,
    models: u64,
    /// Each input, after its position on the outer trail.
    order: Vec<(u32, u32)>,
}

impl ClausalAbstraction {
    pub fn new(
        (inputs, integers): (Vec<Lit>, Vec<Lit>),
        witnesses: Witnesses,
        expansion: Option<Expansion>,
        is_in_outermost: bool,
    ) -> Self {
        Self {
            is_trigger: vec![false; inputs.len()],
            order: (0..inputs.len() as u32).map(|input| (0, input)).collect(),
            inputs,
            integers,
            bound_triggers: Vec::new(),
            witnesses,
            expansion,
            is_in_outermost,
            triggers: None,
            fired_at: None,
            early_calls: Backoff::default(),
            spent: 0,
            wasted: 0,
            models: 0,
        }
    }

    pub fn note(&mut self, event: Event) {
        if event.key != GUARD && self.is_trigger[event.key as usize] {
            self.fired_at.get_or_insert(event.position);
        }
    }

    /// Calls on partial trails are optional: they back off while they find no witnesses.
    pub fn ask_early(&mut self, guard: Lit, port: &mut Port<'_>) -> Result<(), Halt> {
        let may_have_model: bool = self.triggers.is_none() || self.fired_at.is_some() || self.has_bound_fired(port);
        let useful: u64 = port.core.counts.conflicts + self.spent - self.wasted;
        let price: u64 = if self.witnesses.has_leaves() { PRICE_WITH_LEAVES } else { 1 };
        let is_allowed: bool = self.is_in_outermost && self.wasted <= FIRST_WASTED + useful / USEFUL_PER_WASTED / price;
        if is_allowed && may_have_model && port.trail().is_true(guard) && self.early_calls.is_due() {
            let before: u64 = self.spent;
            let has_witness: bool = self.ask(guard, port)?;
            self.early_calls.note(has_witness);
            self.wasted += if has_witness { 0 } else { self.spent - before };
        }
        Ok(())
    }

    /// Three times between two powers of two.
    fn is_climb_due(&self, port: &Port<'_>) -> bool {
        self.models >= port.core.schedule.pick(FIRST_CLIMB, 1) && self.models >> self.models.trailing_zeros() < 8
    }

    fn has_bound_fired(&self, port: &Port<'_>) -> bool {
        self.bound_triggers.iter().any(|trigger| port.integers.low(trigger.lit) >= trigger.least)
    }

    /// Returns whether there is a witness.
    fn ask(&mut self, guard: Lit, port: &mut Port<'_>) -> Result<bool, Halt> {
        // In the order of the outer trail, so that the inner engine keeps its work on the part that did not change.
        let trail: &Trail = &port.core.trail;
        let position = |lit: Lit| if trail.is_assigned(lit.var()) { trail.position_of(lit) } else { u32::MAX };
        self.order.iter_mut().for_each(|(key, input)| *key = position(self.inputs[*input as usize]));
        // The last call's order is nearly right, and this sort makes use of that.
        self.order.sort();
        let values = self.order.iter().map(|&(_, input)| (input, trail.is_true(self.inputs[input as usize])));
        let lows: Vec<i64> = self.integers.iter().map(|&view| port.integers.low(view)).collect();
        let before: u64 = port.budget.spent();
        let verdict: Verdict = self.witnesses.ask(values, &lows, port.budget)?;
        self.spent += port.budget.spent() - before;
        if let Some(log) = &mut port.core.log {
            self.witnesses.lemmas.drain(..).for_each(|lemma| log.keep_in_passing(Some(lemma)));
        }
        match verdict {
            Verdict::Witness(needed, bounds) => {
                let mut denied: Vec<Lit> = needed.into_iter().map(|input| !self.inputs[input as usize]).collect();
                let bounds = bounds.into_iter().map(|(input, least)| self.integers[input].at_least(least));
                denied.extend(bounds.map(|bound| !port.literal(bound)));
                // One flip answers the clause, and often leads to much the same witness. Where it says "be larger",
                // making all its literals true goes straight to a maximal set.
                self.models += 1;
                if self.is_in_outermost && self.models.is_power_of_two() {
                    port.core.advise(Advice::Phases([&denied[..], &[!guard]].concat()));
                } else if self.is_in_outermost && self.is_climb_due(port) {
                    let goals = self.witnesses.harms().into_iter().zip(self.inputs.iter().map(|&input| !input));
                    port.core.advise(Advice::Climb(goals.collect()));
                }
                reject::<Self>(guard, denied, port);
                if let Some(expansion) = &mut self.expansion {
                    expansion.note_witness(guard, &self.inputs, port);
                }
                Ok(true)
            }
            Verdict::Triggers(triggers, bounds) => {
                self.bound_triggers =
                    bounds.into_iter().map(|(input, least)| self.integers[input].at_least(least)).collect();
                debug_assert!(triggers.iter().all(|&input| !trail.is_true(self.inputs[input as usize])));
                self.triggers.iter().flatten().for_each(|&input| self.is_trigger[input as usize] = false);
                triggers.iter().for_each(|&input| self.is_trigger[input as usize] = true);
                (self.triggers, self.fired_at) = (Some(triggers), None);
                port.trace(StepKind::Triggers, Self::NAME, || self.triggers());
                Ok(false)
            }
        }
    }
}

impl Strategy for ClausalAbstraction {
    const NAME: &str = "nested search";
    const TURN: Turn = Turn::Nested;

    fn inputs(&self) -> impl Iterator<Item = Lit> {
        self.inputs.iter().copied()
    }

    /// The search tries first what is worst for the block.
    fn attach(&mut self, port: &mut Port<'_>) {
        self.integers.iter_mut().for_each(|wire| *wire = port.view(*wire));
        for &view in &self.integers {
            match (self.integers.contains(&!view), self.is_in_outermost) {
                (true, _) => port.integers.must_fix(view.var().is(true), false),
                (false, true) => port.integers.must_fix(view, true),
                (false, false) => port.integers.push_down(view),
            }
        }
    }

    fn bound_triggers(&self) -> &[Bound] {
        &self.bound_triggers
    }

    fn reads_partial_trails(&self) -> bool {
        self.is_in_outermost
    }

    fn propagate(&mut self, guard: Lit, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        events.iter().for_each(|&event| self.note(event));
        if events.is_empty() { Ok(()) } else { self.ask_early(guard, port) }
    }

    fn check(&mut self, guard: Lit, port: &mut Port<'_>) -> Result<(), Halt> {
        let has_fired = |&input: &u32| port.trail().is_true(self.inputs[input as usize]);
        if self.triggers.as_ref().is_none_or(|triggers| triggers.iter().any(has_fired)) || self.has_bound_fired(port) {
            self.ask(guard, port)?;
        }
        Ok(())
    }

    fn triggers(&mut self) -> Vec<Lit> {
        self.triggers.iter().flatten().map(|&input| self.inputs[input as usize]).collect()
    }

    fn backtrack(&mut self, kept: usize) {
        self.fired_at = self.fired_at.filter(|&position| (position as usize) < kept);
    }

    fn add_statistics(&self, _: usize, statistics: &mut Statistics) {
        self.witnesses.inner.add_statistics(statistics);
    }

    fn diversify(&mut self, worker: usize, seed: u64) {
        self.witnesses.inner.diversify(worker, seed);
    }
}
