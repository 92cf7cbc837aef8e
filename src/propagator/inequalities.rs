//! The lowering of linear inequalities.

use super::{Lowering, Reading, Wire, variables::Kind};
use crate::{
    engine::{Difference, Lit, Sum, Term},
    error::Error,
    structure::{InequalityOver, Number, Polarity},
};

/// No sum of an inequality over integers goes beyond this, and no gap of a difference constraint beyond that.
const MAX_SUM: i128 = 1 << 125;
const MAX_GAP: i128 = 1 << 62;

impl Lowering {
    /// Installs "if `guard` is true, the weights of the true wires add up to at least `bound`".
    ///
    /// Weights may be negative or of any size, and wires may repeat. What is just clauses is installed as clauses.
    ///
    /// The wire of a whole integer counts as that integer, and its negation as 1 minus that. Weights must then fit 64
    /// bits, and sums 125, or else this is an [`Error::Overflow`].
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
        if inequality.terms.iter().any(|term| self.vars.kind(term.1.var()) == Kind::Integer) {
            return self.integer_inequality(guard, inequality);
        }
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

    /// A bound becomes a literal, two integers of one weight a difference constraint, and all else a sum.
    fn integer_inequality(
        &mut self,
        guard: Wire,
        InequalityOver { terms, mut degree }: InequalityOver<Lit>,
    ) -> Result<(), Error> {
        let overflow = || Error::overflow("a linear constraint");
        let (mut kept, mut ends, mut size): (Vec<Term>, [i128; 2], i128) = (Vec::new(), [0; 2], 0);
        for (weight, lit) in terms {
            if lit.var() == Lit::TRUE.var() || weight == 0 {
                degree -= &(weight * u8::from(lit == Lit::TRUE).into());
                continue;
            }
            let (weight, domain) = (weight.to_i64().ok_or_else(overflow)?, self.vars.domain(lit.var()));
            let floor = |lit: Lit| domain.as_ref().map_or(0, |domain| domain.floor(lit.is_positive()));
            let own: [i128; 2] = [floor(lit), 1 - floor(!lit)].map(|end| i128::from(weight) * i128::from(end));
            size = Some(size + own[0].abs().max(own[1].abs())).filter(|&size| size <= MAX_SUM).ok_or_else(overflow)?;
            ends = [ends[0] + own[0], ends[1] + own[1]];
            kept.push(Term { weight, lit, is_integer: domain.is_some() });
        }
        if degree <= Number::from(ends[0]) || degree > Number::from(ends[1]) {
            return self.clause(guard, (degree <= Number::from(ends[0])).then_some(Wire::TRUE));
        }
        let factor: i64 = kept.iter().fold(0, |factor, term| num_integer::gcd(factor, term.weight));
        kept.iter_mut().for_each(|term| term.weight /= factor);
        let degree: i128 = (degree.to_i128().ok_or_else(overflow)? - 1).div_euclid(factor.into()) + 1;
        let wires: Vec<(Lit, Polarity)> = kept.iter().map(|term| (term.lit, Polarity::POSITIVE)).collect();
        let weights: Vec<i64> = kept.iter().map(|term| term.weight).collect();
        let reading = move || Reading::Sum(weights, degree);
        match kept[..] {
            _ if kept.iter().all(|term| !term.is_integer) => {
                return self.at_least(guard, kept.iter().map(|term| (term.weight, Wire(term.lit))), degree);
            }
            [only] => return self.clause(guard, [Wire(self.vars.bound(only.lit.at_least(degree as i64)))]),
            [a, b] if a.is_integer && b.is_integer && a.weight == b.weight && degree.abs() < MAX_GAP => {
                self.add_wired_leaf(guard, wires)?;
                let degree: i64 = degree as i64;
                self.add_module(
                    reading,
                    Box::new(move |guard, wires| Box::new(Difference { guard, wires: [wires[0], wires[1]], degree })),
                );
            }
            _ => {
                self.add_wired_leaf(guard, wires)?;
                self.add_module(
                    reading,
                    Box::new(move |guard, wires| {
                        let terms: Vec<Term> =
                            kept.iter().zip(wires).map(|(&term, lit)| Term { lit, ..term }).collect();
                        Box::new(Sum { guard, terms, degree })
                    }),
                );
            }
        }
        Ok(())
    }
}
