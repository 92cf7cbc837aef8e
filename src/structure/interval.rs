//! What a structure knows of an integer.

use super::{Atom, Domain, Truth};

/// Ends that cross are inconsistent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Interval {
    /// The greatest `n` for which `x <= n` is false, or one less than the domain; and the next value.
    below: i64,
    pub low: i64,
    pub high: i64,
    /// The ends of the domain.
    min: i64,
    max: i64,
}

impl Interval {
    pub fn all(domain: &Domain) -> Self {
        Self { below: domain.min() - 1, low: domain.min(), high: domain.max(), min: domain.min(), max: domain.max() }
    }

    pub fn is_all(self) -> bool {
        (self.low, self.high) == (self.min, self.max)
    }

    /// The value of a bound. The whole integer counts as true once it is fixed.
    pub fn value(self, atom: Atom) -> Truth {
        match atom.bound() {
            Some(bound) => Truth::from_evidence(self.high <= bound, self.low > bound),
            None => Truth::from_evidence(self.low >= self.high, self.low > self.high),
        }
    }

    /// The nearest interval in which a bound has this value.
    pub fn with(mut self, atom: Atom, value: Truth, domain: &Domain) -> Self {
        let Some(bound) = atom.bound() else { return self };
        let next: i64 = domain.round_up(bound + 1);
        self.high = if value >= Truth::TRUE { self.high.min(bound) } else { self.high.max(next) };
        self.low = if value >= Truth::FALSE { self.low.max(next) } else { self.low.min(bound) };
        Self { below: domain.round_down(self.low - 1), ..self }
    }

    pub fn lub(self, other: Self) -> Self {
        Self { high: self.high.min(other.high), ..if self.low > other.low { self } else { other } }
    }

    pub fn glb(self, other: Self) -> Self {
        Self { high: self.high.max(other.high), ..if self.low < other.low { self } else { other } }
    }

    /// The strongest bounds, which imply all others.
    pub fn ends(self, integer: Atom) -> Vec<(Atom, Truth)> {
        let mut bounds: Vec<i64> = [(self.low > self.min, self.below), (self.high < self.max, self.high)]
            .into_iter()
            .filter_map(|(is_news, bound)| is_news.then_some(bound))
            .collect();
        bounds.sort_unstable();
        bounds.dedup();
        bounds.into_iter().map(|bound| (integer.up_to(bound), self.value(integer.up_to(bound)))).collect()
    }
}
