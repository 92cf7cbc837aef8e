//! Inprocessing: when the clauses are simplified, and for how long.
//!
//! Each technique gets a share of the work that the search has done since its last turn, so an engine that answers
//! many easy calls never pays for any. All of them work on level 0, and reason from the clauses alone. Theories see
//! only the facts that come of it. Whatever is derived follows from the original clauses and the theories, or
//! defines a new variable.

mod eliminate;
mod extension;
mod factor;
mod occurrences;
mod substitute;
mod subsume;
mod sweep;
mod vivify;

pub(super) use extension::Extension;
use occurrences::Occurrences;
pub(crate) use sweep::Sweeper;

use super::Core;
use crate::engine::sat::Budget;

const VIVIFY_CONFLICTS: u64 = 2000;
const VIVIFY_LEARNT_PERCENT: u64 = 15;
const VIVIFY_ORIGINAL_PERCENT: u64 = 3;
const FIRST_ELIMINATE_CONFLICTS: u64 = 300;
/// On a large formula conflicts are dear, and this much work is a better sign that the search is no short one.
const FIRST_ELIMINATE_TICKS: u64 = 1_000_000;
const ELIMINATE_CONFLICTS: u64 = 2000;
const ELIMINATE_PERCENT: u64 = 10;
/// Elimination reads all clauses several times. It waits until the search has done this much for each word of them.
const TICKS_PER_WORD: u64 = 3;
/// Later rounds remove less, and wait this many times as long.
const PATIENCE: u64 = 10;
/// The first round removes the most, so it may take longer than the search has.
const FIRST_TICKS_PER_WORD: u64 = 40;
/// The wait between two searches for equivalences. It doubles after each that finds none.
const EQUATING_TICKS_PER_WORD: u64 = 100;
const SWEEP_PERCENT: u64 = 4;
const MAX_SWEEP_DIVISOR: u64 = 8;
/// The first sweep may take about as long as finding the gates has, within these bounds.
const FIRST_SWEEP_TICKS_PER_WORD: u64 = 10;
const FIRST_SWEEP_TICKS: (u64, u64) = (100_000, 500_000);
/// The elimination of a variable may add a clause for each so many conflicts. Sooner, it slows circuits down.
const GROWTH_CONFLICTS: u64 = 1_000_000;
const MAX_GROWTH: usize = 16;

/// The turns of one technique.
#[derive(Clone, Default)]
struct Turns {
    taken: u64,
    /// The conflicts and the search's ticks at the last turn.
    conflicts: u64,
    ticks: u64,
}

impl Turns {
    /// Returns the search's ticks since the last turn.
    fn take(&mut self, conflicts: u64, ticks: u64) -> u64 {
        (self.taken, self.conflicts) = (self.taken + 1, conflicts);
        ticks - std::mem::replace(&mut self.ticks, ticks)
    }
}

#[derive(Clone, Default)]
pub(super) struct Inprocessing {
    vivification: Turns,
    elimination: Turns,
    sweeping: Turns,
    /// The variable that sweeping has reached.
    swept: u32,
    /// The search's ticks at which equivalences are looked for again, and how long it last waited for each word.
    next_equating: u64,
    equating_patience: u64,
    /// No turn comes before this many conflicts.
    next: u64,
}

/// How long a technique may go on.
struct Effort<'a> {
    until: u64,
    budget: &'a mut Budget,
}

impl Effort<'_> {
    /// A limit that is reached here is reported by the search, which looks at the budget next.
    fn is_left(&mut self, core: &Core) -> bool {
        if self.budget.poll().is_err() {
            self.until = 0;
        }
        core.ticks < self.until && !core.is_refuted
    }
}

impl Core {
    pub(super) fn is_simplification_due(&self) -> bool {
        // A trace explains each step by the user's own clauses.
        self.counts.conflicts > self.inprocessing.next
            && self.tracer.is_none()
            && (self.is_vivification_due() || self.is_elimination_due())
    }

    /// The first turn comes before elimination, which would blur the gates.
    #[inline]
    pub fn is_equating_due(&self) -> bool {
        self.ticks >= self.inprocessing.next_equating
            && self.is_long_search()
            && self.ticks >= self.size() * self.schedule.pick(TICKS_PER_WORD, 0)
            && self.policy.restarts
            && self.tracer.is_none()
            && !self.is_restore_due()
    }

