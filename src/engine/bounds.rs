//! Constraints that hold for a while, such as bounds on an objective. A *selector* guards each.

use super::{
    ir::Row,
    sat::{Budget, Lit},
    search::Engine,
    theories::{Sum, Term},
};
use crate::{proof::step::TRUE, structure::Domain};

impl Engine {
    /// A literal of a new variable, which simplification spares.
    pub fn new_literal(&mut self) -> Lit {
        self.backtrack(0);
        let lit: Lit = self.core.new_var().is(true);
        self.core.freeze(lit.var());
        lit
    }

    /// A new literal to guard constraints. It is meant to be assumed, so rows make no effort to propagate it.
    pub fn new_selector(&mut self) -> Lit {
        let selector: Lit = self.new_literal();
        self.core.trail.selectors.push(selector);
        // A certificate is about the one question for which all selectors are made.
        self.core.log.iter_mut().for_each(|log| log.name(selector, TRUE));
        selector
    }

    /// Makes all selectors false for good, but for those that `assumptions` give either value.
    pub fn retire_selectors(&mut self, assumptions: &[Lit]) {
        let is_retired = |selector: &Lit| assumptions.iter().all(|lit| lit.var() != selector.var());
        while let Some(index) = self.core.trail.selectors.iter().position(is_retired) {
            self.backtrack(0);
            let selector: Lit = self.core.trail.selectors.swap_remove(index);
            self.theories.linear.drop_bound(selector);
            self.core.add_clause(&mut vec![!selector]);
            if self.core.trail.selectors.is_empty() {
                self.core.clear_incumbent();
                self.theories.integers.set_incumbent(false);
            }
        }
    }

    /// Adds "if `guard` is true, `lit` is false". Both must be frozen.
    pub fn forbid(&mut self, guard: Lit, lit: Lit) {
        self.backtrack(0);
        self.core.add_consequence(&mut vec![!guard, !lit]);
    }

    /// Adds "if `guard` is true, the row holds".
    pub fn add_inequality(&mut self, guard: Lit, row: Row) {
        self.reserve_for(&row);
        self.theories.linear.add((row.guarded(guard), 0), false, &mut self.core);
    }

    /// Like [`add_inequality`](Self::add_inequality), for a row that a new literal can always satisfy. It has this
    /// number in a certificate.
    pub fn add_definition(&mut self, guard: Lit, row: Row, number: u32) {
        self.reserve_for(&row);
        self.theories.linear.add((row.guarded(guard), number), true, &mut self.core);
    }

    /// Like [`add_inequality`](Self::add_inequality), but drops the row that was last given here for this selector,
    /// which the new one must imply.
    pub fn tighten(&mut self, selector: Lit, row: Row, budget: &mut Budget) {
        self.reserve_for(&row);
        self.theories.tighten(selector, row.guarded(selector), &mut self.core, budget);
    }

    /// Makes the search look near the model that it has just found, until the last selector retires.
    pub fn stay_near_model(&mut self) {
        self.core.set_incumbent();
        self.theories.integers.set_incumbent(true);
    }

    /// Makes the search try this value first.
    pub fn prefer(&mut self, lit: Lit) {
        self.backtrack(0);
        self.core.prefer(lit);
    }

    /// The wire of a new integer that is at least the sum, and so has its least value. The sum must stay in `range`.
    pub fn new_total(&mut self, sum: &[(i64, Lit)], (min, max): (i64, i64), budget: &mut Budget) -> Lit {
        let total: Lit = self.new_literal();
        self.freeze(sum.iter().map(|term| term.1.var()));
        self.theories.integers.declare(total, &Domain::range(min, max), &mut self.core);
        let negated = sum.iter().map(|&(weight, lit)| (weight, !lit)).chain([(1, total)]);
        let terms: Vec<Term> =
            negated.map(|(weight, lit)| Term { weight, lit, is_integer: self.is_integer(lit) }).collect();
        let degree: i128 = sum.iter().map(|term| i128::from(term.0)).sum();
        self.theories.attach(Box::new(Sum { guard: Lit::TRUE, terms, degree }), &mut self.core, budget);
        total
    }

    /// Has the search take no advice from models on an integer that is being minimised.
    pub fn mark_objective(&mut self, wire: Lit) {
        self.theories.integers.view(wire).into_iter().for_each(|view| self.theories.integers.mark_objective(view));
    }

    /// The least value of a wire that needs no decision.
    pub fn floor(&self, wire: Lit) -> i64 {
        self.theories.integers.view(wire).map_or(0, |view| self.theories.integers.root(view))
    }

    /// Has the search try the least value of a wire first.
    pub fn prefer_low(&mut self, wire: Lit) {
        match self.theories.integers.view(wire) {
            Some(view) if view.is_positive() && !self.theories.integers.is_to_fix(view) => {}
            Some(view) => self.theories.integers.must_fix(view, true),
            None if wire.var() == Lit::TRUE.var() => {}
            None => self.prefer(!wire),
        }
    }

    fn reserve_for(&mut self, row: &Row) {
        self.backtrack(0);
        self.freeze(row.lits().map(Lit::var));
    }
}
