//! Limits on a search. One budget is handed down through all nesting levels.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::Instant,
};

use crate::error::{Error, Limit};

/// Stops a search from another thread or a signal handler. Clones share one flag.
///
/// The flag stays raised, and stops every later search too, until it is [`reset`](Self::reset).
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A handle whose flag is down.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks the searches that hold this handle to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets searches run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How many polls share one look at the clock.
const CLOCK_PERIOD: u32 = 32;

#[derive(Clone, Debug)]
pub(crate) struct Budget {
    interrupt: Interrupt,
    deadline: Option<Instant>,
    conflicts_left: u64,
    polls: u32,
}

impl Budget {
    pub fn new(interrupt: Interrupt, deadline: Option<Instant>, conflicts: Option<u64>) -> Self {
        Self { interrupt, deadline, conflicts_left: conflicts.unwrap_or(u64::MAX), polls: 0 }
    }

    pub fn spend_conflict(&mut self) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
    }

    /// Cheap enough for every decision.
    pub fn poll(&mut self) -> Result<(), Error> {
        let due = self.polls == 0;
        self.polls = (self.polls + 1) % CLOCK_PERIOD;
        if due || self.conflicts_left == 0 || self.interrupt.is_raised() { self.check() } else { Ok(()) }
    }

    /// Like [`poll`](Self::poll), but always looks at the clock: for use before work of unknown length.
    pub fn check(&self) -> Result<(), Error> {
        let limit = if self.interrupt.is_raised() {
            Limit::Interrupt
        } else if self.conflicts_left == 0 {
            Limit::Conflicts
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Limit::Time
        } else {
            return Ok(());
        };
        Err(Error::Stopped(limit))
    }
}
