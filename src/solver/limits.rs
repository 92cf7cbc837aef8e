//! How long a search may run.

use std::time::{Duration, Instant};

use crate::{
    engine::{Budget, Interrupt, Progress},
    error::Error,
    propagator::ambient_budget,
};

/// Bounds on a search, over all its nesting levels. A search that reaches one ends with
/// [`Error::Stopped`](crate::Error::Stopped), and can be asked again.
///
/// Time and conflicts count afresh for each call of the solver; a whole enumeration is one call.
///
/// ```
/// use modsys::{ConflictDriven, Error, Interrupt, Limit, Limits, Module};
/// let interrupt = Interrupt::new();
/// let mut search = ConflictDriven::new().limits(Limits::new().interrupt(&interrupt)).start(&Module::top())?;
/// interrupt.raise();
/// assert_eq!(search.solve(), Err(Error::Stopped(Limit::Interrupt)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Limits {
    time: Option<Duration>,
    conflicts: Option<u64>,
    interrupt: Interrupt,
    progress: Option<Progress>,
    /// What is left to the search that this one runs within.
    enclosing: Option<Budget>,
}

impl Limits {
    /// No bounds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops after this much wall-clock time.
    #[must_use]
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Stops after this many conflicts.
    #[must_use]
    pub fn conflicts(self, conflicts: u64) -> Self {
        Self { conflicts: Some(conflicts), ..self }
    }

    /// Stops when this handle, or a clone of it, is raised.
    #[must_use]
    pub fn interrupt(self, interrupt: &Interrupt) -> Self {
        Self { interrupt: interrupt.clone(), ..self }
    }

    /// Counts the conflicts in this handle, for another thread to watch.
    #[must_use]
    pub fn progress(self, progress: &Progress) -> Self {
        Self { progress: Some(progress.clone()), ..self }
    }

    /// Starts the clock, for a [`Solver`](super::Solver) of your own. The function fails once the time has passed or
    /// the interrupt is raised.
    pub fn timer(&self) -> impl Fn() -> Result<(), Error> + Send + Sync + use<> {
        let budget = self.start();
        move || budget.check()
    }

    /// Those of the search that is running a propagator on this thread.
    pub(super) fn enclosing() -> Self {
        Self { enclosing: ambient_budget(), ..Self::default() }
    }

    pub(crate) fn start(&self) -> Budget {
        if let Some(enclosing) = &self.enclosing {
            return enclosing.clone();
        }
        let deadline = self.time.and_then(|time| Instant::now().checked_add(time));
        Budget::new(self.interrupt.clone(), deadline, self.conflicts).reporting_to(self.progress.clone())
    }
}
