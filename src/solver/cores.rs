//! Lower bounds on a sum from cores, after "Core-Guided MaxSAT with Soft Cardinality Constraints".
//!
//! The search assumes that no literal of the sum is true. Each core shows that one of its literals is, which moves
//! the least of their weights into the bound. A new literal then charges for a second one, and so on.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::tally::Tally;
use crate::{
    engine::{Backoff, Engine, Exclusions, Lit},
    structure::{InequalityOver, Number},
};

const GROUPING_WORK: u64 = 50_000_000;
/// A smaller group is a single core.
const MIN_GROUP: usize = 3;
/// A longer core is taken as it is. So is a term whose trial takes more conflicts.
const MAX_SHRUNK: usize = 100;
const TRIAL_CONFLICTS: u64 = 30;

/// Some literal stands for "more than `allowed` of `lits` are true".
#[derive(Clone)]
struct Counter {
    lits: Vec<Lit>,
    allowed: usize,
    weight: Number,
    /// Its position in the tally.
    core: usize,
}

/// A core whose terms are left out one by one, to see if it still is one.
struct Shrinking {
    lits: Vec<Lit>,
    /// The first so many stay. The next is on trial.
    kept: usize,
}

/// A sum, rewritten: in each model it is at least `bound` and the weights of the true `terms`.
pub(super) struct Cores {
    bound: Number,
    terms: IndexMap<Lit, Number, FxBuildHasher>,
    /// By the literal for their highest count so far.
    counters: FxHashMap<Lit, Counter>,
    /// Counters that get their next literal only once the other terms have no core, which keeps cores small.
    waiting: Vec<Counter>,
    /// Lighter terms are not assumed yet.
    threshold: Number,
    /// The latest assumptions have a model, so the next ones must ask for more.
    is_satisfied: bool,
    /// The newest literals of counters. Each is assumed false alone, and counted on as long as that fails.
    to_exhaust: Vec<Lit>,
    exhaustion: Backoff<1, 4>,
    /// Whether the latest assumptions are such a literal.
    is_exhausting: bool,
    shrinking: Option<Shrinking>,
    is_grouped: bool,
    /// Empty, unless a certificate is written.
    tally: Tally,
}

/// A certificate needs a core while the clauses that show it are still there. Beside cutting planes, trials are too dear.
fn may_shrink(engine: &mut Engine) -> bool {
    engine.log().is_none() && !engine.learns_inequalities()
}

impl Cores {
    pub fn new(sum: &[(Number, Lit)]) -> Self {
        let terms = sum.iter().filter(|(weight, _)| *weight > 0).map(|(weight, lit)| (*lit, weight.clone()));
        let threshold = sum.iter().map(|(weight, _)| weight).max().cloned().unwrap_or_default();
        let (counters, waiting) = Default::default();
        Self {
            is_satisfied: false,
            to_exhaust: Vec::new(),
            exhaustion: Backoff::default(),
            is_exhausting: false,
            shrinking: None,
            is_grouped: false,
            tally: Tally::default(),
            bound: Number::ZERO,
            terms: terms.collect(),
            counters,
            waiting,
            threshold,
        }
    }

    /// No model costs less.
    pub fn bound(&self) -> &Number {
        &self.bound
    }

    /// The first time, finds groups of terms of which at most one is false. All but one of each are paid for at once,
    /// which would take a core each. `given` starts with the selector that guards the counters.
    pub fn group(&mut self, given: &[Lit], engine: &mut Engine) {
        if std::mem::replace(&mut self.is_grouped, true) {
            return;
        }
        let mut free: Vec<Lit> = self.terms.keys().map(|&lit| !lit).collect();
        free.sort_by(|one, other| self.terms[&!*other].cmp(&self.terms[&!*one]));
        let mut exclusions: Exclusions = engine.exclusions_under(given, &free, GROUPING_WORK);
        let mut starts: Vec<usize> = (0..free.len()).filter(|&at| exclusions.degree(at) > 0).collect();
        starts.sort_by_key(|&at| exclusions.degree(at));
        for &lit in &exclusions.failed {
            engine.log().into_iter().for_each(|log| _ = self.tally.add_core(&[!lit], &self.terms[&!lit], log));
            self.bound += &std::mem::take(&mut self.terms[&!lit]);
        }
        for start in starts {
            while self.terms[&!free[start]] > 0 && exclusions.work < 2 * GROUPING_WORK {
                let clique: Vec<usize> = exclusions.clique(start, |at| self.terms[&!free[at]] > 0);
                let lits: Vec<Lit> = clique.into_iter().map(|at| !free[at]).collect();
                let Some(weight) =
                    lits.iter().map(|lit| &self.terms[lit]).min().cloned().filter(|_| lits.len() >= MIN_GROUP)
                else {
                    break;
                };
                lits.iter().for_each(|lit| self.terms[lit] -= &weight);
                self.bound += &(&weight * &(lits.len() - 1).into());
                let core: usize = engine.log().map_or(0, |log| self.tally.add_group(&lits, &weight, log));
                self.waiting.push(Counter { allowed: lits.len() - 1, lits, weight, core });
            }
        }
        self.terms.retain(|_, weight| *weight > 0);
        if !self.waiting.is_empty() {
            self.widen(given[0], engine);
        }
    }

