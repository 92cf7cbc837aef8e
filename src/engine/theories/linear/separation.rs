//! Which cuts a program takes in.

use rustc_hash::FxHashMap;

use super::{
    cuts::{Base, Unknown, Words, add_multiple, lifted_cover},
    program::Program,
};
use crate::engine::sat::Lit;

const MIN_EFFICACY: f64 = 1e-3;
const MAX_CUTS: usize = 500;
const MAX_GOMORY_CUTS: usize = 100;
/// Two cuts whose directions have a larger cosine are not both taken.
const MAX_COSINE: f64 = 0.9;
/// Multipliers are rounded to multiples of its inverse. With the next two bounds, all sums fit 128 bits.
const DENOMINATOR: i128 = 1 << 44;
const MAX_MULTIPLIER: f64 = 1e4;
const MAX_SIZE: i64 = 1 << 40;

impl Program {
    /// Adds the best of these consequences and of its own, if the solution violates them. Returns false if there is none.
    pub fn separate(&mut self, mut cuts: Vec<Words>) -> bool {
        let mut work: usize = 0;
        for (terms, degree) in self.inequalities().filter(|(terms, degree)| terms.iter().any(|term| term.0 < *degree)) {
            work += 10 * terms.len();
            if terms.iter().any(|term| (1e-6..1.0 - 1e-6).contains(&self.value(term.1))) {
                work += 300 * terms.len();
                cuts.extend(lifted_cover(terms.iter().map(|&(weight, lit)| (weight, lit, self.value(!lit))), *degree));
                let terms = terms.iter().map(|&(weight, lit)| (weight.into(), Unknown::Literal(lit), self.value(lit)));
                let base: Base = Base { terms: terms.collect(), degree: (*degree).into() }.near_zero();
                cuts.extend(base.best_rounding().and_then(|cut| cut.into_words(|index| self.inequality(index))));
            }
        }
        let mut fractional: Vec<(Lit, f64)> = self.fractional().map(|(var, value)| (var.is(true), value)).collect();
        fractional.retain(|one| (0.02..0.98).contains(&one.1));
        fractional.sort_by(|one, other| (one.1 - 0.5).abs().total_cmp(&(other.1 - 0.5).abs()));
        let longest: usize = 100 + self.vars().count() / 10;
        for (lit, _) in fractional.into_iter().take(MAX_GOMORY_CUTS) {
            let multipliers: Vec<(usize, f64)> = self.isolate(lit.var());
            work += 60 * multipliers.iter().map(|one| self.inequality(one.0).0.len()).sum::<usize>();
            cuts.extend(self.gomory(&multipliers).filter(|cut| cut.0.len() <= longest));
        }
        self.charge(work as u64);
        let cuts: Vec<Words> = self.select(cuts);
        let is_any: bool = !cuts.is_empty();
        self.add_cuts(cuts);
        is_any
    }

    /// Rounds a sum of the constraints' equations. Any multipliers give a consequence.
    pub(super) fn gomory(&self, multipliers: &[(usize, f64)]) -> Option<Words> {
        let (mut sums, mut base) = (FxHashMap::<Lit, i128>::default(), Base { terms: Vec::new(), degree: 0 });
        for &(index, multiplier) in multipliers {
            let (terms, degree): &Words = self.inequality(index);
            let size: i64 = terms.iter().map(|term| term.0).sum::<i64>().max(degree.abs());
            if !(multiplier.abs() <= MAX_MULTIPLIER && size <= MAX_SIZE) {
                return None;
            }
            let factor: i128 = (multiplier * DENOMINATOR as f64).round() as i128;
            base.degree += add_multiple(&mut sums, factor, terms, *degree);
            base.terms.push((-factor, Unknown::Surplus(index), 0.0));
        }
        base.terms.extend(sums.into_iter().map(|(lit, sum)| (sum, Unknown::Literal(lit), self.value(lit))));
        base.near_zero().rounded(DENOMINATOR).into_words(|index| self.inequality(index))
    }

    fn select(&self, cuts: Vec<Words>) -> Vec<Words> {
        let rate = |cut: Words| {
            let norm: f64 = cut.0.iter().map(|term| (term.0 as f64).powi(2)).sum::<f64>().sqrt();
            let sum: f64 = cut.0.iter().map(|&(weight, lit)| weight as f64 * self.value(lit)).sum();
            ((cut.1 as f64 - sum) / norm, norm, cut)
        };
        let mut rated: Vec<(f64, f64, Words)> = cuts.into_iter().map(rate).filter(|cut| cut.0 > MIN_EFFICACY).collect();
        rated.sort_by(|one, other| other.0.total_cmp(&one.0));
        let mut uses: FxHashMap<Lit, Vec<(usize, f64)>> = FxHashMap::default();
        let mut taken: Vec<Words> = Vec::new();
        for (_, norm, cut) in rated {
            let mut cosines: Vec<f64> = vec![0.0; taken.len()];
            for (weight, lit) in &cut.0 {
                uses.get(lit)
                    .into_iter()
                    .flatten()
                    .for_each(|&(other, part)| cosines[other] += part * *weight as f64 / norm);
            }
            if taken.len() < MAX_CUTS && cosines.iter().all(|&cosine| cosine <= MAX_COSINE) {
                cut.0.iter().for_each(|term| uses.entry(term.1).or_default().push((taken.len(), term.0 as f64 / norm)));
                taken.push(cut);
            }
        }
        taken
    }
}
