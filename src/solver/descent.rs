//! The least value of one sum. Two searches take turns: one for a model below the best so far, and one for
//! [`Cores`], which raise a bound from below. Each has a selector, which is false during the turn of the other.
//! Once turns are long, the first starts each of its own with [`Neighbourhoods`] and [`BranchAndCut`].

use std::time::Duration;

use super::{Search, branch_and_cut::BranchAndCut, cores::Cores, neighbourhoods::Neighbourhoods};
use crate::{
    engine::{Answer, Budget, Engine, Lit, PartId},
    error::Error,
    structure::{InequalityOver, Number},
};

/// Effort is counted in terms of the sum that a call passes over. These are the prices of a conflict and of a call.
const CONFLICT: u64 = 2000;
const CALL: u64 = 200;
const WORK_AN_EFFORT: u64 = 10;
/// Fewer conflicts say nothing of their price.
const MIN_SAMPLE: u64 = 8;
/// A call that finds a model costs this many times more than one that finds a core.
const MODEL_FACTOR: u64 = 10;
const FIRST_TURN: u64 = 500 * CONFLICT;
/// After a turn that closed less than one such part of the gap between the bounds, cores get a shorter one.
const PARTS_OF_THE_GAP: u64 = 4;
const MAX_TURN_DIVISOR: u64 = 16;
/// Neighbourhoods are tried from the turn that is this many times the first, as if it were the first.
const NEARBY_FROM: u64 = 8;

/// The value of a sum in the model that the engine has just found.
pub(super) fn weigh(sum: &[(Number, Lit)], engine: &Engine) -> Number {
    let values = sum.iter().map(|(weight, lit)| (weight, engine.value(*lit))).filter(|&(_, value)| value != 0);
    values.fold(Number::ZERO, |sum, (weight, value)| sum + weight * &value.into())
}

pub(super) struct Descent {
    part: PartId,
    /// Selects the bound that asks for a better model.
    better: Lit,
    /// Selects what the cores add.
    below: Lit,
    /// They hold for the models that are better than the best so far.
    cores: Cores,
    /// During the turn of the cores, their bound at its start.
    cores_from: Option<Number>,
    effort_left: u64,
    turn_length: u64,
    /// That of the latest conflicts. Long inequalities can make them a hundred times dearer than clauses do.
    price: u64,
    /// How many times shorter the turn of the cores is.
    turn_divisor: u64,
    is_nearby_due: bool,
    tree: Option<BranchAndCut>,
    first_turn: u64,
}

impl Descent {
    pub fn new(sum: &[(Number, Lit)], part: PartId, search: &mut Search) -> Self {
        let first_turn: u64 = search.parts.schedule().pick(FIRST_TURN, CONFLICT);
        Self {
            part,
            better: search.parts.engine(part).new_selector(),
            below: search.parts.engine(part).new_selector(),
            cores: Cores::new(sum),
            cores_from: None,
            effort_left: first_turn,
            turn_length: first_turn,
            price: CONFLICT * if search.parts.engine(part).learns_inequalities() { 4 } else { 1 },
            turn_divisor: 1,
            is_nearby_due: false,
            // A certificate cannot follow its cuts.
            tree: match search.parts.engine(part).log() {
                Some(_) => None,
                None => BranchAndCut::new(sum, part, search.parts.engine(part)),
            },
            first_turn,
        }
    }

    /// No model costs less, but for those that are as good as the best so far.
    pub fn bound(&self) -> Number {
        self.tree.iter().map(BranchAndCut::bound).fold(self.cores.bound().clone(), Number::max)
    }

