//! How long a search waits before each kind of upkeep.

/// A private setting. Tests run both: small inputs reach little of the code on the shipped schedule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Schedule {
    #[default]
    Shipped,
    Short,
}

impl Schedule {
    pub fn pick<T>(self, shipped: T, short: T) -> T {
        if self == Self::Shipped { shipped } else { short }
    }

    /// An interval, given in the conflicts of the shipped schedule.
    pub fn conflicts(self, shipped: u64) -> u64 {
        self.pick(shipped, shipped / 100)
    }
}
