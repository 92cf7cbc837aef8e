//! Shrinks a reason by testing subsets of it, for as long as that has been paying.

use crate::engine::Lit;

/// Tests granted for each reason, and for each literal that goes.
const ALLOWANCE: u32 = 1;
const REWARD: u32 = 2;
const MAX_CREDIT: u32 = 200;
/// Starting on less would spend the credit on the large chunks alone, which rarely go.
const MIN_CREDIT: u32 = 16;

pub(super) struct Shrinker {
    credit: u32,
    candidate: Vec<Lit>,
}

impl Shrinker {
    pub fn new() -> Self {
        Self { credit: MAX_CREDIT, candidate: Vec::new() }
    }

    /// Drops ever smaller chunks of `reason`, last ones first, while `suffices` accepts the rest. On acceptance,
    /// `suffices` may remove more literals from its argument.
    pub fn shrink(&mut self, reason: &mut Vec<Lit>, mut suffices: impl FnMut(&mut Vec<Lit>) -> bool) {
        self.credit = (self.credit + ALLOWANCE).min(MAX_CREDIT);
        if self.credit < MIN_CREDIT {
            return;
        }
        let mut chunk = reason.len();
        while chunk > 1 {
            chunk = chunk.min(reason.len()).div_ceil(2).max(1);
            let mut end = reason.len();
            while end > 0 && self.credit > 0 {
                self.credit -= 1;
                let start = end.saturating_sub(chunk);
                self.candidate.clear();
                self.candidate.extend(reason[..start].iter().chain(&reason[end..]));
                if suffices(&mut self.candidate) {
                    let gain = (reason.len() - self.candidate.len()) as u32;
                    self.credit = self.credit.saturating_add(REWARD.saturating_mul(gain)).min(MAX_CREDIT);
                    std::mem::swap(reason, &mut self.candidate);
                }
                end = start.min(reason.len());
            }
        }
    }
}