    /// What to assume next, with the selector that guards the counters.
    pub fn assumptions(&mut self, selector: Lit, engine: &mut Engine) -> Vec<Lit> {
        if let Some(Shrinking { lits, kept, .. }) = &self.shrinking {
            return lits[..*kept].iter().chain(&lits[kept + 1..]).rev().map(|&lit| !lit).collect();
        } else if std::mem::take(&mut self.is_satisfied) {
            self.widen(selector, engine);
        }
        let mut newest = std::iter::from_fn(|| self.to_exhaust.pop());
        let alone: Option<Lit> = newest.find(|lit| self.terms.contains_key(lit) && self.exhaustion.is_due());
        self.is_exhausting = alone.is_some();
        if let Some(lit) = alone {
            return vec![!lit];
        }
        self.terms.iter().filter(|&(_, weight)| self.is_heavy(weight)).map(|(&lit, _)| !lit).collect()
    }

    /// The conflicts that the latest assumptions are worth.
    pub fn patience(&self) -> u64 {
        if self.shrinking.is_some() { TRIAL_CONFLICTS } else { u64::MAX }
    }

    /// The latest assumptions have a model, or a limit has left that open.
    pub fn note_no_core(&mut self, has_model: bool, engine: &mut Engine) {
        match self.shrinking.take() {
            Some(core) => self.shrink(Shrinking { kept: core.kept + 1, ..core }, engine),
            None if has_model && self.is_exhausting => self.exhaustion.note(false),
            None => self.is_satisfied |= has_model,
        }
    }

    /// The terms that are true in no model that costs less than `best`.
    pub fn take_unaffordable(&mut self, best: &Number, engine: &mut Engine) -> Vec<Lit> {
        if self.shrinking.is_some() {
            return Vec::new();
        }
        let gap = best - &self.bound;
        let lits: Vec<Lit> = self.terms.iter().filter(|&(_, weight)| *weight >= gap).map(|(&lit, _)| lit).collect();
        if !lits.is_empty() {
            self.certify(engine);
        }
        self.terms.retain(|_, weight| *weight < gap);
        lits
    }

    /// Lets a certificate know the bound.
    pub fn certify(&self, engine: &mut Engine) {
        engine.log().into_iter().for_each(|log| self.tally.add_up(log));
    }

    /// Takes in the engine's failed assumptions. Returns false if none of them is about the sum.
    pub fn relax(&mut self, engine: &mut Engine) -> bool {
        let lits: Vec<Lit> =
            engine.failed().iter().map(|&lit| !lit).filter(|lit| self.terms.contains_key(lit)).collect();
        if lits.is_empty() {
            return false;
        } else if let Some(mut core) = self.shrinking.take() {
            core.kept = core.lits[..core.kept].iter().filter(|lit| lits.contains(lit)).count();
            core.lits.retain(|lit| lits.contains(lit));
            self.shrink(core, engine);
        } else if (2..=MAX_SHRUNK).contains(&lits.len()) && may_shrink(engine) {
            self.shrinking = Some(Shrinking { kept: 0, lits });
        } else {
            self.pay_for(lits, engine);
        }
        true
    }

    /// Goes on with the next trial, if there is one.
    fn shrink(&mut self, core: Shrinking, engine: &mut Engine) {
        if core.kept < core.lits.len() && core.lits.len() > 1 {
            self.shrinking = Some(core);
        } else {
            self.pay_for(core.lits, engine);
        }
    }

    /// One of these terms is true.
    fn pay_for(&mut self, lits: Vec<Lit>, engine: &mut Engine) {
        let weight: Number = lits.iter().map(|lit| &self.terms[lit]).min().cloned().unwrap_or_default();
        self.bound += &weight;
        for lit in &lits {
            self.terms[lit] -= &weight;
            self.waiting.extend(self.counters.remove(lit).map(|last| Counter { allowed: last.allowed + 1, ..last }));
        }
        self.terms.retain(|_, weight| *weight > 0);
        let core: usize = engine.log().map_or(0, |log| self.tally.add_core(&lits, &weight, log));
        self.waiting.push(Counter { lits, allowed: 1, weight, core });
        if self.is_exhausting {
            self.exhaustion.note(true);
            self.is_satisfied = self.waiting.iter().any(|counter| counter.allowed < counter.lits.len());
        }
    }

    fn widen(&mut self, selector: Lit, engine: &mut Engine) {
        self.waiting.retain(|counter| counter.allowed < counter.lits.len());
        if self.waiting.is_empty() {
            let lighter = self.terms.values().filter(|weight| !self.is_heavy(weight));
            self.threshold = lighter.max().cloned().unwrap_or_default();
        }
        for counter in self.waiting.drain(..) {
            let is_exceeded = engine.new_literal();
            let count = counter.lits.iter().map(|&lit| (Number::ONE, lit));
            let excess = (-Number::from(counter.lits.len() - counter.allowed), is_exceeded);
            let counted: (&[Lit], usize) = (&counter.lits, counter.allowed);
            let number: u32 = engine.log().map_or(0, |log| self.tally.count(counter.core, counted, is_exceeded, log));
            let row = InequalityOver::at_most(count.chain([excess]), counter.allowed.into());
            engine.add_definition(selector, row, number);
            self.terms.insert(is_exceeded, counter.weight.clone());
            self.counters.insert(is_exceeded, counter);
            self.to_exhaust.push(is_exceeded);
        }
    }

    fn is_heavy(&self, weight: &Number) -> bool {
        weight + weight > self.threshold
    }
}
