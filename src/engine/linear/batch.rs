//! The inequalities of one block, on their way from a lowering into an engine.
//!
//! They travel as a single part, so that an inner engine makes one private copy of each outer literal for all of them.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::NAME;
use crate::{
    engine::{Event, Halt, Lit, Part, Port, Priority, Theory, Var},
    structure::{Inequality, Polarity},
};

#[derive(Default)]
pub(crate) struct Batch {
    wires: IndexSet<Lit, FxBuildHasher>,
    /// Variable `i` stands for wire `i`.
    inequalities: Vec<Inequality<Lit>>,
}

impl Batch {
    pub fn push(&mut self, mut inequality: Inequality<Lit>) {
        inequality.terms.iter_mut().for_each(|(_, lit)| *lit = Var(self.wires.insert_full(*lit).0 as u32).is(true));
        self.inequalities.push(inequality);
    }

    pub fn into_part(self) -> Option<Part> {
        let inequalities: Arc<[Inequality<Lit>]> = Some(self.inequalities).filter(|all| !all.is_empty())?.into();
        Some(Part {
            guard: Lit::TRUE,
            wires: self.wires.into_iter().map(|wire| (wire, Polarity::POSITIVE)).collect(),
            build: Arc::new(move |_, wires| Box::new(Delivery(Some((Arc::clone(&inequalities), wires))))),
        })
    }
}

type Wired = (Arc<[Inequality<Lit>]>, Vec<Lit>);

/// Hands the inequalities to the engine that it is attached to, and is idle from then on.
struct Delivery(Option<Wired>);

impl Theory for Delivery {
    fn name(&self) -> String {
        NAME.to_owned()
    }

    fn priority(&self) -> Priority {
        Priority::Horn
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        let Some((inequalities, wires)) = self.0.take() else { return };
        port.add_inequalities(
            (0..inequalities.len()).map(move |index| inequalities[index].map(|lit| wires[lit.var().index()])),
        );
    }

    fn propagate(&mut self, _: &[Event], _: &mut Port<'_>) -> Result<(), Halt> {
        Ok(())
    }

    fn backtrack(&mut self, _: usize) {}
}
