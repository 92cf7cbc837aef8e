//! A persistent map from atoms to truth values, 64 atoms to a word.
//!
//! This is the only file that uses `im`. It stores `Copy` elements only, and makes only calls that `imbl` has too.

use rustc_hash::FxBuildHasher;

use super::{Atom, Truth};

/// The vocabulary, and the atom's number divided by 64.
type Key = (u32, u32);

/// One bit an atom for "true", and one for "false".
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Word {
    pub is_true: u64,
    pub is_false: u64,
}

/// Words without a known atom are never stored, so equal structures are equal maps.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Store(im::HashMap<Key, Word, FxBuildHasher>);

fn locate(atom: Atom) -> (Key, u64) {
    ((atom.vocabulary, atom.index / 64), 1 << (atom.index % 64))
}

impl Word {
    fn get(self, bit: u64) -> Truth {
        Truth::from_evidence(self.is_true & bit != 0, self.is_false & bit != 0)
    }

    fn with(self, bit: u64, value: Truth) -> Self {
        let put = |bits: u64, on: bool| if on { bits | bit } else { bits & !bit };
        Self { is_true: put(self.is_true, value >= Truth::TRUE), is_false: put(self.is_false, value >= Truth::FALSE) }
    }
}

impl Store {
    pub fn get(&self, atom: Atom) -> Truth {
        let (key, bit) = locate(atom);
        self.word(key).get(bit)
    }

    /// Replaces each atom's value by `merge` of it and the given one. A run of neighbouring atoms costs one write.
    pub fn update(&mut self, values: impl IntoIterator<Item = (Atom, Truth)>, merge: impl Fn(Truth, Truth) -> Truth) {
        let mut values = values.into_iter().map(|(atom, value)| (locate(atom), value)).peekable();
        while let Some(&((key, _), _)) = values.peek() {
            let mut word = self.word(key);
            while let Some(((_, bit), value)) = values.next_if(|((next, _), _)| *next == key) {
                word = word.with(bit, merge(word.get(bit), value));
            }
            self.put(key, word);
        }
    }

    /// Applies a bitwise operation, which must keep unknown and unknown unknown, to all atoms at once.
    pub fn combine(&self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let mut result = self.clone();
        for &key in self.0.keys().chain(other.0.keys()) {
            let (a, b) = (self.word(key), other.word(key));
            let word = Word { is_true: operation(a.is_true, b.is_true), is_false: operation(a.is_false, b.is_false) };
            result.put(key, word);
        }
        result
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.0.iter().all(|(&key, a)| {
            let b = other.word(key);
            a.is_true & !b.is_true == 0 && a.is_false & !b.is_false == 0
        })
    }

    pub fn words(&self) -> impl Iterator<Item = Word> {
        self.0.values().copied()
    }

    /// The atoms that are not unknown, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, Truth)> + use<> {
        let mut words: Vec<(Key, Word)> = self.0.iter().map(|(&key, &word)| (key, word)).collect();
        words.sort_unstable_by_key(|&(key, _)| key);
        words.into_iter().flat_map(|((vocabulary, number), word)| {
            let mut left = word.is_true | word.is_false;
            std::iter::from_fn(move || {
                let offset = (left != 0).then(|| left.trailing_zeros())?;
                left &= left - 1;
                Some((Atom { vocabulary, index: number * 64 + offset }, word.get(1 << offset)))
            })
        })
    }

    fn word(&self, key: Key) -> Word {
        self.0.get(&key).copied().unwrap_or_default()
    }

    fn put(&mut self, key: Key, word: Word) {
        if word == self.word(key) {
            return;
        }
        if word == Word::default() {
            self.0.remove(&key);
        } else {
            self.0.insert(key, word);
        }
    }
}
