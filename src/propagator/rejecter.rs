//! The default route in the negative sense: "if the guard is true, this propagator fails".
//!
//! Not failing on a partial structure proves nothing, so the propagator only ever sees total ones. An unknown atom
//! with a polarity gets the value that is worst for the module: if that is a model, so is every completion.

use super::{
    Propagator,
    support::{Probe, total_structure},
    wires::{EarlyRuns, GUARD, subscribe, wire},
};
use crate::{
    engine::{Event, Halt, Lit, Port, Reliance, Theory, Trail, Turn, Var},
    error::Error,
};

#[derive(Clone)]
pub(super) struct Rejecter {
    propagator: Box<dyn Propagator>,
    guard: Lit,
    wires: Vec<Lit>,
    probe: Probe,
    /// The trail position of each assigned atom, and whether it has no polarity.
    assigned: Vec<(u32, bool)>,
    /// How many atoms without a polarity are unknown.
    undecided: usize,
    /// Something that helps the module has happened since it last failed.
    is_stale: bool,
    early_runs: EarlyRuns,
}

impl Rejecter {
    pub fn new(propagator: Box<dyn Propagator>, probe: Probe, guard: Lit, wires: Vec<Lit>) -> Self {
        let undecided: usize = probe.slots().filter(|&slot| probe.is_two_sided(slot)).count();
        Self {
            propagator,
            guard,
            wires,
            probe,
            assigned: Vec::new(),
            undecided,
            is_stale: true,
            early_runs: EarlyRuns::default(),
        }
    }

    fn worst_completion(&self, trail: &Trail) -> Vec<Lit> {
        let worst = |slot: Var| {
            let lits: [Lit; 2] = [slot.is(true), slot.is(false)];
            let helper = lits.into_iter().find(|&lit| self.probe.helps(lit) && trail.is_true(wire(&self.wires, lit)));
            helper.unwrap_or(slot.is(!self.probe.helps(lits[0])))
        };
        self.probe.slots().map(worst).collect()
    }
}

impl Theory for Rejecter {
    fn name(&self) -> String {
        format!("-{}", self.propagator.name())
    }

    fn turn(&self) -> Turn {
        Turn::Module(u32::MAX)
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        subscribe(self.guard, &self.wires, None, port);
    }

    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        for event in events {
            self.is_stale |= event.key == GUARD || self.probe.helps(Lit(event.key));
            if event.key != GUARD {
                let is_two_sided: bool = self.probe.is_two_sided(Lit(event.key).var());
                self.assigned.push((event.position, is_two_sided));
                self.undecided -= usize::from(is_two_sided);
            }
        }
        let is_possible: bool = self.is_stale && self.undecided == 0 && !port.trail().is_false(self.guard);
        if !is_possible || self.assigned.len() < self.wires.len() && !self.early_runs.is_due() {
            return Ok(());
        }
        port.budget.check()?;
        let structure: Vec<Lit> = self.worst_completion(port.trail());
        let rank = |lit: Lit| Some(port.trail().position_of(wire(&self.wires, lit)));
        let needed: Option<Vec<Lit>> = self.probe.model_part(&*self.propagator, &structure, rank, port.budget)?;
        self.is_stale = needed.is_some();
        if self.assigned.len() < self.wires.len() {
            self.early_runs.note(needed.is_some());
        }
        if let Some(needed) = needed {
            port.learn(needed.into_iter().map(|lit| !wire(&self.wires, lit)).chain([!self.guard]).collect());
        }
        Ok(())
    }

    fn backtrack(&mut self, kept: usize) {
        while let Some((_, is_two_sided)) = self.assigned.pop_if(|&mut (position, _)| position as usize >= kept) {
            self.undecided += usize::from(is_two_sided);
        }
    }

    fn relied_on(&mut self, model: &Reliance<'_>) -> Result<Vec<Lit>, Error> {
        if model.trail.is_false(self.guard) {
            return Ok(vec![!self.guard]);
        }
        let structure: Vec<Lit> = total_structure(&self.wires, model.trail);
        let is_free = |lit: Lit| (model.is_free)(wire(&self.wires, lit));
        let part: Vec<Lit> = self.probe.failure_part(&*self.propagator, &structure, is_free, model.budget)?;
        Ok(part.into_iter().map(|lit| wire(&self.wires, lit)).collect())
    }
}
