//! Carries limits into the reference reading, and errors out of it.
//!
//! `apply` is the paper's pure function, and a user's operator calls it on its operands, so it has no parameter for
//! either. They travel beside it, in a slot of the thread that is filled for the length of each run of a propagator.

use std::cell::RefCell;

use crate::{engine::Budget, error::Error, structure::Conflict};

#[derive(Clone, Default)]
struct Supervision {
    budget: Option<Budget>,
    error: Option<Error>,
}

thread_local! {
    static CURRENT: RefCell<Option<Box<Supervision>>> = const { RefCell::new(None) };
}

/// Puts the enclosing supervision back, even if a module panics.
struct Enclosing(Option<Box<Supervision>>);

impl Drop for Enclosing {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}

/// Keeps its supervision between runs, so that a run costs no allocation.
#[derive(Clone, Default)]
pub(super) struct Supervisor(Option<Box<Supervision>>);

impl Supervisor {
    pub fn run<T>(&mut self, budget: Option<&Budget>, readings: impl FnOnce() -> T) -> Result<T, Error> {
        let mut supervision = self.0.take().unwrap_or_default();
        match (&mut supervision.budget, budget) {
            (Some(own), Some(budget)) => own.copy_from(budget),
            (own, _) => *own = budget.cloned(),
        }
        let _enclosing = Enclosing(CURRENT.replace(Some(supervision)));
        let result = readings();
        self.0 = CURRENT.take();
        self.0.as_mut().and_then(|supervision| supervision.error.take()).map_or(Ok(result), Err)
    }

    /// What the last run has left of its budget.
    pub fn budget(&self) -> Option<&Budget> {
        self.0.as_ref()?.budget.as_ref()
    }
}

/// Runs reference readings within a budget. If one of them aborts, their result is discarded.
pub(crate) fn supervise<T>(budget: Option<&Budget>, readings: impl FnOnce() -> T) -> Result<T, Error> {
    Supervisor::default().run(budget, readings)
}

/// Hands an error to the supervisor, if there is one. The conflict only serves to unwind.
pub(crate) fn abort(error: Error) -> Conflict {
    CURRENT.with_borrow_mut(|current| current.as_mut().map(|current| _ = current.error.get_or_insert(error)));
    Conflict
}

pub(super) fn has_aborted() -> bool {
    CURRENT.with_borrow(|current| current.as_ref().is_some_and(|current| current.error.is_some()))
}

/// What is left of the supervisor's budget.
pub(crate) fn ambient_budget() -> Option<Budget> {
    CURRENT.with_borrow(|current| current.as_ref()?.budget.clone())
}

/// Charges the budget for one step of a long reading. Fails if the reading should be given up.
pub(crate) fn take_step(is_dead_end: bool) -> Result<(), Conflict> {
    CURRENT.with_borrow_mut(|current| {
        let Some(Supervision { budget, error }) = current.as_deref_mut() else { return Ok(()) };
        if let Some(budget) = budget.as_mut().filter(|_| error.is_none()) {
            *error = budget.check().err();
            if is_dead_end {
                budget.spend_conflict();
            }
        }
        if error.is_some() { Err(Conflict) } else { Ok(()) }
    })
}
