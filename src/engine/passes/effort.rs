//! How much work a rewrite may do. It is counted in literals visited, so that results do not depend on the clock.

use crate::engine::Budget;

const STEPS_PER_LITERAL: usize = 4000;
/// Beyond this, the allowance grows only by [`STEPS_PER_FURTHER_LITERAL`].
const GENEROUS_STEPS: usize = 60_000_000;
const STEPS_PER_FURTHER_LITERAL: usize = 50;
const STEPS_PER_CHECK: usize = 1 << 16;

pub(super) struct Effort<'a> {
    left: usize,
    unchecked: usize,
    budget: &'a Budget,
}

impl<'a> Effort<'a> {
    pub fn new(literals: usize, budget: &'a Budget) -> Self {
        let generous = literals.saturating_mul(STEPS_PER_LITERAL).min(GENEROUS_STEPS);
        Self { left: generous.saturating_add(literals.saturating_mul(STEPS_PER_FURTHER_LITERAL)), unchecked: 0, budget }
    }

    /// A limit that is reached uses up the effort; the search that follows reports it.
    #[inline]
    pub fn spend(&mut self, steps: usize) {
        self.left = self.left.saturating_sub(steps);
        self.unchecked += steps;
        if self.unchecked >= STEPS_PER_CHECK {
            self.unchecked = 0;
            if self.budget.check().is_err() {
                self.left = 0;
            }
        }
    }

    #[cfg(test)]
    pub fn leave(&mut self, steps: usize) {
        self.left = steps;
    }

    #[inline]
    pub fn is_spent(&self) -> bool {
        self.left == 0
    }
}
