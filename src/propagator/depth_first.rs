//! Depth-first search that applies a function on partial structures before each choice.

use super::supervision::take_step;
use crate::structure::{Atom, Conflict, Model, PartialStructure, Scope, Truth};

/// What the search met at one node.
pub(crate) enum Visit {
    Model(Model),
    DeadEnd,
    Inner,
}

/// The two-valued fixpoints of a function that expand a structure, one node at a time.
pub(crate) struct DepthFirst<F> {
    propagate: F,
    atoms: Vec<Atom>,
    /// The branches that are left. Persistent structures make each a cheap copy.
    open: Vec<PartialStructure>,
}

impl<F: FnMut(&PartialStructure) -> Result<PartialStructure, Conflict>> DepthFirst<F> {
    pub fn new(scope: &Scope, known: PartialStructure, propagate: F) -> Self {
        Self { atoms: scope.atoms().collect(), propagate, open: vec![known] }
    }

    /// Visits one node. `None` when the search is over.
    pub fn step(&mut self) -> Option<Visit> {
        let known = self.open.pop()?;
        // Even a function that forgets must not send the search round in circles.
        let Ok(more) = (self.propagate)(&known).and_then(|more| more.lub(&known).consistent()) else {
            return Some(Visit::DeadEnd);
        };
        match self.atoms.iter().find(|&&atom| more.value(atom) == Truth::UNKNOWN) {
            Some(&atom) => self.open.extend([more.with(!more.split(atom)), more.with(more.split(atom))]),
            // A propagator need not be idempotent, so only a fixpoint is a model.
            None if more == known => return Some(Visit::Model(Model::new(more))),
            None => self.open.push(more),
        }
        Some(Visit::Inner)
    }

    /// The first model, as a step of a reference reading.
    pub fn first(mut self) -> Result<Model, Conflict> {
        loop {
            match self.step().ok_or(Conflict)? {
                Visit::Model(model) => return Ok(model),
                visit => take_step(matches!(visit, Visit::DeadEnd))?,
            }
        }
    }
}
