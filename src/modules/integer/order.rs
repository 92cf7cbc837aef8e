//! `c <= d`: every upper bound of `d` is one of `c`.

use std::sync::{Arc, OnceLock};

use super::{Bound, Integer, domain::MAX_SHOWN};
use crate::{
    Conflict, Context, Error, Explanation, Lowering, Module, PartialStructure, Polarity, Propagator, Scope, Sense,
    Shape, Wire, modules::Clauses,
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
        Order(Arc::new(Parts { early: self.clone(), late: other.clone(), gap, clauses: OnceLock::new() })).into()
    }
}

#[derive(Clone)]
struct Order(Arc<Parts>);

struct Parts {
    early: Integer,
    late: Integer,
    gap: i64,
    clauses: OnceLock<Clauses>,
}

impl Order {
    fn clauses(&self) -> &Clauses {
        let Parts { early, late, gap, clauses } = &*self.0;
        let clause = |n: i64| [!late.le(n.into()), early.le(i128::from(n) - i128::from(*gap))];
        clauses.get_or_init(|| Bound::clauses((late.min..=late.max).map(clause)))
    }
}

impl Propagator for Order {
    /// That of the clauses: those for a greater `n` are true.
    fn scope(&self) -> Scope {
        let (Parts { early, late, .. }, gap): (&Parts, i128) = (&self.0, self.0.gap.into());
        let (first, last): (i128, i128) = (late.min.into(), i128::from(late.max).min(i128::from(early.max) + gap - 1));
        late.scope(first..=last, Polarity::NEGATIVE) | early.scope(first - gap..=last - gap, Polarity::POSITIVE)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.clauses().propagate(cx)
    }

    /// There are no more clauses than atoms, so without twins the engine gets them all at once.
    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let (both, scope): ([&Integer; 2], Scope) = ([&self.0.early, &self.0.late], self.scope());
        let are_in_scope: bool = both.iter().flat_map(|integer| &integer.ladder).all(|ladder| ladder.meets(&scope));
        match Integer::twins(both, to).filter(|_| are_in_scope) {
            Some(twins) => (&twins[0] + self.0.gap).le(&twins[1]).lower(to, guard, sense),
            None => self.clauses().lower(to, guard, sense),
        }
    }

    fn shape(&self) -> Shape<'_> {
        if self.0.late.relation.len() <= MAX_SHOWN { self.clauses().shape() } else { Shape::Opaque }
    }

    fn name(&self) -> String {
        "precedes".to_owned()
    }

    fn explanation_rank(&self) -> u32 {
        1
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        let derived = self.apply(known);
        if derived.as_ref() == Ok(known) {
            return None;
        }
        let Ok(derived) = derived else { return Some(self.clauses().clone().into()) };
        let used = self.clauses().iter().filter(|clause| clause.iter().any(|&l| derived.holds(l) && !known.holds(l)));
        Some(Clauses::from_iter(used).into())
    }
}
