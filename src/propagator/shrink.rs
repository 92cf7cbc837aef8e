//! Shrinks a reason by testing subsets of it, for as long as that has been paying.

use crate::{engine::Bound, error::Error};

/// Tests granted for each reason, and for each literal that goes.
const ALLOWANCE: u32 = 1;
const REWARD: u32 = 2;
const MAX_CREDIT: u32 = 200;
/// Starting on less would spend the credit on the large chunks alone, which rarely go.
const MIN_CREDIT: u32 = 16;

#[derive(Clone)]
pub(super) struct Shrinker {
    credit: u32,
    candidate: Vec<Bound>,
    needed: Vec<Bound>,
}

impl Shrinker {
    pub fn new() -> Self {
        Self { credit: MAX_CREDIT, candidate: Vec::new(), needed: Vec::new() }
    }

    /// Drops chunks from the end of `reason` while `suffices` accepts the rest. The chunk doubles when it goes and
    /// halves when it does not, so a run of needed literals costs one test each, and a run of others very few.
    ///
    /// On acceptance, `suffices` may remove more literals from its argument, and reorder it. A reached limit only
    /// ends the shrinking.
    pub fn shrink(
        &mut self,
        reason: &mut Vec<Bound>,
        mut suffices: impl FnMut(&mut Vec<Bound>) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        self.credit = (self.credit + ALLOWANCE).min(MAX_CREDIT);
        if self.credit < MIN_CREDIT {
            return Ok(());
        }
        self.needed.clear();
        let mut chunk = reason.len().div_ceil(2);
        while !reason.is_empty() && reason.len() + self.needed.len() > 1 && self.credit > 0 {
            self.credit -= 1;
            chunk = chunk.min(reason.len());
            self.candidate.clear();
            self.candidate.extend(reason[..reason.len() - chunk].iter().chain(&self.needed));
            match suffices(&mut self.candidate) {
                Ok(true) => {
                    self.candidate.retain(|lit| !self.needed.contains(lit));
                    let gain = (reason.len() - self.candidate.len()) as u32;
                    self.credit = self.credit.saturating_add(REWARD.saturating_mul(gain)).min(MAX_CREDIT);
                    std::mem::swap(reason, &mut self.candidate);
                    chunk = (2 * chunk).min(reason.len().div_ceil(2));
                }
                Ok(false) if chunk > 1 => chunk /= 2,
                Ok(false) => self.needed.extend(reason.pop()),
                Err(Error::Stopped(_)) => break,
                Err(fault) => return Err(fault),
            }
        }
        reason.extend(self.needed.iter().rev());
        Ok(())
    }
}

/// The least number from `floor` on for which a bound still `suffices`, as it does for its own. Most bounds cannot be
/// weakened at all, so the first test is one step down.
pub(super) fn lift(
    mut bound: Bound,
    floor: i64,
    mut suffices: impl FnMut(Bound) -> Result<bool, Error>,
) -> Result<Bound, Error> {
    let (mut failing, mut tried): (i64, i64) = (floor - 1, bound.least - 1);
    while tried > failing {
        match suffices(bound.lit.at_least(tried)) {
            Ok(true) => bound.least = tried,
            Ok(false) => failing = tried,
            Err(Error::Stopped(_)) => break,
            Err(fault) => return Err(fault),
        }
        tried = failing.midpoint(bound.least).min(bound.least - 1);
    }
    Ok(bound)
}
