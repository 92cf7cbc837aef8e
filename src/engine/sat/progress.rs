//! What another thread can see of a search.

use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicU64, Ordering},
};

use crate::structure::Number;

/// Lets another thread watch a search. Clones share what they show.
#[derive(Clone, Debug, Default)]
pub struct Progress(pub(super) Arc<Shared>);

#[derive(Debug, Default)]
pub(super) struct Shared {
    pub conflicts: AtomicU64,
    bounds: Mutex<Option<(Vec<Number>, Vec<Number>)>>,
}

impl Progress {
    /// A count of zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// The conflicts so far of all searches that hold this handle, over all nesting levels and threads.
    pub fn conflicts(&self) -> u64 {
        self.0.conflicts.load(Ordering::Relaxed)
    }

    /// Of the latest optimisation that has found a model: the best value so far, and one that no model betters. Both are
    /// sum by sum, as in [`Solution::value`](crate::Solution::value).
    pub fn bounds(&self) -> Option<(Vec<Number>, Vec<Number>)> {
        self.0.bounds.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn show_bounds(&self, best: Vec<Number>, bound: Vec<Number>) {
        *self.0.bounds.lock().unwrap_or_else(PoisonError::into_inner) = Some((best, bound));
    }
}
