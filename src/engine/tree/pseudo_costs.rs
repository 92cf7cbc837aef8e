//! The variable to branch on, after "Branching Rules Revisited".

use rustc_hash::FxHashMap;

use crate::engine::{
    sat::{Lit, Var},
    theories::Program,
};

/// A literal is probed until it has been measured so often.
const RELIABLE: f64 = 3.0;
/// Probing ends after so many variables that are no better.
const PATIENCE: usize = 6;
const PIVOTS: usize = 15;

/// How much the bound has risen for a unit change: sums, and how many there were.
#[derive(Clone, Default)]
pub(super) struct PseudoCosts {
    by_lit: FxHashMap<Lit, (f64, f64)>,
    all: (f64, f64),
}

impl PseudoCosts {
    pub fn note(&mut self, lit: Lit, distance: f64, rise: f64) {
        for (sum, count) in [self.by_lit.entry(lit).or_default(), &mut self.all] {
            (*sum, *count) = (*sum + rise.max(0.0) / distance.max(0.01), *count + 1.0);
        }
    }

    /// One of the variables whose values are fractions.
    pub fn choose(&mut self, mut fractional: Vec<(Var, f64)>, program: &mut Program, may_probe: bool) -> (Var, f64) {
        let sides = |(var, value): (Var, f64)| [(var.is(true), 1.0 - value), (var.is(false), value)];
        let floor: f64 = 1e-3 * self.all.0 / self.all.1.max(1.0) + 1e-9;
        let score = |rises: [f64; 2]| rises[0].max(floor) * rises[1].max(floor);
        let guess = |this: &Self, one: (Var, f64)| score(sides(one).map(|(lit, distance)| distance * this.rate(lit)));
        fractional.sort_by_cached_key(|&one| !guess(self, one).to_bits());
        let (mut best, mut since, slack) = ((fractional[0], 0.0), 0, program.slack());
        for one in fractional.into_iter().take(if may_probe { 100 } else { 0 }) {
            let is_known = |(lit, _): &(Lit, f64)| self.by_lit.get(lit).is_some_and(|own| own.1 >= RELIABLE);
            let own: f64 = match sides(one).iter().all(is_known) {
                true => guess(self, one),
                false => score(sides(one).map(|(lit, distance)| {
                    let left: f64 = program.slack_under(lit, PIVOTS);
                    if left >= 0.0 {
                        self.note(lit, distance, slack - left);
                    }
                    if left >= 0.0 { slack - left } else { 1e30 }
                })),
            };
            (best, since) = if own > best.1 { ((one, own), 0) } else { (best, since + 1) };
            if since >= PATIENCE || own >= 1e30 * floor {
                break;
            }
        }
        best.0
    }

    fn rate(&self, lit: Lit) -> f64 {
        let (sum, count): (f64, f64) = self.by_lit.get(&lit).copied().unwrap_or(self.all);
        (sum + 1e-6) / count.max(1.0)
    }
}
