//! The leaf that brings an integer into an engine, with the literals that the clauses have for its bounds.

use std::sync::Arc;

use crate::{
    engine::{
        sat::Lit,
        theories::theory::{Event, Halt, Port, Reliance, Theory, Turn},
    },
    error::Error,
    structure::Domain,
};

#[derive(Clone)]
pub(in crate::engine) struct Declaration {
    pub domain: Arc<Domain>,
    pub values: Arc<[i64]>,
    /// The integer, and then a literal for each of the values.
    pub wires: Vec<Lit>,
}

impl Theory for Declaration {
    fn name(&self) -> String {
        super::NAME.to_owned()
    }

    fn turn(&self) -> Turn {
        Turn::CheapModule
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        port.integers.declare(self.wires[0], &self.domain, port.core);
        let view: Lit = port.view(self.wires[0]);
        for (&lit, &least) in self.wires[1..].iter().zip(self.values.iter()) {
            port.core.freeze(lit.var());
            port.integers.identify(lit, view.at_least(least), port.core);
        }
    }

    fn propagate(&mut self, _: &[Event], _: &mut Port<'_>) -> Result<(), Halt> {
        Ok(())
    }

    fn backtrack(&mut self, _: usize) {}

    /// The value of a hidden integer is a choice of the witness, so its literals must stay as they are.
    fn relied_on(&mut self, model: &Reliance<'_>) -> Result<Vec<Lit>, Error> {
        Ok(self.wires[1..].iter().map(|&lit| lit.is(model.trail.is_true(lit))).collect())
    }
}
