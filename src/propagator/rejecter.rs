//! The default route in the negative sense: "if the guard is true, this propagator fails".
//!
//! Not failing on a partial structure proves nothing, so the propagator only ever sees total ones. An unknown atom
//! with a polarity gets the value that is worst for the module: if that is a model, so is every completion.

use super::{
    AtomIndex, Propagator,
    support::{Probe, value_at},
    wires::{EarlyRuns, GUARD, Open, Wired, fix_integers, rely, subscribe, wire},
};
use crate::{
    engine::{Bound, Event, Halt, Lit, Port, Reliance, Theory, Turn, Var},
    error::Error,
};

#[derive(Clone)]
pub(super) struct Rejecter {
    propagator: Box<dyn Propagator>,
    guard: Lit,
    wires: Vec<Lit>,
    probe: Probe,
    /// Among the atoms without a polarity, and among all.
    undecided: Open,
    open: Open,
    /// Something that helps the module has happened since it last failed.
    is_stale: bool,
    early_runs: EarlyRuns,
}

impl Rejecter {
    pub fn new(propagator: Box<dyn Propagator>, probe: Probe, guard: Lit, wires: Vec<Lit>) -> Self {
        let (undecided, open, early_runs) = Default::default();
        Self { propagator, guard, wires, probe, undecided, open, is_stale: true, early_runs }
    }
}

impl Theory for Rejecter {
    fn name(&self) -> String {
        format!("-{}", self.propagator.name())
    }

    fn turn(&self) -> Turn {
        Turn::Module(u32::MAX)
    }

    fn guard(&self) -> Lit {
        self.guard
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        subscribe(self.guard, &mut self.wires, self.probe.index(), None, port);
        fix_integers(&self.wires, self.probe.index(), port);
    }

    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        self.is_stale |= events.iter().any(|event| event.key == GUARD || self.probe.helps(Lit(event.key)));
        let index: &AtomIndex = &self.probe.index().clone();
        let (now, probe): (Wired<'_>, &Probe) = (Wired::now(port, &self.wires, index), &self.probe);
        if !self.is_stale
            || port.trail().is_false(self.guard)
            || self.undecided.exists(now, |slot| probe.is_two_sided(slot))
        {
            return Ok(());
        }
        let is_early: bool = self.open.exists(now, |_| true);
        if is_early && !self.early_runs.is_due() {
            return Ok(());
        }
        port.budget.check()?;
        let helper = |slot: Var| slot.is(!probe.helps(slot.is(false)));
        let worst: Vec<i64> = probe.slots().map(helper).map(|lit| value_at(lit.at_least(now.low(lit)))).collect();
        let rank = |lit: Lit| Some(if now.low(lit) > index.floor(lit) { now.position(lit) } else { 0 });
        let needed: Option<Vec<Bound>> = self.probe.model_part(&*self.propagator, &worst, rank, port.budget)?;
        self.is_stale = needed.is_some();
        if is_early {
            self.early_runs.note(needed.is_some());
        }
        if let Some(needed) = needed {
            let denied = |Bound { lit, least }: Bound| match wire(&self.wires, lit) {
                view if index.is_integer(lit) => !port.literal(view.at_least(least)),
                own => !own,
            };
            let clause: Vec<Lit> = needed.into_iter().map(denied).chain([!self.guard]).collect();
            port.learn(clause);
        }
        Ok(())
    }

    fn backtrack(&mut self, _: usize) {}

    fn relied_on(&mut self, model: &Reliance<'_>) -> Result<Vec<Lit>, Error> {
        if model.trail.is_false(self.guard) {
            return Ok(vec![!self.guard]);
        }
        let index: &AtomIndex = &self.probe.index().clone();
        let total: Wired<'_> = Wired::new(model.trail, model.integers, &self.wires, index);
        let is_free = |lit: Lit| total.is_free(lit, model);
        let part: Vec<Bound> = self.probe.failure_part(&*self.propagator, &total.values(), is_free, model.budget)?;
        Ok(rely(part, &self.wires, index, model))
    }
}
