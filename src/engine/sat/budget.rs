//! Limits on a search. One budget is handed down through all nesting levels.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use super::Progress;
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

/// Shares a flag that something else raises, such as a signal handler.
impl From<Arc<AtomicBool>> for Interrupt {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}

/// How many polls share one look at the clock.
const CLOCK_PERIOD: u32 = 32;

/// How much work of lowering or compiling does.
const STEPS_PER_CHECK: usize = 1 << 16;

#[derive(Clone, Debug)]
pub(crate) struct Budget {
    interrupt: Interrupt,
    deadline: Option<Instant>,
    /// Raised when another thread has the answer.
    is_over: Option<Interrupt>,
    progress: Option<Progress>,
    conflicts_left: u64,
    conflicts_spent: u64,
    polls: u32,
    steps: usize,
}

impl Budget {
    pub fn new(interrupt: Interrupt, deadline: Option<Instant>, conflicts: Option<u64>) -> Self {
        let conflicts_left = conflicts.unwrap_or(u64::MAX);
        Self {
            interrupt,
            deadline,
            is_over: None,
            progress: None,
            conflicts_left,
            conflicts_spent: 0,
            polls: 0,
            steps: 0,
        }
    }

    pub fn unlimited() -> Self {
        Self::new(Interrupt::new(), None, None)
    }

    /// For work that cannot be resumed: this budget with a later deadline, and without a limit on conflicts.
    pub fn with_grace(&self, grace: Duration) -> Self {
        let deadline: Option<Instant> = self.deadline.and_then(|deadline| deadline.checked_add(grace));
        Self { deadline, conflicts_left: u64::MAX, ..self.clone() }
    }

    /// For work whose conflicts do not count.
    pub fn aside(&self) -> Self {
        Self { conflicts_left: u64::MAX, progress: None, ..self.clone() }
    }

    pub fn reporting_to(self, progress: Option<Progress>) -> Self {
        Self { progress, ..self }
    }

    pub fn progress(&self) -> Option<&Progress> {
        self.progress.as_ref()
    }

    /// This budget, cut down to some time and some conflicts. [`charge`](Self::charge) books what that one spends.
    pub fn part(&self, time: Duration, conflicts: u64) -> Self {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        Self { deadline, conflicts_left: self.conflicts_left.min(conflicts), conflicts_spent: 0, ..self.clone() }
    }

    /// Gives `work` a turn of so many conflicts. `None` if the turn has ended, but this budget has not.
    pub fn turn<T>(
        &mut self,
        conflicts: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let mut turn: Self = self.part(Duration::MAX, conflicts);
        let outcome: Result<T, Error> = work(&mut turn);
        self.charge(&turn);
        match outcome {
            // One thread may use up its share before the others do.
            Err(Error::Stopped(Limit::Conflicts)) if conflicts < u64::MAX => self.check().map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    /// The part of one thread among several, which also ends when `is_over` is raised.
    pub fn share(&self, threads: usize, is_over: &Interrupt) -> Self {
        Self {
            is_over: Some(is_over.clone()),
            ..self.part(Duration::MAX, self.conflicts_left.div_ceil(threads as u64))
        }
    }

    /// Like `clone_from`, but leaves the handles alone if they are the same: all threads share their counts.
    pub fn copy_from(&mut self, other: &Self) {
        let handles = |budget: &Self| {
            let (is_over, progress) = (budget.is_over.as_ref(), budget.progress.as_ref());
            (Arc::as_ptr(&budget.interrupt.0), is_over.map(|i| Arc::as_ptr(&i.0)), progress.map(|p| Arc::as_ptr(&p.0)))
        };
        if handles(self) != handles(other) {
            *self = other.clone();
        }
        (self.deadline, self.conflicts_left) = (other.deadline, other.conflicts_left);
    }

    pub fn charge(&mut self, part: &Self) {
        self.conflicts_left = self.conflicts_left.saturating_sub(part.conflicts_spent);
        self.conflicts_spent += part.conflicts_spent;
    }

    /// The conflicts so far.
    pub fn spent(&self) -> u64 {
        self.conflicts_spent
    }

    pub fn spend_conflict(&mut self) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
        self.conflicts_spent += 1;
        if let Some(progress) = &self.progress {
            progress.0.conflicts.fetch_add(1, Ordering::Relaxed);
        }
    }

    /// Counts work that would be lost. A small job always runs to its end.
    #[inline]
    pub fn step(&mut self, steps: usize) -> Result<(), Error> {
        self.steps += steps;
        if self.steps < STEPS_PER_CHECK {
            return Ok(());
        }
        self.steps = 0;
        self.check()
    }

    /// Cheap enough for every decision.
    pub fn poll(&mut self) -> Result<(), Error> {
        let due = self.polls == 0;
        self.polls = (self.polls + 1) % CLOCK_PERIOD;
        if due || self.conflicts_left == 0 || self.interrupt.is_raised() { self.check() } else { Ok(()) }
    }

    /// Like [`poll`](Self::poll), but always looks at the clock: for use before work of unknown length.
    pub fn check(&self) -> Result<(), Error> {
        let limit = if self.interrupt.is_raised() || self.is_over.as_ref().is_some_and(Interrupt::is_raised) {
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