    /// Looks for a model of `given` in which the sum is less than `best`. Returns false if there is none.
    /// `on_bound` hears of the bound before each call.
    pub fn improve(
        &mut self,
        (sum, best): (&[(Number, Lit)], &Number),
        (given, on_bound): (&[Lit], &dyn Fn(Number)),
        nearby: &mut Neighbourhoods,
        search: &mut Search,
        budget: &mut Budget,
    ) -> Result<bool, Error> {
        search.parts.engine(self.part).tighten(
            self.better,
            InequalityOver::at_most(sum.iter().cloned(), best - &Number::ONE),
            budget,
        );
        while self.cores.bound() < best {
            on_bound(self.bound());
            if self.effort_left == 0 {
                self.pass_turn(best, search.parts.engine(self.part));
            }
            for lit in self.cores.take_unaffordable(best, search.parts.engine(self.part)) {
                [self.better, self.below]
                    .into_iter()
                    .for_each(|selector| search.parts.engine(self.part).forbid(selector, lit));
            }
            let wants_core = self.cores_from.is_some();
            let selectors = if wants_core { [self.below, !self.better] } else { [self.better, !self.below] };
            let mut assumptions = [&selectors, given].concat();
            if let Some(tree) = self.tree.as_mut().filter(|_| !wants_core)
                && let Some(answer) = tree.search((&assumptions, best), search, budget)?
            {
                return Ok(answer == Answer::Model);
            }
            let length: u64 = self.turn_length / NEARBY_FROM / self.price;
            self.is_nearby_due = self.is_nearby_due && nearby.search(&assumptions, length, search, budget)?;
            if self.is_nearby_due {
                return Ok(true);
            } else if wants_core {
                self.cores.group(&assumptions, search.parts.engine(self.part));
                assumptions.extend(self.cores.assumptions(self.below, search.parts.engine(self.part)));
            }
            let before: u64 = search.parts.engine(self.part).work();
            let patience: u64 = if wants_core { self.cores.patience() } else { u64::MAX };
            let mut turn = budget.part(Duration::MAX, self.effort_left.div_ceil(self.price).min(patience));
            let answer = search.call(self.part, &assumptions, &mut turn);
            budget.charge(&turn);
            let passes = if answer == Ok(Answer::Model) { MODEL_FACTOR } else { 1 };
            let engine: &Engine = search.parts.engine(self.part);
            if engine.learns_inequalities() && turn.spent() >= MIN_SAMPLE {
                self.price = CONFLICT.max(engine.work().saturating_sub(before) / WORK_AN_EFFORT / turn.spent());
            }
            let cost = turn.spent() * self.price + passes * (CALL + sum.len() as u64);
            self.effort_left = self.effort_left.saturating_sub(cost);
            if wants_core && answer != Ok(Answer::NoModel) {
                self.cores.note_no_core(answer.is_ok(), search.parts.engine(self.part));
            }
            match answer {
                Ok(Answer::Model) if weigh(sum, search.parts.engine(self.part)) < *best => return Ok(true),
                Ok(Answer::Model) => {}
                Ok(Answer::NoModel) if wants_core && self.cores.relax(search.parts.engine(self.part)) => {}
                Ok(Answer::NoModel) => break,
                Err(Error::Stopped(_)) => budget.check()?,
                Err(error) => return Err(error),
            }
        }
        self.cores.certify(search.parts.engine(self.part));
        Ok(false)
    }

    fn pass_turn(&mut self, best: &Number, engine: &Engine) {
        if let Some(start) = self.cores_from.take() {
            let has_progressed = (self.cores.bound() - &start) * PARTS_OF_THE_GAP.into() >= best - &start;
            self.turn_divisor = if has_progressed { 1 } else { MAX_TURN_DIVISOR.min(2 * self.turn_divisor) };
            self.turn_length = self.turn_length.saturating_mul(2);
            self.effort_left = self.turn_length;
            self.is_nearby_due = self.turn_length >= NEARBY_FROM * self.first_turn;
            if let Some(tree) = self.tree.as_mut().filter(|_| self.is_nearby_due || engine.learns_inequalities()) {
                tree.start_turn(self.turn_length / CONFLICT, (self.cores.bound(), best), engine);
            }
        } else {
            self.cores_from = Some(self.cores.bound().clone());
            self.effort_left = self.turn_length.div_ceil(self.turn_divisor);
        }
    }
}
