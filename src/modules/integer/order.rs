//! `c <= d`: every upper bound of `d` is one of `c`.

use super::{Bound, Integer};
use crate::{
    Conflict, Context, Error, Explanation, Lowering, Module, PartialStructure, Propagator, Scope, Sense, Shape, Wire,
    modules::Clauses,
};

impl Integer {
    /// The module `self <= other`. It keeps bounds consistent, and explains by the clauses "`other <= n` implies
    /// `self <= n`" (*Propagators and Solvers for the Algebra of Modular Systems*, Examples 3.5 and 4.3).
    pub fn less_or_equal(&self, other: &Self) -> Module {
        self.precedes(other, 0)
    }

    /// The module `self < other`.
    pub fn less_than(&self, other: &Self) -> Module {
        self.precedes(other, 1)
    }

    /// The module `self + gap <= other`.
    pub fn precedes(&self, other: &Self, gap: i64) -> Module {
        let clause = |n: i64| [!other.le(n.into()), self.le(i128::from(n) - i128::from(gap))];
        Order(Bound::clauses((other.min..=other.max).map(clause))).into()
    }
}

#[derive(Clone)]
struct Order(Clauses);

impl Propagator for Order {
    fn scope(&self) -> Scope {
        self.0.scope()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.0.propagate(cx)
    }

    /// There are no more clauses than atoms, so the engine gets them all at once.
    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        self.0.lower(to, guard, sense)
    }

    fn shape(&self) -> Shape<'_> {
        self.0.shape()
    }

    fn explanation_rank(&self) -> u32 {
        1
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        let derived = self.apply(known);
        if derived.as_ref() == Ok(known) {
            return None;
        }
        let Ok(derived) = derived else { return Some(self.0.clone().into()) };
        let used = self.0.iter().filter(|clause| clause.iter().any(|&l| derived.holds(l) && !known.holds(l)));
        Some(Clauses::from_iter(used).into())
    }
}
