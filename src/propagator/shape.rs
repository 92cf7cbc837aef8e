//! The structure of an expression, as far as its modules disclose it.

use super::Propagator;
use crate::structure::{Atom, Inequality, Literal};

/// The outermost operator of a module, with its operands. See [`Propagator::shape`].
#[non_exhaustive]
pub enum Shape<'a> {
    /// A module that shows no structure.
    Opaque,
    /// A conjunction of clauses.
    Clauses(Vec<&'a [Literal]>),
    /// A conjunction of linear inequalities.
    Linear(&'a [Inequality]),
    /// All factors hold.
    Product(Vec<&'a dyn Propagator>),
    /// Some alternative holds. Bottom has none.
    Disjunction(Vec<&'a dyn Propagator>),
    /// The operand does not hold.
    Complement(&'a dyn Propagator),
    /// The operand holds for some values of these hidden atoms.
    Projection(&'a dyn Propagator, &'a [Atom]),
    /// The operand holds, and the atoms of each pair are equal.
    Selection(&'a dyn Propagator, &'a [(Atom, Atom)]),
    /// The operand holds when the first atom of each pair takes the value of the second.
    Renaming(&'a dyn Propagator, &'a [(Atom, Atom)]),
    /// Any other operator, which goes by its [`name`](Propagator::name).
    Operator(Vec<&'a dyn Propagator>),
}

impl<'a> Shape<'a> {
    /// The modules that the operator applies to.
    pub fn operands(self) -> Vec<&'a dyn Propagator> {
        match self {
            Self::Opaque | Self::Clauses(_) | Self::Linear(_) => Vec::new(),
            Self::Product(operands) | Self::Disjunction(operands) | Self::Operator(operands) => operands,
            Self::Complement(operand)
            | Self::Projection(operand, _)
            | Self::Selection(operand, _)
            | Self::Renaming(operand, _) => vec![operand],
        }
    }
}
