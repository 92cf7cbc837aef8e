//! The least value of a sum with integers. Four searches take turns.
//!
//! | search | asks for a model |
//! |---|---|
//! | a stride | well below the best so far, by a step that doubles while that is easy |
//! | the plain search | below the best |
//! | [`Neighbourhoods`] | below the best, and near it |
//! | a probe | just above the lower bound, which rises if there is none |

use std::time::Duration;

use super::{Search, neighbourhoods::Neighbourhoods};
use crate::{
    engine::{Answer, Budget, Engine, Lit, PartId},
    error::Error,
    structure::{MAX_VALUE, Number},
};

/// In conflicts.
const FIRST_PATIENCE: u64 = 100;
const MAX_PATIENCE: u64 = 2000;
const FIRST_TURN: u64 = 1000;
/// The turn of the probes is so many times shorter than the plain one.
const PROBE_SHARE: u64 = 16;
/// After so many successes in a row, neighbourhoods must gain twice as much with each.
const CREEP: u32 = 32;

#[derive(Clone, Copy, PartialEq)]
enum Turn {
    Plain,
    Nearby,
    Probe,
}

pub(super) struct IntegerDescent {
    part: PartId,
    /// Selects the bound that asks for a better model.
    better: Lit,
    /// The sum is `scale` times this integer.
    total: Lit,
    scale: i128,
    /// No model has a smaller total.
    lower: i128,
    stride: i128,
    /// The strides in a row that were too hard.
    misses: u32,
    /// The conflicts that a stride may take. It follows what models have cost.
    patience: u64,
    has_moved: bool,
    /// The neighbourhoods in a row that held a better model.
    streak: u32,
    probe: i128,
    turn: Turn,
    turn_length: u64,
    effort_left: u64,
}

impl IntegerDescent {
    pub fn new(sum: &[(Number, Lit)], part: PartId, search: &mut Search, budget: &mut Budget) -> Result<Self, Error> {
        let turn_length: u64 = search.parts.schedule().pick(FIRST_TURN, 2);
        let engine: &mut Engine = search.parts.engine(part);
        let (scale, total): (i64, Lit) = total(sum, engine, budget).ok_or_else(|| Error::overflow("the objective"))?;
        engine.mark_objective(total);
        let (better, lower): (Lit, i128) = (engine.new_selector(), engine.floor(total).into());
        let (scale, turn, effort_left) = (scale.into(), Turn::Plain, turn_length);
        Ok(Self {
            part,
            better,
            total,
            scale,
            lower,
            stride: MAX_VALUE.into(),
            misses: 0,
            patience: FIRST_PATIENCE,
            has_moved: false,
            streak: 0,
            probe: 1,
            turn,
            turn_length,
            effort_left,
        })
    }

    /// No model costs less.
    pub fn bound(&self) -> Number {
        (self.lower * self.scale).into()
    }

