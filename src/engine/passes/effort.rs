//! How much work a pass may do. It is counted in literals visited, so that results do not depend on the clock.

use crate::{engine::sat::Budget, error::Error};

const STEPS_PER_LITERAL: usize = 4000;
/// Beyond this, the allowance grows only by [`STEPS_PER_FURTHER_LITERAL`].
const GENEROUS_STEPS: usize = 60_000_000;
const STEPS_PER_FURTHER_LITERAL: usize = 50;
const STEPS_PER_CHECK: usize = 1 << 16;

pub(super) struct Effort<'a> {
    left: usize,
    unchecked: usize,
    budget: &'a Budget,
    stopped: Option<Error>,
}

impl<'a> Effort<'a> {
    pub fn new(literals: usize, budget: &'a Budget) -> Self {
        let generous = literals.saturating_mul(STEPS_PER_LITERAL).min(GENEROUS_STEPS);
        Self {
            left: generous.saturating_add(literals.saturating_mul(STEPS_PER_FURTHER_LITERAL)),
            unchecked: 0,
            budget,
            stopped: None,
        }
    }

    /// A limit that is reached uses up the effort.
    #[inline]
    pub fn spend(&mut self, steps: usize) {
        self.left = self.left.saturating_sub(steps);
        self.unchecked += steps;
        if self.unchecked >= STEPS_PER_CHECK {
            self.unchecked = 0;
            if let Err(error) = self.budget.check() {
                (self.left, self.stopped) = (0, Some(error));
            }
        }
    }

    /// Fails if a limit has cut the pass short.
    pub fn finish(self) -> Result<(), Error> {
        self.stopped.map_or(Ok(()), Err)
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
