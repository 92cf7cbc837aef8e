//! Numbers the values of facts.

use rustc_hash::FxHashMap;

use crate::Value;

/// Integers below this are looked up by position. Most facts are over such, and hashing them misses the cache.
const SMALL: usize = 1 << 20;

/// Distinct values, in the order of their arrival.
#[derive(Clone, Debug, Default)]
pub struct Values {
    all: Vec<Value>,
    others: FxHashMap<Value, u32>,
    /// By integer: its position plus 1, or 0 if that is not noted here.
    small: Vec<u32>,
}

impl Values {
    /// The position of the value, which is added if it is new.
    pub fn insert(&mut self, value: Value) -> u32 {
        let small = value.as_int().and_then(|number| usize::try_from(number).ok());
        let Some(number) = small.filter(|&number| number < SMALL) else {
            return *self.others.entry(value).or_insert_with_key(|value| {
                self.all.push(value.clone());
                self.all.len() as u32 - 1
            });
        };
        self.small.resize(self.small.len().max(number + 1), 0);
        if self.small[number] == 0 {
            self.all.push(value);
            self.small[number] = self.all.len() as u32;
        }
        self.small[number] - 1
    }

    pub fn all(&self) -> &[Value] {
        &self.all
    }
}
