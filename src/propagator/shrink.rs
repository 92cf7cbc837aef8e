//! Shrinks a reason by testing subsets of it, for as long as that has been paying.

use crate::{engine::Lit, error::Error};

/// Tests granted for each reason, and for each literal that goes.
const ALLOWANCE: u32 = 1;
const REWARD: u32 = 2;
const MAX_CREDIT: u32 = 200;
/// Starting on less would spend the credit on the large chunks alone, which rarely go.
const MIN_CREDIT: u32 = 16;

#[derive(Clone)]
pub(super) struct Shrinker {
    credit: u32,
    candidate: Vec<Lit>,
}

impl Shrinker {
    pub fn new() -> Self {
        Self { credit: MAX_CREDIT, candidate: Vec::new() }
    }

    /// Drops ever smaller chunks of `reason`, last ones first, while `suffices` accepts the rest. On acceptance,
    /// `suffices` may remove more literals from its argument. A reached limit only ends the shrinking.
    pub fn shrink(
        &mut self,
        reason: &mut Vec<Lit>,
        mut suffices: impl FnMut(&mut Vec<Lit>) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        self.credit = (self.credit + ALLOWANCE).min(MAX_CREDIT);
        if self.credit < MIN_CREDIT {
            return Ok(());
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
                let is_enough = match suffices(&mut self.candidate) {
                    Err(Error::Stopped(_)) => return Ok(()),
                    verdict => verdict?,
                };
                if is_enough {
                    let gain = (reason.len() - self.candidate.len()) as u32;
                    self.credit = self.credit.saturating_add(REWARD.saturating_mul(gain)).min(MAX_CREDIT);
                    std::mem::swap(reason, &mut self.candidate);
                }
                end = start.min(reason.len());
            }
        }
        Ok(())
    }
}
