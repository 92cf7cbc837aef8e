//! The four truth values.

use std::{cmp::Ordering, fmt, ops::Not};

bitflags::bitflags! {
    /// The set of classical values that an atom has been given.
    #[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
    struct Evidence: u8 {
        const FOR = 1;
        const AGAINST = 2;
    }
}

/// Unknown, true, false or inconsistent. `<=` is the precision order, in which true and false are incomparable.
///
/// ```
/// use modsys::Truth;
/// assert!(Truth::UNKNOWN < Truth::TRUE);
/// assert_eq!(Truth::TRUE.lub(Truth::FALSE), Truth::INCONSISTENT);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Truth(Evidence);

impl Truth {
    /// The least precise value.
    pub const UNKNOWN: Self = Self(Evidence::empty());
    /// Known to hold.
    pub const TRUE: Self = Self(Evidence::FOR);
    /// Known not to hold.
    pub const FALSE: Self = Self(Evidence::AGAINST);
    /// Both true and false: the most precise value.
    pub const INCONSISTENT: Self = Self(Evidence::all());

    /// The least upper bound in the precision order: all that either value says.
    #[must_use]
    pub fn lub(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The greatest lower bound in the precision order: what both values say.
    #[must_use]
    pub fn glb(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// The classical value, if this is true or false.
    pub fn to_bool(self) -> Option<bool> {
        match self {
            Self::TRUE => Some(true),
            Self::FALSE => Some(false),
            _ => None,
        }
    }

    pub(crate) fn from_evidence(is_true: bool, is_false: bool) -> Self {
        let mut evidence = Evidence::empty();
        evidence.set(Evidence::FOR, is_true);
        evidence.set(Evidence::AGAINST, is_false);
        Self(evidence)
    }
}

impl From<bool> for Truth {
    fn from(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }
}

/// Swaps true and false, and keeps the other two.
impl Not for Truth {
    type Output = Self;

    fn not(self) -> Self {
        Self::from_evidence(self >= Self::FALSE, self >= Self::TRUE)
    }
}

impl PartialOrd for Truth {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        order_from(other.0.contains(self.0), self.0.contains(other.0))
    }
}

pub(super) fn order_from(at_most: bool, at_least: bool) -> Option<Ordering> {
    match (at_most, at_least) {
        (true, true) => Some(Ordering::Equal),
        (true, false) => Some(Ordering::Less),
        (false, true) => Some(Ordering::Greater),
        (false, false) => None,
    }
}

impl fmt::Display for Truth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match *self {
            Self::UNKNOWN => "unknown",
            Self::TRUE => "true",
            Self::FALSE => "false",
            _ => "inconsistent",
        })
    }
}

impl fmt::Debug for Truth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
