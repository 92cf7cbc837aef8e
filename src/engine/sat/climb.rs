//! Hill climbing on the saved phases, towards the greatest weight of true *goals*.
//!
//! A step makes one more goal true, and lets unit propagation mend the rest around it. So gates follow their inputs,
//! and what has been learnt keeps the climb from where the search has been.

use fastrand::Rng;

use super::{Core, Lit, Var};

/// The climb ends after so many steps in a row that gain nothing.
const PATIENCE: u64 = 64;
/// It may take this much work, and a share of what the search has done.
const FIRST_TICKS: u64 = 1_000_000;
const PERCENT: u64 = 6;

impl Core {
    /// Leaves the trail as it is.
    pub(super) fn climb(&mut self, goals: &[(u32, Lit)]) {
        let (level, ticks, propagations) = (self.trail.level(), self.ticks, self.counts.propagations);
        let until: u64 = ticks + FIRST_TICKS + ticks * PERCENT / 100;
        let (mut random, mut best, mut fruitless): (Rng, u64, u64) = (self.phases.fork_random(), 0, 0);
        let mut missed: Vec<Lit> = Vec::new();
        // The first step changes nothing. If it meets a conflict, there is nowhere to start from.
        let mut next: Option<Lit> = Some(Lit::TRUE);
        while let Some(goal) = next.filter(|_| fruitless < PATIENCE && self.ticks < until) {
            fruitless += 1;
            if self.dive(goal) {
                let reached = goals.iter().filter(|goal| self.trail.is_true(goal.1));
                let weight: u64 = reached.map(|goal| u64::from(goal.0)).sum();
                if weight >= best {
                    (best, fruitless) = (weight, if weight > best { 0 } else { fruitless });
                    self.phases.adopt(&self.trail.lits()[self.trail.len_at(level)..]);
                    let is_missed = |&goal: &Lit| self.trail.is_false(goal) && self.trail.level_of(goal) > level;
                    missed = goals.iter().map(|goal| goal.1).filter(is_missed).collect();
                }
            }
            self.undo_probes(level);
            next = random.choice(&missed).copied();
        }
        (self.ticks, self.counts.propagations) = (ticks, propagations);
    }

    /// Decides `first`, and then the saved phases, inputs before their gates. Returns false on a conflict.
    fn dive(&mut self, first: Lit) -> bool {
        self.trail.decide(first);
        self.ticks += self.var_count() as u64 / 8;
        self.propagate()
            && (0..self.var_count() as u32).map(Var).all(|var| {
                if self.trail.is_assigned(var) || self.is_eliminated(var) || self.is_dormant(var) {
                    return true;
                }
                self.trail.decide(self.saved_phase(var));
                self.propagate()
            })
    }
}
