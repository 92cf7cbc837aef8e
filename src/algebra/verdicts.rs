//! What a checker has said of the structures that it has seen.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::structure::{Atom, Polarity};

/// Past this, the memory of one checker starts anew.
const MAX_BYTES: usize = 32 << 20;
const BYTES_PER_ENTRY: usize = 96;

#[derive(Clone)]
pub(super) struct Verdict {
    pub is_model: bool,
    /// The atoms that the test has read, unless it has read all.
    pub reads: Option<Arc<[(Atom, Polarity)]>>,
}

#[derive(Default)]
pub(super) struct Verdicts(Mutex<Known>);

#[derive(Default)]
struct Known {
    /// By the values of the scope, a bit each, and a word for each integer.
    verdicts: FxHashMap<Vec<u64>, Verdict>,
    bytes: usize,
}

impl Verdicts {
    pub fn get(&self, values: &[u64]) -> Option<Verdict> {
        self.lock().verdicts.get(values).cloned()
    }

    pub fn insert(&self, values: Vec<u64>, verdict: Verdict) {
        let mut known: MutexGuard<'_, Known> = self.lock();
        if known.bytes > MAX_BYTES {
            *known = Known::default();
        }
        known.bytes += BYTES_PER_ENTRY + size_of_val(&*values) + verdict.reads.as_deref().map_or(0, size_of_val);
        known.verdicts.insert(values, verdict);
    }

    fn lock(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
