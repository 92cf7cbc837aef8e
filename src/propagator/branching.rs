//! A branching heuristic of the user's own.

use std::sync::Arc;

use super::AtomIndex;
use crate::{
    engine::{Chooser, Event, Halt, Lit, Port, Theory, Trail, Turn},
    error::Error,
    structure::{Atom, Literal, Scope},
};

const NAME: &str = "branching heuristic";

pub(crate) type Heuristic = Arc<dyn Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync>;

/// The values of a scope at a decision, for [`Branching`](crate::modules::Branching) and
/// [`ConflictDriven::branch`](crate::ConflictDriven::branch).
pub struct Assignment<'a> {
    trail: &'a Trail,
    index: &'a AtomIndex,
    /// The engine's literal for each atom of the index.
    lits: &'a [Lit],
}

impl Assignment<'_> {
    /// The value of an atom or a literal; `None` while it is unknown, or if it is outside the scope.
    pub fn value(&self, literal: impl Into<Literal>) -> Option<bool> {
        let lit = self.lit(literal.into())?;
        self.trail.is_assigned(lit.var()).then(|| self.trail.is_true(lit))
    }

    /// The atoms of the scope that are unknown, in the order of their declaration.
    pub fn unknown(&self) -> impl DoubleEndedIterator<Item = Atom> {
        self.index.atoms().iter().copied().filter(|atom| self.value(atom).is_none())
    }

    fn lit(&self, literal: Literal) -> Option<Lit> {
        self.index.encode(literal).map(|lit| self.lits[lit.var().index()].is(lit.is_positive()))
    }
}

pub(crate) fn chooser(heuristic: Heuristic, scope: &Scope, lits: Vec<Lit>) -> Chooser {
    let index = AtomIndex::new(scope);
    Arc::new(move |trail: &Trail| {
        let assignment = Assignment { trail, index: &index, lits: &lits };
        let Some(literal) = heuristic(&assignment) else { return Ok(None) };
        let fault = match assignment.lit(literal) {
            Some(lit) if !trail.is_assigned(lit.var()) => return Ok(Some(lit)),
            Some(_) => format!("chose `{literal}`, whose value is known"),
            None => format!("chose `{literal}`, which is outside the scope"),
        };
        Err(Error::FaultyModule { module: NAME.to_owned(), fault })
    })
}

/// A leaf that constrains nothing, and hands a heuristic to the engine that it lands in.
#[derive(Clone)]
pub(super) struct Brancher {
    pub chooser: Chooser,
    pub wires: Vec<Lit>,
}

impl Theory for Brancher {
    fn name(&self) -> String {
        NAME.to_owned()
    }

    fn turn(&self) -> Turn {
        Turn::CheapModule
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        self.wires.iter().for_each(|wire| port.freeze(wire.var()));
        port.add_chooser(Arc::clone(&self.chooser));
    }

    fn propagate(&mut self, _: &[Event], _: &mut Port<'_>) -> Result<(), Halt> {
        Ok(())
    }

    fn backtrack(&mut self, _: usize) {}
}
