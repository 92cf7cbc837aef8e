//! Carries limits into the reference reading, and errors out of it.
//!
//! `apply` is the paper's pure function, and a user's operator calls it on its operands, so it has no parameter for
//! either. They travel beside it, in a slot of the thread that is filled for the length of one call.

use std::cell::RefCell;

use crate::{engine::Budget, error::Error, structure::Conflict};

#[derive(Default)]
struct Supervision {
    budget: Option<Budget>,
    error: Option<Error>,
}

thread_local! {
    static CURRENT: RefCell<Option<Supervision>> = const { RefCell::new(None) };
}

/// Puts the enclosing supervision back, even if a module panics.
struct Enclosing(Option<Supervision>);

impl Drop for Enclosing {
    fn drop(&mut self) {
        CURRENT.set(self.0.take());
    }
}

/// Runs reference readings within a budget. If one of them aborts, their result is discarded.
pub(crate) fn supervise<T>(budget: Option<&Budget>, readings: impl FnOnce() -> T) -> Result<T, Error> {
    let _enclosing = Enclosing(CURRENT.replace(Some(Supervision { budget: budget.cloned(), error: None })));
    let result = readings();
    CURRENT.take().unwrap_or_default().error.map_or(Ok(result), Err)
}

/// Hands an error to the supervisor, if there is one. The conflict only serves to unwind.
pub(crate) fn abort(error: Error) -> Conflict {
    CURRENT.with_borrow_mut(|current| current.as_mut().map(|current| _ = current.error.get_or_insert(error)));
    Conflict
}

/// What is left of the supervisor's budget.
pub(crate) fn ambient_budget() -> Option<Budget> {
    CURRENT.with_borrow(|current| current.as_ref()?.budget.clone())
}

/// Charges the budget for one step of a long reading. Fails if the reading should be given up.
pub(crate) fn take_step(is_dead_end: bool) -> Result<(), Conflict> {
    CURRENT.with_borrow_mut(|current| {
        let Some(Supervision { budget, error }) = current else { return Ok(()) };
        if let Some(budget) = budget.as_mut().filter(|_| error.is_none()) {
            *error = budget.check().err();
            if is_dead_end {
                budget.spend_conflict();
            }
        }
        if error.is_some() { Err(Conflict) } else { Ok(()) }
    })
}
