//! The lowering of a propagator as a leaf, which the engine runs.

use std::sync::Arc;

use super::{
    Lowering, Propagator, Reading, Sense, Wire, acceptor::Acceptor, leaf::Watched, rejecter::Rejecter,
    support::says_nothing, variables::Kind,
};
use crate::{
    engine::{Build, Leaf, Lit, Meaning},
    error::Error,
    structure::{Atom, Polarity, Scope},
};

impl Lowering {
    /// The default route, which works for every propagator: the engine runs it when its scope changes, and derives
    /// the reasons that it does not give. It is run once here, on a total structure: one that turns out to constrain
    /// nothing is left out.
    pub fn watch(&mut self, propagator: Box<dyn Propagator>, guard: Wire, sense: Sense) -> Result<(), Error> {
        self.add_watched(propagator, guard, sense, false)
    }

    /// Like [`watch`](Self::watch), for a propagator that other constraints under the same guard imply. It only
    /// helps the search: no model waits for its consent, and it need not fail on every non-model. Its reasons may
    /// rest on those constraints, so `check_reasons` leaves them out.
    pub fn watch_implied(&mut self, propagator: Box<dyn Propagator>, guard: Wire) -> Result<(), Error> {
        if self.options.is_certified { Ok(()) } else { self.add_watched(propagator, guard, Sense::Holds, true) }
    }

    fn add_watched(
        &mut self,
        propagator: Box<dyn Propagator>,
        guard: Wire,
        sense: Sense,
        is_implied: bool,
    ) -> Result<(), Error> {
        let watched = Arc::new(Watched::new(
            &*propagator,
            propagator.scope(),
            is_implied,
            self.options.clone(),
            Self::of_guarded,
        )?);
        let scope: Scope = if sense == Sense::Holds { watched.scope.clone() } else { watched.scope.flipped() };
        self.add_leaf(guard, scope.iter().map(|entry| if is_implied { as_read_only(entry.0) } else { entry }))?;
        if !is_implied && says_nothing(&*propagator, &watched.scope, &watched.index, sense) {
            self.block.leaves.pop();
            return Ok(());
        }
        let own: Option<Reading> = self.options.is_certified.then(|| Reading::Module(propagator.clone(), sense));
        self.add_module(
            || own.unwrap_or(Reading::Advice),
            Box::new(move |guard, wires| match sense {
                Sense::Holds => Box::new(Acceptor::new(propagator.clone(), Arc::clone(&watched), guard, wires)),
                Sense::Fails => Box::new(Rejecter::new(propagator.clone(), watched.probe(), guard, wires)),
            }),
        );
        Ok(())
    }

    pub(super) fn add_module(&mut self, reading: impl FnOnce() -> Reading, build: Build) {
        self.readings.extend(self.options.is_certified.then(reading));
        self.modules.push(build);
    }

    pub(super) fn add_read_only_leaf(&mut self, scope: &Scope) -> Result<(), Error> {
        self.add_leaf(Wire::TRUE, scope.atoms().map(as_read_only))
    }

    /// A leaf for the module that is added next.
    fn add_leaf(&mut self, guard: Wire, scope: impl Iterator<Item = (Atom, Polarity)>) -> Result<(), Error> {
        let wire = |(atom, polarity): (Atom, Polarity)| Ok((self.wire(atom)?.0, polarity));
        let wires: Vec<(Lit, Polarity)> = scope.map(wire).collect::<Result<_, Error>>()?;
        self.add_wired_leaf(guard, wires)
    }

    pub(super) fn add_wired_leaf(&mut self, guard: Wire, wires: Vec<(Lit, Polarity)>) -> Result<(), Error> {
        let booleans = wires.iter().map(|&(wire, _)| wire).filter(|wire| self.vars.kind(wire.var()) != Kind::Integer);
        booleans.chain([guard.0]).try_for_each(|wire| self.check_open(wire))?;
        self.budget.step(wires.len())?;
        self.block.leaves.push(Leaf { guard: guard.0, wires, meaning: Meaning::Module(self.modules.len()) });
        Ok(())
    }
}

/// For a leaf that constrains nothing. It sees the copy of an outer integer as other leaves constrain it.
fn as_read_only(atom: Atom) -> (Atom, Polarity) {
    (atom, if atom.is_integer() { Polarity::NONE } else { Polarity::BOTH })
}
