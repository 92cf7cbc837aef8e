//! The values that an integer may take.

use std::sync::Arc;

use super::{
    Atom,
    symbols::{Symbols, Tuples},
};

/// No value is further from 0. The rest of 64 bits is room for negations and for the marks of other atoms.
pub(crate) const MAX_VALUE: i64 = i64::MAX - 7;

/// Ranges in ascending order, with gaps between them. There is at least one.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Domain(Vec<(i64, i64)>);

impl Domain {
    pub fn range(min: i64, max: i64) -> Self {
        Self(vec![(min, max)])
    }

    /// `None` if all the ranges are empty.
    pub fn of(ranges: impl Iterator<Item = (i64, i64)>) -> Option<Self> {
        let mut ranges: Vec<(i64, i64)> = ranges.filter(|(min, max)| min <= max).collect();
        ranges.sort_unstable();
        ranges.dedup_by(|later, earlier| {
            let touches: bool = later.0 <= earlier.1.saturating_add(1);
            earlier.1 = if touches { earlier.1.max(later.1) } else { earlier.1 };
            touches
        });
        (!ranges.is_empty()).then_some(Self(ranges))
    }

    /// That of the integer of an atom, or the widest if its vocabulary is gone.
    pub fn behind(atom: Atom) -> Arc<Self> {
        match Symbols::find(atom.vocabulary).and_then(|symbols| symbols.owner(atom.index)).as_deref().map(|s| &s.tuples)
        {
            Some(Tuples::Integer(domain)) => Arc::clone(domain),
            _ => Arc::new(Self::range(-MAX_VALUE, MAX_VALUE)),
        }
    }

    #[inline]
    pub fn min(&self) -> i64 {
        self.0[0].0
    }

    #[inline]
    pub fn max(&self) -> i64 {
        self.0[self.0.len() - 1].1
    }

    /// The least value of the integer, or of 1 minus it.
    pub fn floor(&self, is_positive: bool) -> i64 {
        if is_positive { self.min() } else { 1 - self.max() }
    }

    /// The values just before and just after each gap.
    pub fn gaps(&self) -> impl Iterator<Item = (i64, i64)> {
        self.0.windows(2).map(|pair| (pair[0].1, pair[1].0))
    }

    pub fn len(&self) -> u64 {
        self.0.iter().map(|&(min, max)| max.abs_diff(min) + 1).sum()
    }

    /// Moves a number that lies in a gap to the value above it.
    #[inline]
    pub fn round_up(&self, number: i64) -> i64 {
        self.gap_around(number).map_or(number, |gap| gap.1)
    }

    #[inline]
    pub fn round_down(&self, number: i64) -> i64 {
        self.gap_around(number).map_or(number, |gap| gap.0)
    }

    #[inline]
    fn gap_around(&self, number: i64) -> Option<(i64, i64)> {
        if self.0.len() == 1 {
            return None;
        }
        let after: usize = self.0.partition_point(|range| range.1 < number);
        Some((self.0.get(after.checked_sub(1)?)?.1, self.0.get(after)?.0)).filter(|gap| number < gap.1)
    }
}
