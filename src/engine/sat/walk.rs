//! Local search for the saved phases (probSAT).
//!
//! It picks a false clause and flips one of its variables, most likely one whose flip breaks few other clauses. On
//! formulas with little structure this finds models long before conflicts do. The best assignment becomes the saved
//! phases, so if it is a model, the search runs straight into it.

use fastrand::Rng;

use super::{Core, pool::Pool};
use crate::engine::sat::{Lists, Lit};

/// By the average length of the clauses: how much less likely a flip gets with each clause that it breaks.
const AVERSIONS: [f64; 8] = [2.0, 2.0, 2.0, 2.5, 2.85, 3.7, 5.1, 7.4];
const MAX_BREAKS: usize = 63;

#[derive(Clone, Copy, Default)]
struct Support {
    true_lits: u32,
    /// The exclusive or of their variables: the variable itself, if there is just one.
    vars: u32,
    /// The clause's place in `broken`, while it is false.
    position: u32,
}

struct Walker<'a> {
    values: &'a mut [bool],
    occurrences: &'a Pool<u32>,
    supports: Vec<Support>,
    /// By variable: the clauses that it alone makes true.
    breaks: Vec<u32>,
    broken: Vec<u32>,
}

impl Core {
    /// Leaves the variables on the trail as they are.
    pub(super) fn walk(&mut self, ticks: u64, rng: &mut Rng) {
        let clauses = self.open_clauses();
        let mut counts: Vec<u32> = vec![0; 2 * self.var_count()];
        clauses.iter().flatten().for_each(|lit| counts[lit.index()] += 1);
        let mut occurrences = Pool::with_capacities(&counts, 0);
        clauses.iter().zip(0..).for_each(|(lits, clause)| lits.iter().for_each(|&lit| occurrences.push(lit, clause)));
        let average_len = counts.iter().map(|&count| count as usize).sum::<usize>() / clauses.len().max(1);
        let aversion = AVERSIONS[average_len.min(AVERSIONS.len() - 1)];
        Walker::new(&mut self.phases.saved, &clauses, &occurrences).run(&clauses, aversion, ticks, rng);
    }

    /// What the trail leaves of the original clauses.
    fn open_clauses(&self) -> Lists<Lit> {
        let mut clauses: Lists<Lit> = Lists::default();
        self.for_each_original_clause(|lits| {
            let open = || lits.iter().copied().filter(|&lit| !self.trail.is_false(lit));
            if open().next().is_some() && !lits.iter().any(|&lit| self.trail.is_true(lit)) {
                clauses.push(open());
            }
        });
        clauses
    }
}

impl<'a> Walker<'a> {
    fn new(values: &'a mut [bool], clauses: &Lists<Lit>, occurrences: &'a Pool<u32>) -> Self {
        let (supports, breaks) = (vec![Support::default(); clauses.len()], vec![0; values.len()]);
        let mut walker = Self { values, occurrences, supports, breaks, broken: Vec::new() };
        for (lits, clause) in clauses.iter().zip(0..) {
            let support = &mut walker.supports[clause as usize];
            for lit in lits.iter().filter(|lit| walker.values[lit.var().index()] == lit.is_positive()) {
                support.true_lits += 1;
                support.vars ^= lit.var().0;
            }
            walker.note_weakened(clause);
        }
        walker
    }

    fn run(&mut self, clauses: &Lists<Lit>, aversion: f64, mut ticks: u64, rng: &mut Rng) {
        let weights: Vec<f64> =
            std::iter::successors(Some(1.0), |weight| Some(weight / aversion)).take(MAX_BREAKS + 1).collect();
        let mut fewest = self.broken.len();
        let mut since_best: Vec<Lit> = Vec::new();
        while ticks > 0 && !self.broken.is_empty() {
            let lits = &clauses[self.broken[rng.u32(..self.broken.len() as u32) as usize] as usize];
            let weight = |lit: &Lit| weights[(self.breaks[lit.var().index()] as usize).min(MAX_BREAKS)];
            let mut left = rng.f64() * lits.iter().map(weight).sum::<f64>();
            let is_drawn = |lit: &&Lit| {
                left -= weight(lit);
                left < 0.0
            };
            let lit = *lits.iter().find(is_drawn).unwrap_or(&lits[0]);
            self.make_true(lit);
            let visited = lits.len() + self.occurrences.of(lit).len() + self.occurrences.of(!lit).len();
            ticks = ticks.saturating_sub(2 + visited as u64 / 4);
            since_best.push(lit);
            if self.broken.len() < fewest {
                fewest = self.broken.len();
                since_best.clear();
            }
        }
        since_best.iter().for_each(|lit| self.values[lit.var().index()] ^= true);
    }

    fn make_true(&mut self, lit: Lit) {
        self.values[lit.var().index()] = lit.is_positive();
        for &clause in self.occurrences.of(lit) {
            let support = &mut self.supports[clause as usize];
            let before = *support;
            support.true_lits += 1;
            support.vars ^= lit.var().0;
            if before.true_lits == 1 {
                self.breaks[before.vars as usize] -= 1;
            } else if before.true_lits == 0 {
                self.breaks[lit.var().index()] += 1;
                self.broken.swap_remove(before.position as usize);
                if let Some(&moved) = self.broken.get(before.position as usize) {
                    self.supports[moved as usize].position = before.position;
                }
            }
        }
        for &clause in self.occurrences.of(!lit) {
            let support = &mut self.supports[clause as usize];
            support.true_lits -= 1;
            support.vars ^= lit.var().0;
            self.breaks[lit.var().index()] -= u32::from(support.true_lits == 0);
            self.note_weakened(clause);
        }
    }

    #[inline]
    fn note_weakened(&mut self, clause: u32) {
        let support = &mut self.supports[clause as usize];
        if support.true_lits == 1 {
            self.breaks[support.vars as usize] += 1;
        } else if support.true_lits == 0 {
            support.position = self.broken.len() as u32;
            self.broken.push(clause);
        }
    }
}
