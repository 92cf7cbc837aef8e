//! The `ExplainingPropagator` trait.

use std::ops::Deref;

use super::{Context, Incremental, Lowering, Propagator, Sense, Shape, Wake, Wire};
use crate::{
    error::Error,
    structure::{Conflict, Literal, PartialStructure, Scope},
};

/// A propagator paired with a function that explains its inferences by simpler propagators, which the solver learns
/// (*Propagators and Solvers for the Algebra of Modular Systems*, Definition 4.1).
///
/// Every explaining propagator is a [`Propagator`], so there is nothing to register.
pub trait ExplainingPropagator: Clone + Send + Sync + 'static {
    /// The propagator whose inferences are explained.
    fn propagator(&self) -> &dyn Propagator;

    /// The place in the well-founded order. Explanations must rank lower; clauses, and all else that explains
    /// nothing, rank 0.
    fn rank(&self) -> u32 {
        1
    }

    /// A module that holds in every model of this one, stays within its scope, and derives from `known` at least
    /// what [`propagator`](Self::propagator) does. `None` leaves the inferences unexplained.
    fn explain(&self, known: &PartialStructure) -> Option<Explanation>;

    /// What this module has for [`Propagator::lower`]. Only [`Lowering::watch`], the default, asks for explanations.
    fn own_lowering(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        to.watch(Box::new(self.clone()), guard, sense)
    }

    /// What this module has for [`Propagator::shape`].
    fn own_shape(&self) -> Shape<'_> {
        Shape::Opaque
    }
}

#[diagnostic::do_not_recommend]
impl<E: ExplainingPropagator> Propagator for E {
    fn scope(&self) -> Scope {
        self.propagator().scope()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.propagator().propagate(cx)
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        self.propagator().apply(known)
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        self.own_lowering(to, guard, sense)
    }

    fn shape(&self) -> Shape<'_> {
        self.own_shape()
    }

    fn wake(&self) -> Wake {
        self.propagator().wake()
    }

    fn reason(&self, literal: Literal, hint: u64, cx: &Context<'_>) -> Option<Vec<Literal>> {
        self.propagator().reason(literal, hint, cx)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        self.propagator().incremental()
    }

    fn explain_model(&self, model: &PartialStructure) -> Option<PartialStructure> {
        self.propagator().explain_model(model)
    }

    fn explanation_rank(&self) -> u32 {
        self.rank()
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        self.explain(known)
    }
}

/// A propagator in the role of an explanation. Any propagator or module converts to one with `.into()`.
#[derive(Clone)]
pub struct Explanation(pub(crate) Box<dyn Propagator>);

impl<P: Propagator> From<P> for Explanation {
    fn from(propagator: P) -> Self {
        Self(Box::new(propagator))
    }
}

impl Deref for Explanation {
    type Target = dyn Propagator;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}
