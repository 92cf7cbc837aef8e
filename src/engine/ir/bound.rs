//! A lower bound of an integer, or of 1 minus an integer.

use std::ops::Not;

use super::Lit;

/// `lit >= least`. A negated integer counts as 1 minus the integer, as a negated Boolean does, so a true Boolean
/// literal is the bound 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bound {
    pub lit: Lit,
    pub least: i64,
}

impl Lit {
    #[inline]
    pub fn at_least(self, least: i64) -> Bound {
        Bound { lit: self, least }
    }

    #[inline]
    pub fn at_most(self, most: i64) -> Bound {
        (!self).at_least(1 - most)
    }
}

impl Not for Bound {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        self.lit.at_most(self.least - 1)
    }
}
