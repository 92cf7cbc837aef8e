//! Product: the structures that are models of every factor.

use std::collections::VecDeque;

use super::{Module, disjunction::lower_any, explaining::explain_step};
use crate::{
    engine::deeper,
    error::Error,
    propagator::{
        Context, Explanation, Incremental, Ladders, Lowering, Propagator, Sense, Shape, Wake, Wire, take_step,
    },
    structure::{Conflict, Literal, PartialStructure, Scope},
};

/// Every operand of every operator is reached through a product, so the stack and the limits are guarded here, once.
#[derive(Clone, Default)]
pub(super) struct Product {
    pub factors: VecDeque<Box<dyn Propagator>>,
}

impl Product {
    fn factors(&self) -> impl Iterator<Item = &dyn Propagator> {
        self.factors.iter().map(|factor| &**factor)
    }

    /// A lone module is stored as a product of one, and should look like itself.
    pub fn only(&self) -> Option<&dyn Propagator> {
        self.factors().next().filter(|_| self.factors.len() == 1)
    }
}

impl Propagator for Product {
    fn scope(&self) -> Scope {
        deeper(|| self.factors().map(Propagator::scope).collect())
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        take_step(false)?;
        deeper(|| match self.only() {
            Some(only) => only.apply(known),
            None => {
                self.factors().try_fold(known.clone(), |all, factor| Ok(all.lub(&factor.apply(known)?)))?.consistent()
            }
        })
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        match self.only() {
            Some(only) => deeper(|| only.propagate(cx)),
            None => cx.follow(|known| self.apply(known)),
        }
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

    fn reason(&self, literal: Literal, hint: u64, cx: &Context<'_>) -> Option<Vec<Literal>> {
        self.only()?.reason(literal, hint, cx)
    }

    fn wake(&self) -> Wake {
        self.only().map_or_else(Wake::always, Propagator::wake)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        self.only()?.incremental()
    }

    fn explain_model(&self, model: &PartialStructure) -> Option<PartialStructure> {
        self.only()?.explain_model(model)
    }

    fn list_ladders(&self, ladders: &mut Ladders) {
        self.factors().for_each(|factor| deeper(|| factor.list_ladders(ladders)));
    }

    fn explanation_rank(&self) -> u32 {
        deeper(|| self.factors().map(Propagator::explanation_rank).max().unwrap_or(0))
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        deeper(|| match self.only() {
            Some(only) => only.explanation(known),
            None if self.explanation_rank() == 0 => None,
            None => Some(Module::product(self.factors().filter_map(|factor| explain_step(factor, known))).into()),
        })
    }
}

impl Drop for Product {
    fn drop(&mut self) {
        deeper(|| self.factors.clear());
    }
}
