//! Optional work that is skipped while it does not pay.

/// After `GRACE + n` occasions without a success, the next `n / PATIENCE` are skipped. So the tries grow with the
/// logarithm of the occasions, and a success comes late by a fixed share of them.
#[derive(Clone, Default)]
pub(crate) struct Backoff<const PATIENCE: u32, const GRACE: u32 = 0> {
    fruitless: u32,
    skipped: u32,
}

impl<const PATIENCE: u32, const GRACE: u32> Backoff<PATIENCE, GRACE> {
    const MAX_PAUSE: u32 = 1 << 12;

    /// Counts an occasion.
    #[inline]
    pub fn is_due(&mut self) -> bool {
        let is_due: bool = self.skipped >= self.fruitless.saturating_sub(GRACE) / PATIENCE;
        self.skipped += u32::from(!is_due);
        is_due
    }

    /// Takes in the outcome of a try.
    pub fn note(&mut self, has_paid: bool) {
        let occasions: u32 = self.fruitless + std::mem::take(&mut self.skipped) + 1;
        self.fruitless = if has_paid { self.fruitless / 4 } else { occasions.min(Self::MAX_PAUSE * PATIENCE) };
    }
}
