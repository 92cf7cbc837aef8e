//! What may stand for a module besides a propagator: a literal, a comparison of sums, and a builder at the end of its
//! chain of calls.

use super::{
    Clauses, Linear,
    int::{equal, nonnegative},
};
use crate::{
    algebra::Module,
    structure::{Atom, Int, IntSum, Literal},
};

impl Module {
    /// The structures in which `literal` is true just if this module holds.
    ///
    /// ```
    /// use modsys::{Module, Vocabulary, modules::Linear};
    /// let mut voc = Vocabulary::new();
    /// let (votes, passes) = (voc.numbered("votes", 3)?, voc.proposition("passes")?);
    /// let ballot = Module::from(Linear::at_least(votes.atoms(), 2)).reify(passes);
    /// let model = (ballot * !passes * votes.at(1)?).solve()?.expect("one vote is too few");
    /// assert_eq!(model.show(&votes), "votes(1)");
    /// # Ok::<(), modsys::Error>(())
    /// ```
    #[must_use]
    #[doc(alias = "iff")]
    pub fn reify(self, literal: impl Into<Literal>) -> Self {
        let literal: Literal = literal.into();
        Self::from(literal) * self.clone() + Self::from(!literal) * -self
    }
}

/// The structures in which the literal is true.
impl From<Literal> for Module {
    fn from(literal: Literal) -> Self {
        Clauses::from_iter([[literal]]).into()
    }
}

/// The structures in which the atom is true.
impl From<Atom> for Module {
    fn from(atom: Atom) -> Self {
        atom.is(true).into()
    }
}

/// The clauses as they are now.
impl From<&mut Clauses> for Module {
    fn from(clauses: &mut Clauses) -> Self {
        clauses.clone().into()
    }
}

/// The inequalities as they are now.
impl From<&mut Linear> for Module {
    fn from(linear: &mut Linear) -> Self {
        linear.clone().into()
    }
}

macro_rules! comparisons {
    ($($kind:ty),*) => {$(
        impl $kind {
            /// The module `self <= other`.
            pub fn le(&self, other: impl Into<IntSum>) -> Module {
                nonnegative(&(other.into() - self))
            }

            /// The module `self < other`.
            pub fn lt(&self, other: impl Into<IntSum>) -> Module {
                nonnegative(&(other.into() - self - 1))
            }

            /// The module `self >= other`.
            pub fn ge(&self, other: impl Into<IntSum>) -> Module {
                nonnegative(&(self - other))
            }

            /// The module `self > other`.
            pub fn gt(&self, other: impl Into<IntSum>) -> Module {
                nonnegative(&(self - other - 1))
            }

            /// The module `self = other`.
            pub fn equals(&self, other: impl Into<IntSum>) -> Module {
                equal(self - other)
            }

            /// The module `self != other`.
            pub fn differs(&self, other: impl Into<IntSum>) -> Module {
                -self.equals(other)
            }
        }
    )*};
}

comparisons!(Int, IntSum);
