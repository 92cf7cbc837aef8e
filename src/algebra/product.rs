//! Product: the structures that are models of every factor.

use std::collections::VecDeque;

use super::disjunction::lower_any;
use crate::{
    engine::deeper,
    error::Error,
    propagator::{Context, Lowering, Propagator, Sense, Shape, Wire},
    structure::{Conflict, PartialStructure, Scope},
};

/// Every operand of every operator is reached through a product, so the stack is guarded here, once.
#[derive(Clone, Default)]
pub(super) struct Product {
    pub factors: VecDeque<Box<dyn Propagator>>,
}

impl Product {
    fn factors(&self) -> impl Iterator<Item = &dyn Propagator> {
        self.factors.iter().map(|factor| &**factor)
    }

    /// A lone module is stored as a product of one, and should look like itself.
    fn only(&self) -> Option<&dyn Propagator> {
        self.factors().next().filter(|_| self.factors.len() == 1)
    }
}

impl Propagator for Product {
    fn scope(&self) -> Scope {
        deeper(|| self.factors().map(Propagator::scope).collect())
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        deeper(|| self.factors().try_fold(known.clone(), |all, factor| Ok(all.lub(&factor.apply(known)?))))?
            .consistent()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        deeper(|| match sense {
            Sense::Holds => self.factors().try_for_each(|factor| to.lower(factor, guard, sense)),
            Sense::Fails => lower_any(to, guard, self.factors(), sense),
        })
    }

    fn shape(&self) -> Shape<'_> {
        self.only().map_or_else(|| Shape::Product(self.factors().collect()), Propagator::shape)
    }

    fn name(&self) -> String {
        self.only().map_or_else(|| "Product".to_owned(), Propagator::name)
    }
}

impl Drop for Product {
    fn drop(&mut self) {
        deeper(|| self.factors.clear());
    }
}
