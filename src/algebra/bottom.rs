//! Bottom: the module without models.

use crate::{
    error::Error,
    propagator::{Context, Lowering, Propagator, Sense, Shape, Wire},
    structure::{Conflict, Scope},
};

#[derive(Clone)]
pub(super) struct Bottom;

impl Propagator for Bottom {
    fn scope(&self) -> Scope {
        Scope::default()
    }

    fn propagate(&self, _: &mut Context<'_>) -> Result<(), Conflict> {
        Err(Conflict)
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            Sense::Holds => to.clause(guard, []),
            Sense::Fails => Ok(()),
        }
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Disjunction(Vec::new())
    }
}