    /// Looks for a model of `given` in which the sum is less than `best`. Returns false if there is none.
    /// `on_bound` hears of the bound before each call.
    pub fn improve(
        &mut self,
        best: &Number,
        (given, on_bound): (&[Lit], &dyn Fn(Number)),
        nearby: &mut Neighbourhoods,
        search: &mut Search,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        let best: i128 = best.to_i128().ok_or_else(|| Error::overflow("the objective"))? / self.scale;
        let engine: &mut Engine = search.parts.engine(self.part);
        let as_bad: Lit = engine.literal(self.total.at_least(best as i64));
        engine.forbid(self.better, as_bad);
        let given: Vec<Lit> = [&[self.better], given].concat();
        loop {
            self.lower = self.lower.max(search.parts.engine(self.part).floor(self.total).into()).min(best);
            on_bound(self.bound());
            let half: i128 = (best - self.lower + 1) / 2;
            self.stride = self.stride.min(half);
            if self.effort_left == 0 {
                self.pass_turn();
            }
            let (most, conflicts): (i128, u64) = match self.turn {
                _ if half == 0 => return Ok(false),
                _ if self.stride > 1 => (best - self.stride, self.patience),
                Turn::Plain => (best - 1, self.effort_left),
                Turn::Probe => (self.lower + self.probe.min(half) - 1, self.effort_left),
                Turn::Nearby => (best - half.min(1 << self.streak.saturating_sub(CREEP).min(64)), self.turn_length),
            };
            let cap: Option<Lit> =
                (most < best - 1).then(|| search.parts.engine(self.part).literal(self.total.at_most(most as i64)));
            let assumptions: Vec<Lit> = [&given, cap.as_slice()].concat();
            if self.turn == Turn::Nearby && self.stride <= 1 {
                if nearby.search(&assumptions, conflicts, search, budget)? {
                    self.streak += 1;
                    return Ok(true);
                }
                (self.effort_left, self.streak) = (0, 0);
                continue;
            }
            let mut turn: Budget = budget.part(Duration::MAX, conflicts);
            let answer: Result<Answer, Error> = search.call(self.part, &assumptions, &mut turn);
            budget.charge(&turn);
            self.effort_left = self.effort_left.saturating_sub(if self.stride > 1 { 0 } else { turn.spent() });
            match answer {
                Ok(Answer::Model) => {
                    self.stride = if turn.spent() < self.patience { 2 * self.stride } else { self.stride };
                    self.patience = (2 * turn.spent()).max(self.patience / 2).clamp(FIRST_PATIENCE, MAX_PATIENCE);
                    (self.misses, self.has_moved) = (0, true);
                    return Ok(true);
                }
                Ok(Answer::NoModel)
                    if cap.is_some_and(|cap| search.parts.engine(self.part).failed().contains(&cap)) =>
                {
                    self.probe = if self.stride > 1 { self.probe } else { 2 * self.probe.min(half) };
                    self.lower = most + 1;
                }
                Ok(Answer::NoModel) => self.lower = best,
                Err(Error::Stopped(_)) => {
                    budget.check()?;
                    self.probe = if self.turn == Turn::Probe { (self.probe / 2).max(1) } else { self.probe };
                    self.misses += 1;
                    self.stride = (self.stride >> (2 * self.misses).min(64)).max(1);
                    // Even the first model is hard to leave.
                    if !std::mem::replace(&mut self.has_moved, true) {
                        (self.stride, self.turn) = (1, Turn::Nearby);
                    }
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Once there is no better model: adds "if `guard` is true, the sum is at its optimum".
    pub fn keep_optimum(&self, guard: Lit, engine: &mut Engine) {
        let worse: Lit = engine.literal(self.total.at_least(self.lower as i64 + 1));
        engine.forbid(guard, worse);
    }

    fn pass_turn(&mut self) {
        self.turn_length = self.turn_length.saturating_mul(if self.turn == Turn::Probe { 2 } else { 1 });
        (self.turn, self.effort_left) = match self.turn {
            Turn::Plain => (Turn::Nearby, 1),
            Turn::Nearby => (Turn::Probe, self.turn_length.div_ceil(PROBE_SHARE)),
            Turn::Probe => (Turn::Plain, self.turn_length),
        };
    }
}

/// An integer of which the sum is a multiple. `None` if it would not fit.
fn total(sum: &[(Number, Lit)], engine: &mut Engine, budget: &mut Budget) -> Option<(i64, Lit)> {
    let terms = sum.iter().filter(|term| term.0 > 0).map(|(weight, lit)| Some((weight.to_i64()?, *lit)));
    let terms: Vec<(i64, Lit)> = terms.collect::<Option<_>>()?;
    if let [only] = terms[..] {
        return Some(only);
    }
    let ends = |&(weight, lit): &(i64, Lit)| {
        [engine.floor(lit), 1 - engine.floor(!lit)].map(|end| Number::from(weight) * end.into())
    };
    let [min, max] =
        [0, 1].map(|end| terms.iter().map(ends).fold(Number::ZERO, |sum, ends| &sum + &ends[end]).to_i64());
    let range: (i64, i64) = min.zip(max).filter(|&(min, max)| -MAX_VALUE <= min && max <= MAX_VALUE)?;
    let fits: bool = terms.iter().flat_map(ends).all(|end| end.to_i64().is_some());
    fits.then(|| (1, engine.new_total(&terms, range, budget)))
}
