//! Complement: the structures that are not models of the operand.

use std::sync::Arc;

use super::Module;
use crate::{
    error::Error,
    propagator::{Context, Lowering, Propagator, Sense, Shape, Wire},
    structure::{Conflict, PartialStructure, Scope},
};

#[derive(Clone)]
pub(super) struct Complement(pub Arc<Module>);

impl Propagator for Complement {
    fn scope(&self) -> Scope {
        self.0.scope().flipped()
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        let is_model = known.is_two_valued_on(self.0.scope()) && self.0.apply(known).is_ok();
        if is_model { Err(Conflict) } else { known.clone().consistent() }
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        to.lower(&**self.0, guard, !sense)
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Complement(&**self.0)
    }
}
