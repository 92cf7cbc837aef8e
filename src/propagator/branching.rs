//! A branching heuristic of the user's own.

use std::{ops::RangeInclusive, sync::Arc};

use super::{AtomIndex, wires::wire};
use crate::{
    engine::{Bound, Chooser, Event, Halt, Integers, Lit, Port, Theory, Trail, Turn},
    error::Error,
    structure::{Atom, Int, Literal, Scope},
};

const NAME: &str = "branching heuristic";

pub(crate) type Heuristic = Arc<dyn Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync>;

/// The values of a scope at a decision, for [`Branching`](crate::modules::Branching) and
/// [`ConflictDriven::branch`](crate::ConflictDriven::branch).
pub struct Assignment<'a> {
    trail: &'a Trail,
    integers: &'a Integers,
    index: &'a AtomIndex,
    /// The engine's wire for each atom of the index.
    wires: &'a [Lit],
    conflicts: u64,
}

impl Assignment<'_> {
    /// The value of an atom or a literal; `None` while it is unknown, or if it is outside the scope.
    pub fn value(&self, literal: impl Into<Literal>) -> Option<bool> {
        let literal: Literal = literal.into();
        let Some(bound) = self.index.bound(literal) else {
            let is_fixed = |lit: Lit| self.low(lit) == 1 - self.low(!lit);
            let is_known: bool = literal.atom().is_constant() || self.index.encode(literal).is_some_and(is_fixed);
            return is_known.then_some(literal.is_positive());
        };
        let holds = |bound: Bound| self.low(bound.lit) >= bound.least;
        (holds(bound) || holds(!bound)).then(|| holds(bound))
    }

    /// The values that are left to an integer; all of its domain if it is outside the scope.
    pub fn range(&self, int: &Int) -> RangeInclusive<i64> {
        let base: Literal = int.base();
        match self.index.encode(base).filter(|_| base.atom().is_integer()) {
            Some(lit) => int.scaled(self.low(lit))..=int.scaled(1 - self.low(!lit)),
            None => self
                .value(base)
                .map_or(int.min()..=int.max(), |value| int.scaled(value.into())..=int.scaled(value.into())),
        }
    }

    /// The atoms of the scope that are unknown, in the order of their declaration. For an integer that is not fixed,
    /// this is the atom which says that it has its least value.
    pub fn unknown(&self) -> impl DoubleEndedIterator<Item = Atom> {
        let open = self.index.atoms().iter().copied().filter(|atom| self.value(atom).is_none());
        open.filter_map(|atom| {
            if atom.is_integer() { Some(atom.up_to(self.low(self.index.encode(atom.into())?))) } else { Some(atom) }
        })
    }

    /// The conflicts of this nesting level's engine so far, by which a heuristic can take turns with the solver's own.
    pub fn conflicts(&self) -> u64 {
        self.conflicts
    }

    fn low(&self, lit: Lit) -> i64 {
        let own: Lit = wire(self.wires, lit);
        self.integers.view(own).map_or_else(|| self.trail.is_true(own).into(), |view| self.integers.low(view))
    }
}

pub(crate) fn chooser(heuristic: Heuristic, scope: &Scope, wires: Vec<Lit>) -> Chooser {
    let index = AtomIndex::new(scope);
    Arc::new(move |trail: &Trail, integers: &Integers, conflicts: u64| {
        let assignment = Assignment { trail, integers, index: &index, wires: &wires, conflicts };
        let Some(literal) = heuristic(&assignment) else { return Ok(None) };
        let fault = match index.bound(literal) {
            _ if assignment.value(literal).is_some() => format!("chose `{literal}`, whose value is known"),
            Some(Bound { lit, least }) => return Ok(Some(wire(&wires, lit).at_least(least))),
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

    fn guard(&self) -> Lit {
        Lit::FALSE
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