    /// Returns the ticks that it may take.
    fn take_sweeping_turn(&mut self) -> u64 {
        let first: u64 = (self.size() * FIRST_SWEEP_TICKS_PER_WORD).clamp(FIRST_SWEEP_TICKS.0, FIRST_SWEEP_TICKS.1);
        let least: u64 = if self.inprocessing.sweeping.taken == 0 { first } else { 0 };
        let searched: u64 = self.inprocessing.sweeping.take(self.counts.conflicts, self.ticks);
        // The share halves after each turn that finds nothing.
        let divisor: u64 = (self.inprocessing.equating_patience / EQUATING_TICKS_PER_WORD).clamp(1, MAX_SWEEP_DIVISOR);
        least + searched * self.schedule.pick(SWEEP_PERCENT, 1000) / 100 / divisor
    }

    fn note_equating(&mut self, substituted: usize) {
        let size: u64 = self.size();
        let Inprocessing { next_equating, equating_patience, .. } = &mut self.inprocessing;
        let factor: u64 = if substituted > 0 { 1 } else { 2 };
        *equating_patience = (*equating_patience * factor).max(self.schedule.pick(EQUATING_TICKS_PER_WORD, 1));
        *next_equating = self.ticks.saturating_add(size.saturating_mul(*equating_patience));
    }

    fn is_long_search(&self) -> bool {
        self.counts.conflicts > self.schedule.conflicts(FIRST_ELIMINATE_CONFLICTS) || self.ticks > FIRST_ELIMINATE_TICKS
    }

    /// No decision may be on the trail. Unit propagation must follow.
    pub(super) fn simplify(&mut self, budget: &mut Budget) {
        let (conflicts, ticks, propagations) = (self.counts.conflicts, self.ticks, self.counts.propagations);
        let (vivifies, eliminates) = (self.is_vivification_due(), self.is_elimination_due());
        self.is_refuted |= !self.propagate();
        if vivifies {
            let searched = self.inprocessing.vivification.take(conflicts, ticks);
            for (learnt, percent) in [(true, VIVIFY_LEARNT_PERCENT), (false, VIVIFY_ORIGINAL_PERCENT)] {
                self.vivify(learnt, &mut Effort { until: self.ticks + searched * percent / 100, budget });
            }
        }
        if eliminates && !self.is_refuted {
            let head_start =
                if self.inprocessing.elimination.taken == 0 { self.size() * FIRST_TICKS_PER_WORD } else { 0 };
            let searched = self.inprocessing.elimination.take(conflicts, ticks);
            let ticks: u64 = head_start + searched * ELIMINATE_PERCENT / 100;
            let growth: usize = MAX_GROWTH.min((conflicts / self.schedule.pick(GROWTH_CONFLICTS, 2)) as usize);
            // Elimination would blur the groups. Under assumptions, as in inner engines, new variables have not paid.
            if self.assumptions.is_empty() {
                self.factor(growth, &mut Effort { until: self.ticks + ticks / 2, budget });
            }
            self.shrink_formula(growth, ticks, budget);
        }
        (self.ticks, self.counts.propagations) = (ticks, propagations);
        self.inprocessing.next = self.next_vivification().min(self.next_elimination());
    }

    /// Eliminates what it can, for a caller that will freeze all the rest. No decision may be on the trail.
    pub fn eliminate_now(&mut self, budget: &mut Budget) {
        self.is_refuted |= !self.propagate();
        if !self.is_refuted && self.policy.restarts && self.tracer.is_none() {
            self.shrink_formula(MAX_GROWTH / 4, self.size() * FIRST_TICKS_PER_WORD * PATIENCE, budget);
        }
    }

    fn shrink_formula(&mut self, growth: usize, ticks: u64, budget: &mut Budget) {
        let start: u64 = self.ticks;
        let mut occurrences = Occurrences::connect(self);
        occurrences.subsume_all(&mut Effort { until: start + ticks / 2, budget });
        occurrences.eliminate_all(growth, &mut Effort { until: start + ticks, budget });
        self.forget_clauses_of_eliminated();
        self.watch_all();
    }

    fn next_vivification(&self) -> u64 {
        let Turns { taken, conflicts, .. } = self.inprocessing.vivification;
        conflicts + self.schedule.conflicts(VIVIFY_CONFLICTS) * (taken + 1).isqrt()
    }

    fn next_elimination(&self) -> u64 {
        let Turns { taken, conflicts, .. } = self.inprocessing.elimination;
        if taken == 0 { 0 } else { conflicts + self.schedule.conflicts(ELIMINATE_CONFLICTS) * taken }
    }

    fn is_vivification_due(&self) -> bool {
        self.counts.conflicts > self.next_vivification()
    }

    fn is_elimination_due(&self) -> bool {
        let Turns { taken, ticks, .. } = self.inprocessing.elimination;
        let patience = if taken == 0 { 1 } else { PATIENCE };
        self.counts.conflicts > self.next_elimination()
            && self.is_long_search()
            && self.ticks - ticks >= self.size() * self.schedule.pick(TICKS_PER_WORD, 0) * patience
    }
}
