//! Fixes the integers that are still open once all literals have values.

use super::store::{Integer, Integers, Try};
use crate::engine::sat::{Core, Lit, Var};

impl Integers {
    /// Has each model fix an integer. With `overrides`, the search tries the least value of this view first, whatever
    /// was asked before.
    pub fn must_fix(&mut self, view: Lit, overrides: bool) {
        let lowest: &mut Option<Lit> = &mut self.integers[view.var().index()].lowest;
        self.to_fix.extend(lowest.is_none().then_some(view.var()));
        *lowest = lowest.filter(|_| !overrides).or(Some(view));
    }

    /// Has all decisions on an integer make this view small, whatever the saved phases say.
    pub(in crate::engine) fn push_down(&mut self, view: Lit) {
        self.must_fix(view, true);
        self.integers[view.var().index()].is_pushed = true;
    }

    /// The decision, or else its negation if that is the way in which its integer is pushed.
    #[inline]
    pub(in crate::engine) fn steer(&self, decision: Lit) -> Lit {
        let Some(bound) = self.meaning(decision) else { return decision };
        let Integer { is_pushed, lowest, .. } = self.integers[bound.lit.var().index()];
        decision.is(!is_pushed || lowest != Some(bound.lit))
    }

    pub(in crate::engine) fn is_to_fix(&self, view: Lit) -> bool {
        self.integers[view.var().index()].lowest.is_some()
    }

    /// `None` if all are fixed that must be.
    pub(in crate::engine) fn next_decision(&mut self, recycles: bool, core: &mut Core) -> Option<Lit> {
        let is_open = |var: &Var| self.low(var.is(true)) < self.high(var.is(true));
        self.fixed += self.to_fix[self.fixed..].iter().position(is_open)?;
        let var: Var = self.to_fix[self.fixed];
        let Integer { incumbent, lowest, tried, .. } = self.integers[var.index()];
        let mut view: Lit = lowest?;
        let target: Option<i64> = incumbent.map(|value| if view.is_positive() { value } else { 1 - value });
        match target.filter(|&target| target > self.low(view)) {
            Some(target) if target >= self.high(view) => view = !view,
            Some(target) => return Some(self.passing_literal(view.at_least(target), recycles, core)),
            None => {}
        }
        let (low, high): (i64, i64) = (self.low(view), self.high(view));
        // While tries fail, each takes twice as many values. The values of one that stands are halved.
        let step: i64 = match tried.filter(|tried| tried.view == view) {
            Some(Try { most, step, .. }) if low > most => step.saturating_mul(2).saturating_add(1),
            Some(Try { most, step, .. }) if high <= most => step / 2,
            _ => 0,
        };
        let most: i64 = low.saturating_add(step).min(low.midpoint(high - 1));
        self.integers[var.index()].tried = Some(Try { view, most, step: most - low });
        Some(self.passing_literal(view.at_most(most), recycles, core))
    }

    /// The value that decisions try first, of an integer that a model must fix and that no choice of an edge moves.
    pub(in crate::engine) fn chosen_value(&self, view: Lit) -> Option<i64> {
        let mut edges = [view, !view].into_iter().flat_map(|view| &self.leaving[view.index()]);
        let is_own: bool = self.is_to_fix(view) && edges.all(|edge| edge.guard == Lit::TRUE);
        self.integers[view.var().index()].incumbent.filter(|_| is_own)
    }

    /// Its value in a better model must differ, so decisions try its least.
    pub(in crate::engine) fn mark_objective(&mut self, view: Lit) {
        let integer: &mut Integer = &mut self.integers[view.var().index()];
        (integer.is_objective, integer.incumbent) = (true, None);
    }

    /// Has decisions try the values of the current model first, or no longer.
    pub(in crate::engine) fn set_incumbent(&mut self, has_model: bool) {
        for (integer, &low) in self.integers.iter_mut().zip(self.lows.iter().step_by(2)) {
            integer.incumbent = (has_model && !integer.is_objective).then_some(low);
            (integer.is_objective, integer.tried) = (integer.is_objective && has_model, None);
        }
    }
}
