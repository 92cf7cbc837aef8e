//! Linear inequalities over literals, in their normal form.

use std::{fmt, ops::Not};

use super::{Atom, Int, IntSum, Literal, Number};

/// A term of a sum: a pair `(weight, literal)`, or an atom or a literal alone, which weighs 1.
pub trait IntoTerm {
    /// The weight, which counts if the literal is true.
    fn into_term(self) -> (Number, Literal);
}

impl IntoTerm for Literal {
    fn into_term(self) -> (Number, Literal) {
        (Number::ONE, self)
    }
}

impl IntoTerm for Atom {
    fn into_term(self) -> (Number, Literal) {
        (Number::ONE, self.into())
    }
}

impl<W: Into<Number>, L: Into<Literal>> IntoTerm for (W, L) {
    fn into_term(self) -> (Number, Literal) {
        (self.0.into(), self.1.into())
    }
}

impl<T: IntoTerm + Clone> IntoTerm for &T {
    fn into_term(self) -> (Number, Literal) {
        self.clone().into_term()
    }
}

/// "The weights of the true literals add up to at least the degree." No weight is negative, and no atom occurs twice.
///
/// An atom that [is an integer](Atom::is_integer) counts as that integer, and its negation as 1 minus that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inequality(pub(crate) InequalityOver<Literal>);

impl Inequality {
    /// "The sum is at least `bound`", brought to the normal form.
    pub fn at_least(terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>) -> Self {
        Self(InequalityOver::at_least(terms.into_iter().map(IntoTerm::into_term), bound.into()))
    }

    /// "The sum is at most `bound`", brought to the normal form.
    pub fn at_most(terms: impl IntoIterator<Item: IntoTerm>, bound: impl Into<Number>) -> Self {
        Self(InequalityOver::at_most(terms.into_iter().map(IntoTerm::into_term), bound.into()))
    }

    /// "If `condition` is true, this holds."
    #[must_use]
    pub fn guarded(self, condition: impl Into<Literal>) -> Self {
        let floor = |(weight, literal): &(Number, Literal)| weight * &Int::from(*literal).min().into();
        let integers = self.terms().iter().filter(|term| term.1.atom().is_integer());
        let missing: Number = integers.fold(self.degree().clone(), |missing, term| missing - floor(term));
        let InequalityOver { mut terms, degree } = self.0;
        terms.push((missing.max(Number::ZERO), !condition.into()));
        Self(InequalityOver::at_least(terms, degree))
    }

    /// The weights and their literals.
    pub fn terms(&self) -> &[(Number, Literal)] {
        &self.0.terms
    }

    /// The least sum that is allowed.
    pub fn degree(&self) -> &Number {
        &self.0.degree
    }
}

/// An [`Inequality`] over any kind of literals, such as the engine's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct InequalityOver<L> {
    pub(crate) terms: Vec<(Number, L)>,
    pub(crate) degree: Number,
}

impl<L> InequalityOver<L> {
    /// The sum of all weights.
    pub(crate) fn total(&self) -> Number {
        self.terms.iter().map(|(weight, _)| weight).sum()
    }
}

/// Literals must sort next to their negations.
impl<L: Copy + Ord + Not<Output = L>> InequalityOver<L> {
    /// Terms that cancel stay with weight 0, so that every atom is still mentioned.
    pub(crate) fn at_least(terms: impl IntoIterator<Item = (Number, L)>, mut degree: Number) -> Self {
        let mut terms: Vec<(Number, L)> = terms.into_iter().collect();
        terms.sort_unstable_by_key(|&(_, literal)| literal);
        terms.dedup_by(|(weight, literal), (sum, kept)| {
            if literal == kept {
                *sum += weight;
            } else if *literal == !*kept {
                *sum -= weight;
                degree -= weight;
            }
            literal == kept || *literal == !*kept
        });
        for (weight, literal) in terms.iter_mut().filter(|(weight, _)| *weight < 0) {
            degree -= weight;
            (*weight, *literal) = (-&*weight, !*literal);
        }
        Self { terms, degree }
    }

    pub(crate) fn at_most(terms: impl IntoIterator<Item = (Number, L)>, bound: Number) -> Self {
        Self::at_least(terms.into_iter().map(|(weight, literal)| (-weight, literal)), -bound)
    }

    /// Holds just where this one does not.
    pub(crate) fn negated(&self) -> Self {
        Self::at_most(self.terms.iter().cloned(), &self.degree - &Number::ONE)
    }

    /// "If `guard` is true, this holds."
    pub(crate) fn guarded(mut self, guard: L) -> Self {
        self.terms.push((self.degree.clone().max(Number::ZERO), !guard));
        Self::at_least(self.terms, self.degree)
    }

    /// The same inequality about other literals, which need not be distinct.
    pub(crate) fn map<M: Copy + Ord + Not<Output = M>>(&self, mut rename: impl FnMut(L) -> M) -> InequalityOver<M> {
        let terms = self.terms.iter().map(|(weight, literal)| (weight.clone(), rename(*literal)));
        InequalityOver::at_least(terms, self.degree.clone())
    }
}

/// As `2 p + ~q >= 2`.
impl fmt::Display for Inequality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.terms().iter().any(|term| term.1.atom().is_integer()) {
            let mut sum: IntSum = IntSum::of(self.terms().to_vec());
            let constant: Number = self.terms().iter().filter(|term| !term.1.is_positive()).map(|term| &term.0).sum();
            sum -= constant.clone();
            return write!(f, "{sum} >= {}", self.degree() - &constant);
        }
        for (index, (weight, literal)) in self.terms().iter().enumerate() {
            f.write_str(if index == 0 { "" } else { " + " })?;
            if *weight == 1 { write!(f, "{literal}")? } else { write!(f, "{weight} {literal}")? }
        }
        write!(f, "{} >= {}", if self.terms().is_empty() { "0" } else { "" }, self.degree())
    }
}
