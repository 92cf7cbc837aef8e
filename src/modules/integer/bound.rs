//! A statement such as `x <= 5`: a literal inside the domain of `x`, and a constant outside it.

use std::ops::Not;

use crate::{Conflict, Context, Error, Literal, Lowering, Wire, modules::Clauses};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bound {
    Constant(bool),
    Literal(Literal),
}

impl Bound {
    pub fn literal(self) -> Option<Literal> {
        if let Self::Literal(literal) = self { Some(literal) } else { None }
    }

    pub fn is_true(self, cx: &Context<'_>) -> bool {
        self.literal().map_or(self == Self::Constant(true), |literal| cx.is_true(literal))
    }

    pub fn set(self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        match self {
            Self::Constant(holds) => holds.then_some(()).ok_or(Conflict),
            Self::Literal(literal) => cx.set(literal),
        }
    }

    /// Derives this bound from true ones.
    pub fn set_because(self, cx: &mut Context<'_>, reason: impl IntoIterator<Item = Self>) -> Result<(), Conflict> {
        let reason = reason.into_iter().filter_map(Self::literal);
        match self {
            Self::Constant(true) => Ok(()),
            Self::Constant(false) => Err(cx.fail_because(reason)),
            Self::Literal(literal) => cx.set_because(literal, reason),
        }
    }

    pub fn wire(self, to: &Lowering) -> Result<Wire, Error> {
        match self {
            Self::Constant(holds) => Ok(if holds { Wire::TRUE } else { !Wire::TRUE }),
            Self::Literal(literal) => to.wire(literal),
        }
    }

    /// Each list of bounds as a clause, with the constants worked in.
    pub fn clauses<const N: usize>(lists: impl IntoIterator<Item = [Self; N]>) -> Clauses {
        let open = lists.into_iter().filter(|bounds| !bounds.contains(&Self::Constant(true)));
        open.map(|bounds| bounds.into_iter().filter_map(Self::literal)).collect()
    }
}

impl Not for Bound {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Constant(holds) => Self::Constant(!holds),
            Self::Literal(literal) => Self::Literal(!literal),
        }
    }
}
