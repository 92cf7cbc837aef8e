//! Numbers the distinct names of a file, in the order in which they come.

use std::hash::BuildHasher;

use hashbrown::{HashTable, hash_table::Entry};
use rustc_hash::FxBuildHasher;

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    text: String,
    ends: Vec<usize>,
    table: HashTable<u32>,
}

fn slice<'a>(text: &'a str, ends: &[usize], index: u32) -> &'a str {
    let index = index as usize;
    &text[index.checked_sub(1).map_or(0, |before| ends[before])..ends[index]]
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: u32) -> &str {
        slice(&self.text, &self.ends, index)
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.table.find(FxBuildHasher.hash_one(name), |&index| self.get(index) == name).copied()
    }

    /// The name's number, which is the next free one if the name is new.
    pub fn intern(&mut self, name: &str) -> u32 {
        let Self { text, ends, table } = self;
        let known = |&index: &u32| slice(text, ends, index);
        let rehash = |index: &u32| FxBuildHasher.hash_one(known(index));
        match table.entry(FxBuildHasher.hash_one(name), |index| known(index) == name, rehash) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                let index = *entry.insert(ends.len() as u32).get();
                text.push_str(name);
                ends.push(text.len());
                index
            }
        }
    }
}
