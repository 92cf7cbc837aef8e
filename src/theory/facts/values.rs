//! Numbers the values of facts.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::Value;

/// Integers below this are looked up by position. Most facts are over such, and hashing them misses the cache.
const SMALL: usize = 1 << 20;

/// Distinct values, in the order of their arrival.
#[derive(Clone, Debug, Default)]
pub struct Values {
    all: IndexSet<Value, FxBuildHasher>,
    /// By integer: its position plus 1, or 0 if that is not noted here.
    small: Vec<u32>,
}

impl Values {
    /// The position of the value, which is added if it is new.
    pub fn insert(&mut self, value: Value) -> u32 {
        let small = value.as_int().and_then(|number| usize::try_from(number).ok());
        let Some(number) = small.filter(|&number| number < SMALL) else { return self.all.insert_full(value).0 as u32 };
        self.small.resize(self.small.len().max(number + 1), 0);
        if self.small[number] == 0 {
            self.small[number] = self.all.insert_full(value).0 as u32 + 1;
        }
        self.small[number] - 1
    }

    pub fn all(&self) -> &IndexSet<Value, FxBuildHasher> {
        &self.all
    }
}
