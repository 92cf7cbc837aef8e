//! The engine's literals for the atoms of a module's scope.

use crate::engine::{Backoff, Lit, Port, Trail, Var};

/// The key of the guard's event. A literal of the scope has its own code.
pub(super) const GUARD: u32 = u32::MAX;

/// Runs on a partial scope are optional. They thin out while they find nothing, so that a module which could fail
/// early costs little more than one which cannot.
pub(super) type EarlyRuns = Backoff<8, 64>;

/// The engine's literal for a literal over the positions in the scope.
#[inline]
pub(super) fn wire(wires: &[Lit], lit: Lit) -> Lit {
    wires[lit.var().index()].is(lit.is_positive())
}

/// Asks for the events of the guard and of the `chosen` literals, or else of all.
pub(super) fn subscribe(guard: Lit, wires: &[Lit], chosen: Option<&[Lit]>, port: &mut Port<'_>) {
    port.subscribe(guard, GUARD);
    wires.iter().for_each(|wire| port.freeze(wire.var()));
    let all = (0..wires.len() as u32).flat_map(|slot| [Var(slot).is(true), Var(slot).is(false)]);
    for lit in all.filter(|_| chosen.is_none()).chain(chosen.into_iter().flatten().copied()) {
        port.subscribe(wire(wires, lit), lit.0);
    }
}

/// The values of a scope on a trail.
#[derive(Clone, Copy)]
pub(super) struct Wired<'a> {
    pub trail: &'a Trail,
    pub wires: &'a [Lit],
    /// If this is set, only so much of the trail counts.
    pub until: Option<u32>,
}

impl Wired<'_> {
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let lit: Lit = wire(self.wires, lit);
        self.trail.value(lit).filter(|_| self.until.is_none_or(|until| self.trail.position_of(lit) < until))
    }

    /// The true literals, in the order of the scope.
    pub fn known(self) -> impl Iterator<Item = Lit> {
        (0..self.wires.len() as u32).filter_map(move |slot| Some(Var(slot).is(self.value(Var(slot).is(true))?)))
    }
}
