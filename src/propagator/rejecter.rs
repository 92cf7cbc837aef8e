//! The default route in the negative sense: "if the guard is true, this propagator fails".
//!
//! Not failing on a partial structure proves nothing, so the propagator only ever sees total ones. An unknown atom
//! with a polarity gets the value that is worst for the module: if that is a model, so is every completion.

use std::sync::Arc;

use super::{
    AtomIndex, Propagator,
    acceptor::{GUARD, subscribe, wire},
    lowering::faulty,
    shrink::Shrinker,
    valuation::Valuation,
};
use crate::{
    engine::{Event, Halt, Lit, Port, Priority, Theory, Trail, Var},
    error::Error,
    structure::{PartialStructure, Polarity, Scope},
};

#[derive(Clone)]
pub(super) struct Rejecter {
    propagator: Box<dyn Propagator>,
    guard: Lit,
    wires: Vec<Lit>,
    polarities: Vec<Polarity>,
    valuation: Valuation,
    /// How many atoms have no polarity, and the trail positions of those that are assigned.
    two_sided: usize,
    decided: Vec<u32>,
    /// Something that helps the module has happened since it last failed.
    is_stale: bool,
    shrinker: Shrinker,
}

impl Rejecter {
    pub fn new(module: Box<dyn Propagator>, scope: &Scope, index: Arc<AtomIndex>, guard: Lit, wires: Vec<Lit>) -> Self {
        let polarities: Vec<Polarity> = scope.iter().map(|(_, polarity)| polarity).collect();
        Self {
            propagator: module,
            guard,
            wires,
            two_sided: polarities.iter().filter(|&&polarity| polarity == Polarity::BOTH).count(),
            polarities,
            valuation: Valuation::new(index),
            decided: Vec::new(),
            is_stale: true,
            shrinker: Shrinker::new(),
        }
    }

    fn helps(&self, lit: Lit) -> bool {
        self.polarities[lit.var().index()].contains(Polarity::towards(lit.is_positive()))
    }

    /// Fills the valuation with the worst completion of the trail, and returns the true literals that help the module.
    fn complete(&mut self, trail: &Trail) -> Vec<Lit> {
        let mut helping: Vec<Lit> = Vec::new();
        for slot in (0..self.wires.len() as u32).map(Var) {
            let lits = [slot.is(true), slot.is(false)];
            let helper = lits.into_iter().find(|&lit| self.helps(lit) && trail.is_true(wire(&self.wires, lit)));
            self.valuation.assign(helper.unwrap_or(slot.is(!self.helps(lits[0]))));
            helping.extend(helper);
        }
        helping
    }

    /// Of the literals that help, those that the model on the valuation needs.
    fn needed(&mut self, mut helping: Vec<Lit>, port: &Port<'_>) -> Result<Vec<Lit>, Error> {
        let Self { propagator, valuation, shrinker, polarities, wires, .. } = self;
        let slots = (0..wires.len() as u32).map(Var);
        let true_lits = slots.map(|slot| slot.is(valuation.peek(slot.is(true)) == Some(true)));
        let model: PartialStructure = true_lits.map(|lit| valuation.index.decode(lit)).collect();
        if let Some(part) = propagator.explain_model(&model) {
            if let Some(stray) = part.literals().find(|&literal| !model.holds(literal)) {
                return Err(faulty(&**propagator, format!("explained a model by `{stray}`, which is not true in it")));
            }
            helping.retain(|&lit| part.holds(valuation.index.decode(lit)));
            return Ok(helping);
        }
        let (mut needed, mut optional): (Vec<Lit>, Vec<Lit>) =
            helping.into_iter().partition(|lit| polarities[lit.var().index()] == Polarity::BOTH);
        optional.sort_unstable_by_key(|&lit| port.trail().position_of(wire(wires, lit)));
        optional.iter().for_each(|&lit| valuation.assign(!lit));
        shrinker.shrink(&mut optional, |subset| {
            subset.iter().for_each(|&lit| valuation.assign(lit));
            valuation.run(Some(port.budget), |cx| propagator.propagate(cx));
            subset.iter().for_each(|&lit| valuation.assign(!lit));
            valuation.check(&**propagator).map(|()| valuation.failure.is_none())
        })?;
        needed.append(&mut optional);
        Ok(needed)
    }
}

impl Theory for Rejecter {
    fn name(&self) -> String {
        format!("-{}", self.propagator.name())
    }

    fn priority(&self) -> Priority {
        Priority::Module(u32::MAX)
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        subscribe(self.guard, &self.wires, port);
    }

    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        for event in events {
            self.is_stale |= event.key == GUARD || self.helps(Lit(event.key));
            if event.key != GUARD && self.polarities[Lit(event.key).var().index()] == Polarity::BOTH {
                self.decided.push(event.position);
            }
        }
        if !self.is_stale || self.decided.len() < self.two_sided || port.trail().is_false(self.guard) {
            return Ok(());
        }
        let helping = self.complete(port.trail());
        port.budget.check()?;
        self.valuation.run(Some(port.budget), |cx| self.propagator.propagate(cx));
        self.valuation.check(&*self.propagator)?;
        self.is_stale = false;
        if self.valuation.failure.is_none() {
            let needed = self.needed(helping, port)?;
            port.learn(needed.into_iter().map(|lit| !wire(&self.wires, lit)).chain([!self.guard]).collect());
        }
        Ok(())
    }

    fn backtrack(&mut self, kept: usize) {
        while self.decided.pop_if(|&mut position| position as usize >= kept).is_some() {}
    }
}
