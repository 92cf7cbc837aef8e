//! Lets long work look at its limits now and then.

use crate::Error;

/// How many steps pass between two looks.
pub const PERIOD: u32 = 1 << 12;

/// Fails once the work should stop.
pub type Check<'a> = &'a dyn Fn() -> Result<(), Error>;

#[derive(Clone, Copy)]
pub struct Pulse<'a> {
    check: Check<'a>,
    countdown: u32,
}

impl<'a> Pulse<'a> {
    pub fn new(check: Check<'a>) -> Self {
        Self { check, countdown: PERIOD }
    }

    /// Counts one step.
    #[inline]
    pub fn beat(&mut self) -> Result<(), Error> {
        self.countdown -= 1;
        if self.countdown > 0 {
            return Ok(());
        }
        self.countdown = PERIOD;
        (self.check)()
    }
}
