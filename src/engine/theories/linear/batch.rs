//! The inequalities of one block, on their way from a lowering into an engine.
//!
//! They travel as a single part, so that an inner engine makes one private copy of each outer literal for all of them.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::NAME;
use crate::{
    engine::{Event, Halt, Lit, Part, Port, Priority, Theory, Var},
    structure::{InequalityOver, Polarity},
};

#[derive(Default)]
pub(crate) struct Batch {
    wires: IndexSet<Lit, FxBuildHasher>,
    /// Variable `i` stands for wire `i`.
    inequalities: Vec<InequalityOver<Lit>>,
}

impl Batch {
    pub fn push(&mut self, mut inequality: InequalityOver<Lit>) {
        inequality.terms.iter_mut().for_each(|(_, lit)| *lit = Var(self.wires.insert_full(*lit).0 as u32).is(true));
        self.inequalities.push(inequality);
    }

    pub fn into_part(self) -> Option<Part> {
        let inequalities: Arc<[InequalityOver<Lit>]> = Some(self.inequalities).filter(|all| !all.is_empty())?.into();
        Some(Part {
            guard: Lit::TRUE,
            wires: self.wires.into_iter().map(|wire| (wire, Polarity::POSITIVE)).collect(),
            build: Arc::new(move |_, wires| Box::new(Delivery(Some(Wired(Arc::clone(&inequalities), wires))))),
        })
    }
}

/// Inequalities with the engine's literal for each of their variables.
#[derive(Clone)]
pub(in crate::engine) struct Wired(Arc<[InequalityOver<Lit>]>, Vec<Lit>);

impl Wired {
    pub fn iter(&self) -> impl Iterator<Item = InequalityOver<Lit>> {
        self.0.iter().map(|inequality| inequality.map(|lit| self.1[lit.var().index()]))
    }
}

/// Hands the inequalities to the engine that it is attached to, and is idle from then on.
#[derive(Clone)]
struct Delivery(Option<Wired>);

impl Theory for Delivery {
    fn name(&self) -> String {
        NAME.to_owned()
    }

    fn priority(&self) -> Priority {
        Priority::Horn
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        self.0.take().into_iter().for_each(|wired| port.add_inequalities(wired));
    }

    fn propagate(&mut self, _: &[Event], _: &mut Port<'_>) -> Result<(), Halt> {
        Ok(())
    }

    fn backtrack(&mut self, _: usize) {}
}
