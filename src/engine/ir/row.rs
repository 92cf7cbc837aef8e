//! Linear inequalities, and their equivalent but simpler forms: smaller weights, machine words, or clauses.

use super::Lit;
use crate::{
    proof::MAX_TOTAL,
    structure::{InequalityOver, Number},
};

pub(crate) type Row = InequalityOver<Lit>;

impl Row {
    pub(crate) fn lits(&self) -> impl Iterator<Item = Lit> {
        self.terms.iter().map(|&(_, lit)| lit)
    }

    /// Drops the literals whose value is fixed, cuts weights down to the degree, and divides by a common factor, which
    /// it returns.
    pub(crate) fn simplify(&mut self, is_fact: impl Fn(Lit) -> bool) -> i64 {
        let Self { terms, degree } = self;
        terms.iter().filter(|&&(_, lit)| is_fact(lit)).for_each(|(weight, _)| *degree -= weight);
        terms.retain(|(weight, lit)| *weight > 0 && *degree > 0 && !is_fact(*lit) && !is_fact(!*lit));
        terms.iter_mut().filter(|(weight, _)| *weight > *degree).for_each(|(weight, _)| weight.clone_from(degree));
        let Some(word) = degree.to_i64() else { return 1 };
        // A weight that reaches the degree does so after any division that rounds up.
        let lesser = terms.iter().filter_map(|(weight, _)| weight.to_i64()).filter(|&weight| weight < word);
        let factor = lesser.fold(0, num_integer::gcd);
        if factor > 1 {
            let divide = |number: &mut Number| *number = number.to_i64().map_or(0, |n| (n - 1) / factor + 1).into();
            terms.iter_mut().for_each(|(weight, _)| divide(weight));
            divide(degree);
        }
        factor.max(1)
    }

    /// The clauses that say the same, if they are not much longer. The inequality must be simplified.
    pub(crate) fn as_clauses(&self) -> Option<Vec<Vec<Lit>>> {
        if self.degree <= 0 {
            return Some(Vec::new());
        }
        let lesser = || self.terms.iter().filter(|(weight, _)| *weight < self.degree);
        let enough = || self.terms.iter().filter(|(weight, _)| *weight >= self.degree).map(|&(_, lit)| lit);
        let spare = &lesser().map(|(weight, _)| weight).sum::<Number>() - &self.degree;
        if spare < 0 {
            return Some(vec![enough().collect()]);
        }
        let needs_all = enough().count() <= 1 && lesser().all(|(weight, _)| *weight > spare);
        needs_all.then(|| lesser().map(|&(_, lit)| enough().chain([lit]).collect()).collect())
    }

    /// The terms and the degree, if no sum of them can overflow.
    pub(crate) fn as_words(&self) -> Option<(Vec<(i64, Lit)>, i64)> {
        let terms = self.terms.iter().map(|(weight, lit)| Some((weight.to_i64()?, *lit)));
        Some((terms.collect::<Option<_>>().filter(|_| self.total() <= MAX_TOTAL)?, self.degree.to_i64()?))
    }
}
