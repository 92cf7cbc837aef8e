//! The lowering of linear inequalities.

use super::{Lowering, Wire};
use crate::{
    engine::Lit,
    error::Error,
    structure::{InequalityOver, Number},
};

impl Lowering {
    /// Installs "if `guard` is true, the weights of the true wires add up to at least `bound`".
    ///
    /// Weights may be negative or of any size, and wires may repeat. What is just clauses is installed as clauses.
    pub fn at_least(
        &mut self,
        guard: Wire,
        terms: impl IntoIterator<Item = (impl Into<Number>, Wire)>,
        bound: impl Into<Number>,
    ) -> Result<(), Error> {
        let terms = terms.into_iter().map(|(weight, wire)| (weight.into(), wire.0));
        self.inequality(guard, InequalityOver::at_least(terms, bound.into()))
    }

    /// Like [`at_least`](Self::at_least), for a sum of at most `bound`.
    pub fn at_most(
        &mut self,
        guard: Wire,
        terms: impl IntoIterator<Item = (impl Into<Number>, Wire)>,
        bound: impl Into<Number>,
    ) -> Result<(), Error> {
        let terms = terms.into_iter().map(|(weight, wire)| (weight.into(), wire.0));
        self.inequality(guard, InequalityOver::at_most(terms, bound.into()))
    }

    fn inequality(&mut self, guard: Wire, inequality: InequalityOver<Lit>) -> Result<(), Error> {
        inequality.terms.iter().map(|&(_, lit)| lit).chain([guard.0]).try_for_each(|lit| self.check_open(lit))?;
        self.budget.step(inequality.terms.len())?;
        let mut inequality = inequality.guarded(guard.0);
        inequality.simplify(|lit| lit == Lit::TRUE);
        let Some(clauses) = inequality.as_clauses() else {
            self.block.rows.push(inequality);
            return Ok(());
        };
        clauses.into_iter().try_for_each(|clause| self.clause(Wire::TRUE, clause.into_iter().map(Wire)))
    }
}
