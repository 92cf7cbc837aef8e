//! How an atom can affect a module.

use std::{fmt, ops::BitOr};

/// The changes of an atom that can turn a non-model into a model. Join polarities with `|`.
///
/// For an integer, growing counts as turning true.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Polarity(u8);

impl Polarity {
    /// No change can help: the atom does not matter.
    pub const NONE: Self = Self(0);
    /// Only turning true can help: a model stays a model when the atom turns true.
    pub const POSITIVE: Self = Self(1);
    /// Only turning false can help: a model stays a model when the atom turns false.
    pub const NEGATIVE: Self = Self(2);
    /// Either change can help, which is always safe to declare.
    pub const BOTH: Self = Self(3);

    /// The polarity of an atom that helps only by having this value.
    pub fn towards(value: bool) -> Self {
        if value { Self::POSITIVE } else { Self::NEGATIVE }
    }

    /// The polarity under a complement.
    #[must_use]
    pub fn flipped(self) -> Self {
        Self((self.0 & 1) << 1 | self.0 >> 1)
    }

    /// Whether each change that can help under `other` can help under this polarity.
    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self | other == self
    }
}

impl BitOr for Polarity {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Debug for Polarity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["NONE", "POSITIVE", "NEGATIVE", "BOTH"][usize::from(self.0)])
    }
}
