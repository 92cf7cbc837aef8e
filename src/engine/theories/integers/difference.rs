//! The leaf of a difference constraint. Its edges run in the store.

use super::sum::{Term, rely};
use crate::{
    engine::{
        sat::Lit,
        theories::theory::{Event, Halt, Port, Reliance, Theory, Turn},
    },
    error::Error,
};

/// "If `guard` is true, the two integers add up to at least `degree`", which is within ±2^62.
#[derive(Clone)]
pub(crate) struct Difference {
    pub guard: Lit,
    pub wires: [Lit; 2],
    pub degree: i64,
}

impl Theory for Difference {
    fn name(&self) -> String {
        super::NAME.to_owned()
    }

    fn turn(&self) -> Turn {
        Turn::CheapModule
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        self.wires = self.wires.map(|wire| port.view(wire));
        port.integers.owners.push(port.id);
        port.integers.add_difference(self.guard, !self.wires[0], self.wires[1], self.degree - 1, port.core);
    }

    fn propagate(&mut self, _: &[Event], _: &mut Port<'_>) -> Result<(), Halt> {
        Ok(())
    }

    fn backtrack(&mut self, _: usize) {}

    fn relied_on(&mut self, model: &Reliance<'_>) -> Result<Vec<Lit>, Error> {
        Ok(rely(
            self.guard,
            &self.wires.map(|lit| Term { weight: 1, lit, is_integer: true }),
            self.degree.into(),
            model,
        ))
    }
}
