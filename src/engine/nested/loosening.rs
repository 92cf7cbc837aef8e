//! Looks for a witness that needs weaker bounds of the outer integers.
//!
//! A model of the inner engine fits its inputs tightly, so its witness often refutes one value alone. Asking again with
//! steps that double, and then halve, finds the last value that any witness refutes.

use super::witness::{Verdict, Witnesses};
use crate::{engine::sat::Budget, error::Error};

/// A call that takes more conflicts counts as one without a witness.
const EFFORT: u64 = 50;

impl Witnesses {
    /// `verdict` is that for the bounds `lows`.
    pub(super) fn loosen(&mut self, mut verdict: Verdict, lows: &[i64], budget: &mut Budget) -> Result<Verdict, Error> {
        if (0..lows.len()).all(|input| needed(&verdict, input).is_none()) || !self.loosening.is_due() {
            return Ok(verdict);
        }
        let (mut lows, mut has_gained): (Vec<i64>, bool) = (lows.to_vec(), false);
        for input in 0..lows.len() {
            let floor: i64 = self.floor(input);
            let (mut too_low, mut step): (i64, i64) = (floor - 1, 1);
            while let Some(least) = needed(&verdict, input).filter(|&least| least > too_low + 1) {
                lows[input] = least.saturating_sub(step).max(too_low.midpoint(least));
                match budget.turn(EFFORT, |budget| self.ask_at(&lows, budget))? {
                    Some(weaker @ Verdict::Witness(..)) => {
                        (verdict, step, has_gained) = (weaker, step.saturating_mul(2), true);
                    }
                    _ => too_low = lows[input],
                }
            }
            lows[input] = needed(&verdict, input).unwrap_or(floor);
        }
        self.loosening.note(has_gained);
        Ok(verdict)
    }
}

fn needed(verdict: &Verdict, input: usize) -> Option<i64> {
    let Verdict::Witness(_, bounds) = verdict else { return None };
    bounds.iter().find(|bound| bound.0 == input).map(|bound| bound.1)
}
