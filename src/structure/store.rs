//! A persistent map from atoms to truth values, 64 atoms to a word, and from integers to their bounds.
//!
//! This is the only file that uses `im`. It stores `Copy` elements only, and makes only calls that `imbl` has too.

use std::{borrow::Cow, sync::Arc};

use rustc_hash::FxBuildHasher;

use super::{Atom, Domain, Truth, interval::Interval};

/// The vocabulary, and the atom's number divided by 64.
type Key = (u32, u32);

/// One bit an atom for "true", and one for "false".
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Word {
    pub is_true: u64,
    pub is_false: u64,
}

/// A model of a long ladder: so many atoms from `first` on, false up to `turn` and true from there.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub first: Atom,
    pub len: u32,
    pub turn: u32,
}

/// Words without a known atom and integers without a bound are never stored, so equal structures are equal maps.
#[derive(Clone, Default)]
pub(super) struct Store {
    words: im::HashMap<Key, Word, FxBuildHasher>,
    intervals: Option<im::HashMap<Atom, Interval, FxBuildHasher>>,
    /// Sorted. Reading one atom leaves them as they are; all else [spells them out](Self::spelt_out).
    stretches: Option<Arc<[Stretch]>>,
}

#[inline]
fn locate(atom: Atom) -> (Key, u64) {
    ((atom.vocabulary, atom.index / 64), 1 << (atom.index % 64))
}

impl Word {
    #[inline]
    fn get(self, bit: u64) -> Truth {
        Truth::from_evidence(self.is_true & bit != 0, self.is_false & bit != 0)
    }

    #[inline]
    fn with(self, bit: u64, value: Truth) -> Self {
        let put = |bits: u64, on: bool| if on { bits | bit } else { bits & !bit };
        Self { is_true: put(self.is_true, value >= Truth::TRUE), is_false: put(self.is_false, value >= Truth::FALSE) }
    }
}

impl Store {
    pub fn get(&self, atom: Atom) -> Truth {
        if !atom.is_plain() {
            return self.interval(atom).map_or(Truth::UNKNOWN, |interval| interval.value(atom));
        }
        if let Some(stretch) = self.stretch(atom) {
            return (atom.index - stretch.first.index >= stretch.turn).into();
        }
        let (key, bit) = locate(atom);
        self.word(key).get(bit).lub(Truth::from_evidence(atom.is_constant(), false))
    }

    pub fn interval(&self, atom: Atom) -> Option<Interval> {
        self.intervals.as_ref()?.get(&atom.integer()).copied()
    }

    pub fn stretch(&self, atom: Atom) -> Option<Stretch> {
        let stretches: &[Stretch] = self.stretches.as_deref()?;
        let stretch: Stretch = stretches[stretches.partition_point(|stretch| stretch.first <= atom).checked_sub(1)?];
        (atom < stretch.first.later(stretch.len)).then_some(stretch)
    }

    /// They must be sorted, and agree with what is stored.
    pub fn add_stretches(&mut self, stretches: Vec<Stretch>) {
        *self = self.spelt_out().into_owned();
        self.stretches = (!stretches.is_empty()).then(|| stretches.into());
    }

    /// Replaces each atom's value by `merge` of it and the given one. A run of neighbouring atoms costs one write.
    pub fn update(&mut self, values: impl IntoIterator<Item = (Atom, Truth)>, merge: impl Fn(Truth, Truth) -> Truth) {
        if self.stretches.is_some() {
            *self = self.spelt_out().into_owned();
        }
        let mut values = values.into_iter().peekable();
        while let Some((atom, value)) = values.next() {
            if atom.is_integer() {
                continue;
            } else if !atom.is_plain() {
                let domain: Arc<Domain> = Domain::behind(atom);
                let old: Interval = self.interval(atom).unwrap_or_else(|| Interval::all(&domain));
                self.put_interval(atom, Some(old.with(atom, merge(old.value(atom), value), &domain)));
                continue;
            }
            let (key, bit) = locate(atom);
            let value: Truth = merge(self.word(key).get(bit), value);
            // The constant is stored only to make a structure inconsistent.
            let value: Truth = if atom.is_constant() {
                Truth::from_evidence(value >= Truth::FALSE, value >= Truth::FALSE)
            } else {
                value
            };
            let mut word: Word = self.word(key).with(bit, value);
            let is_near = |(next, _): &(Atom, Truth)| next.is_plain() && !next.is_constant() && locate(*next).0 == key;
            while let Some((next, value)) = values.next_if(is_near) {
                word = word.with(locate(next).1, merge(word.get(locate(next).1), value));
            }
            self.put(key, word);
        }
    }

