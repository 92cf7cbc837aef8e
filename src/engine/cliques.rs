//! Groups of literals of which at most one is true, found by trial propagation.

use rustc_hash::FxHashMap;

use super::{sat::Lit, search::Engine};

/// Which of some literals exclude each other, by their positions.
pub(crate) struct Exclusions {
    /// Each list is sorted.
    neighbours: Vec<Vec<u32>>,
    /// The literals that propagation refutes.
    pub failed: Vec<Lit>,
    pub work: u64,
}

impl Exclusions {
    pub fn degree(&self, position: usize) -> usize {
        self.neighbours[position].len()
    }

    /// Grows a clique from one literal, taking each that fits in the order of their positions.
    pub fn clique(&mut self, start: usize, is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut clique: Vec<usize> = vec![start];
        let mut rest: Vec<u32> =
            self.neighbours[start].iter().rev().copied().filter(|&at| is_wanted(at as usize)).collect();
        self.work += self.neighbours[start].len() as u64;
        while let Some(next) = rest.pop() {
            self.work += 8 * rest.len() as u64;
            clique.push(next as usize);
            rest.retain(|other| self.neighbours[next as usize].binary_search(other).is_ok());
        }
        clique
    }
}

impl Engine {
    /// Under the assumptions, for as many of the frozen literals as the work allows.
    pub fn exclusions_under(&mut self, assumptions: &[Lit], lits: &[Lit], allowance: u64) -> Exclusions {
        let is_open: bool = self.begin_trials(assumptions);
        let found: Exclusions = self.exclusions(lits, if is_open { allowance } else { 0 });
        self.undo_trials(0);
        found
    }

    /// Under the trials so far.
    pub(super) fn exclusions(&mut self, lits: &[Lit], allowance: u64) -> Exclusions {
        let positions: FxHashMap<Lit, u32> = lits.iter().map(|&lit| !lit).zip(0..).collect();
        let mut found = Exclusions { neighbours: vec![Vec::new(); lits.len()], failed: Vec::new(), work: 0 };
        let (level, start): (u32, usize) = (self.core.trail.level(), self.core.trail.lits().len());
        for (&lit, own) in lits.iter().zip(0..) {
            if found.work >= allowance {
                break;
            } else if self.try_out(lit) {
                for &other in self.core.trail.lits()[start..].iter().filter_map(|implied| positions.get(implied)) {
                    found.neighbours[own as usize].push(other);
                    found.neighbours[other as usize].push(own);
                }
            } else {
                found.failed.push(lit);
            }
            found.work += 100 * (1 + self.core.trail.lits().len() - start) as u64;
            self.undo_trials(level);
        }
        for list in &mut found.neighbours {
            list.sort_unstable();
            list.dedup();
        }
        found
    }
}
