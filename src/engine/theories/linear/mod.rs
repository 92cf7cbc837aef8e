//! Linear inequalities in the engine.
//!
//! Those whose sums fit a machine word are [`Rows`], which propagate right after the clauses and take part in cutting
//! planes. Each of the others is a theory of its own.

mod batch;
mod derive;
mod forget;
mod program;
mod propagate;
mod relaxation;
mod rows;
mod simplex;
mod simplify;
mod wide;

pub(crate) use batch::Batch;
pub(in crate::engine) use batch::Wired;
pub(in crate::engine) use rows::{ROWS, RowId, Rows};
use wide::Wide;

use crate::engine::{Budget, Engine, Lit, sat::Core, theory::Theories};
use crate::structure::InequalityOver;

/// The name of inequalities in traces.
pub(in crate::engine) const NAME: &str = "Linear";

impl Theories {
    /// Adds an inequality for good. No decision may be on the trail.
    pub(in crate::engine) fn add_inequality(
        &mut self,
        inequality: InequalityOver<Lit>,
        core: &mut Core,
        budget: &mut Budget,
    ) {
        if let Some(row) = self.add_in_any_form(inequality, core, budget) {
            self.rows.rows[row as usize].is_given = true;
            self.rows.relaxation.has_new_rows = true;
        }
    }

    fn add_in_any_form(
        &mut self,
        mut inequality: InequalityOver<Lit>,
        core: &mut Core,
        budget: &mut Budget,
    ) -> Option<RowId> {
        inequality.simplify(|lit| core.trail.is_true(lit));
        let Some(clauses) = inequality.as_clauses() else { return self.add_simplified(inequality, core, budget) };
        clauses.into_iter().for_each(|mut clause| core.add_clause(&mut clause));
        None
    }

    fn add_simplified(
        &mut self,
        inequality: InequalityOver<Lit>,
        core: &mut Core,
        budget: &mut Budget,
    ) -> Option<RowId> {
        let Some((terms, degree)) = inequality.as_words() else {
            self.attach(Box::new(Wide::new(inequality)), core, budget);
            return None;
        };
        Some(self.rows.attach(&terms, degree, core))
    }
}

impl Engine {
    /// A literal of a new variable, which simplification spares.
    pub fn new_literal(&mut self) -> Lit {
        self.backtrack(0);
        let var = self.core.new_var();
        self.core.freeze(var);
        var.is(true)
    }

    /// A new literal to guard constraints that are needed for a while. It is meant to be assumed, so inequalities
    /// make no effort to propagate it.
    pub fn new_selector(&mut self) -> Lit {
        let selector = self.new_literal();
        self.theories.rows.selectors.push((selector, None));
        selector
    }

    /// Makes all selectors false for good, but for those that `assumptions` give either value.
    pub fn retire_selectors(&mut self, assumptions: &[Lit]) {
        let is_retired =
            |(selector, _): &(Lit, Option<RowId>)| assumptions.iter().all(|lit| lit.var() != selector.var());
        while let Some(index) = self.theories.rows.selectors.iter().position(is_retired) {
            self.backtrack(0);
            let (selector, row) = self.theories.rows.selectors.swap_remove(index);
            row.into_iter().for_each(|row| self.theories.rows.remove(row));
            self.core.add_clause(&mut vec![!selector]);
            if self.theories.rows.selectors.is_empty() {
                self.core.clear_anchor();
            }
        }
    }

    /// Adds "if `guard` is true, `lit` is false". Both must be frozen.
    pub fn forbid(&mut self, guard: Lit, lit: Lit) {
        self.backtrack(0);
        self.core.add_clause(&mut vec![!guard, !lit]);
    }

    /// Adds "if `guard` is true, the inequality holds".
    pub fn add_inequality(&mut self, guard: Lit, inequality: InequalityOver<Lit>, budget: &mut Budget) {
        self.backtrack(0);
        self.freeze(inequality.terms.iter().map(|(_, lit)| lit.var()));
        self.theories.add_inequality(inequality.guarded(guard), &mut self.core, budget);
    }

    /// Like [`add_inequality`](Self::add_inequality), for one that a new literal can always satisfy. The relaxation
    /// gains nothing from it. Its variables must be frozen.
    pub fn add_definition(&mut self, guard: Lit, inequality: InequalityOver<Lit>, budget: &mut Budget) {
        self.backtrack(0);
        self.theories.add_in_any_form(inequality.guarded(guard), &mut self.core, budget);
    }

    /// Like [`add_inequality`](Self::add_inequality), but drops the one that was last given here for this selector,
    /// which the new one must imply.
    pub fn tighten(&mut self, selector: Lit, inequality: InequalityOver<Lit>, budget: &mut Budget) {
        self.backtrack(0);
        self.freeze(inequality.terms.iter().map(|(_, lit)| lit.var()));
        let mut inequality = inequality.guarded(selector);
        inequality.simplify(|lit| self.core.trail.is_true(lit));
        if inequality.total() < inequality.degree || inequality.degree <= 0 {
            return self.theories.add_inequality(inequality, &mut self.core, budget);
        }
        let row = self.theories.add_simplified(inequality, &mut self.core, budget);
        let rows = &mut self.theories.rows;
        rows.relaxation.has_new_goal = true;
        let entry = rows.selectors.iter_mut().find(|(known, _)| *known == selector);
        if let Some(old) = entry.and_then(|(_, bound)| std::mem::replace(bound, row)) {
            rows.remove(old);
        }
    }

    /// Makes the search look near the model that it has just found, until the last selector retires.
    pub fn stay_near_model(&mut self) {
        self.core.set_anchor();
    }

    /// Makes the search try this value first.
    pub fn prefer(&mut self, lit: Lit) {
        self.backtrack(0);
        self.core.prefer(lit);
    }
}