    pub fn put_interval(&mut self, atom: Atom, interval: Option<Interval>) {
        let intervals = self.intervals.get_or_insert_default();
        match interval.filter(|interval| !interval.is_all()) {
            Some(interval) => intervals.insert(atom.integer(), interval),
            None => intervals.remove(&atom.integer()),
        };
        self.intervals.take_if(|intervals| intervals.is_empty());
    }

    /// The same values, without stretches. The methods below are for such a store.
    pub fn spelt_out(&self) -> Cow<'_, Self> {
        let Some(stretches) = &self.stretches else { return Cow::Borrowed(self) };
        let mut store = Self { stretches: None, ..self.clone() };
        for &Stretch { first, len, turn } in stretches.iter() {
            store.update((0..len).map(|step| (first.later(step), (step >= turn).into())), Truth::lub);
        }
        Cow::Owned(store)
    }

    /// All that either knows, or only what both do.
    pub fn combine(&self, other: &Self, is_union: bool) -> Self {
        let (mut result, operation) = (self.clone(), |a: u64, b: u64| if is_union { a | b } else { a & b });
        for &key in self.words.keys().chain(other.words.keys()) {
            let (a, b) = (self.word(key), other.word(key));
            let word = Word { is_true: operation(a.is_true, b.is_true), is_false: operation(a.is_false, b.is_false) };
            result.put(key, word);
        }
        for (atom, _) in self.intervals().chain(other.intervals()) {
            let combined: Option<Interval> = match (self.interval(atom), other.interval(atom)) {
                (Some(a), Some(b)) => Some(if is_union { a.lub(b) } else { a.glb(b) }),
                (a, b) => a.or(b).filter(|_| is_union),
            };
            result.put_interval(atom, combined);
        }
        result
    }

    pub fn is_within(&self, other: &Self) -> bool {
        let has_word = |(&key, a): (&Key, &Word)| {
            let b = other.word(key);
            a.is_true & !b.is_true == 0 && a.is_false & !b.is_false == 0
        };
        let has_interval = |(atom, own): (Atom, Interval)| other.interval(atom).is_some_and(|its| its.lub(own) == its);
        self.words.iter().all(has_word) && self.intervals().all(has_interval)
    }

    pub fn is_equal(&self, other: &Self) -> bool {
        self.words == other.words && self.intervals == other.intervals
    }

    pub fn is_consistent(&self) -> bool {
        self.words.values().all(|word| word.is_true & word.is_false == 0)
            && self.intervals().all(|(_, interval)| interval.low <= interval.high)
    }

    fn intervals(&self) -> impl Iterator<Item = (Atom, Interval)> {
        self.intervals.iter().flatten().map(|(&atom, &interval)| (atom, interval))
    }

    /// The atoms that are not unknown, in order. Of an integer, just the strongest bounds.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, Truth)> + use<> {
        let mut bounds: Vec<(Atom, Truth)> =
            self.intervals().flat_map(|(atom, interval)| interval.ends(atom)).collect();
        bounds.sort_unstable_by_key(|bound| bound.0);
        let (mut bounds, mut plain) = (bounds.into_iter().peekable(), self.plain().peekable());
        std::iter::from_fn(move || {
            bounds.next_if(|bound| plain.peek().is_none_or(|next| bound.0 < next.0)).or_else(|| plain.next())
        })
    }

    fn plain(&self) -> impl Iterator<Item = (Atom, Truth)> + use<> {
        let mut words: Vec<(Key, Word)> = self.words.iter().map(|(&key, &word)| (key, word)).collect();
        words.sort_unstable_by_key(|&(key, _)| key);
        words.into_iter().flat_map(|((vocabulary, number), word)| {
            let mut left = word.is_true | word.is_false;
            std::iter::from_fn(move || {
                let offset = (left != 0).then(|| left.trailing_zeros())?;
                left &= left - 1;
                Some((Atom::plain(vocabulary, number * 64 + offset), word.get(1 << offset)))
            })
        })
    }

    fn word(&self, key: Key) -> Word {
        self.words.get(&key).copied().unwrap_or_default()
    }

    fn put(&mut self, key: Key, word: Word) {
        if word == self.word(key) {
            return;
        }
        if word == Word::default() {
            self.words.remove(&key);
        } else {
            self.words.insert(key, word);
        }
    }
}
