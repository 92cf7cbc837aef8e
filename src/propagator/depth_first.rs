//! The propagating solver: depth-first search that applies the reference reading before each choice.

use super::Propagator;
use crate::structure::{Atom, Model, PartialStructure, Truth};

/// The models of a propagator that expand a structure, one leaf or dead end at a time.
pub(crate) struct DepthFirst<P> {
    propagator: P,
    atoms: Vec<Atom>,
    /// The branches that are left. Persistent structures make each a cheap copy.
    open: Vec<PartialStructure>,
}

impl<P: std::ops::Deref<Target = dyn Propagator>> DepthFirst<P> {
    pub fn new(propagator: P, known: PartialStructure) -> Self {
        Self { atoms: propagator.scope().atoms().collect(), propagator, open: vec![known] }
    }

    /// Visits one node. `None` when the search is over; `Some(None)` if this node was no model.
    pub fn step(&mut self) -> Option<Option<Model>> {
        let known = self.open.pop()?;
        let Ok(more) = self.propagator.apply(&known) else { return Some(None) };
        match self.atoms.iter().find(|&&atom| more.value(atom) == Truth::UNKNOWN) {
            Some(&atom) => self.open.extend([more.with(!atom), more.with(atom)]),
            // A propagator need not be idempotent, so only a fixpoint is a model.
            None if more == known => return Some(Some(Model::new(more))),
            None => self.open.push(more),
        }
        Some(None)
    }
}

impl<P: std::ops::Deref<Target = dyn Propagator>> Iterator for DepthFirst<P> {
    type Item = Model;

    fn next(&mut self) -> Option<Model> {
        std::iter::from_fn(|| self.step()).flatten().next()
    }
}
