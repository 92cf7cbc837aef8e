//! Clauses and inequalities over numbered variables, on their way to becoming a module.

use super::rules::Lit;
use crate::{
    Literal, Module,
    modules::{Clauses, Linear},
};

/// Positive weights, each with its literal.
pub type Terms = Vec<(i128, Lit)>;

#[derive(Default)]
pub struct Constraints {
    lits: Vec<Lit>,
    ends: Vec<usize>,
    /// Each sum must reach its bound.
    inequalities: Vec<(Terms, i128)>,
}

impl Constraints {
    pub fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let start = self.lits.len();
        self.lits.extend(lits.into_iter().filter(|&lit| lit != Lit::FALSE));
        if self.lits[start..].contains(&Lit::TRUE) {
            self.lits.truncate(start);
        } else {
            self.ends.push(self.lits.len());
        }
    }

    /// "If `condition` holds, the terms reach `bound`", which is positive.
    pub fn inequality(&mut self, condition: Lit, mut terms: Terms, bound: i128) {
        if condition != Lit::FALSE {
            terms.extend((condition != Lit::TRUE).then_some((bound, !condition)));
            self.inequalities.push((terms, bound));
        }
    }

    pub fn occurrences(&self) -> impl Iterator<Item = Lit> {
        let weighted = self.inequalities.iter().flat_map(|(terms, _)| terms).map(|&(_, lit)| lit);
        self.lits.iter().copied().chain(weighted)
    }

    pub fn into_module(self, literal: impl Fn(Lit) -> Literal) -> Module {
        let ranges = [0].iter().chain(&self.ends).zip(&self.ends);
        let clauses: Clauses =
            ranges.map(|(&start, &end)| self.lits[start..end].iter().map(|&lit| literal(lit))).collect();
        let mut linear = Linear::new();
        for (terms, bound) in &self.inequalities {
            linear.add_at_least(terms.iter().map(|&(weight, lit)| (weight, literal(lit))), *bound);
        }
        if self.inequalities.is_empty() { clauses.into() } else { Module::from(clauses) * linear }
    }
}
