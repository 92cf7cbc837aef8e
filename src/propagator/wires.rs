//! The engine's literals for the atoms of a module's scope.

use crate::engine::{Backoff, Lit, Port, Var};

/// The key of the guard's event. A literal of the scope has its own code.
pub(super) const GUARD: u32 = u32::MAX;

/// Runs on a partial scope are optional. They thin out while they find nothing, so that a module which could fail
/// early costs little more than one which cannot.
pub(super) type EarlyRuns = Backoff<8, 64>;

/// The engine's literal for a literal over the positions in the scope.
pub(super) fn wire(wires: &[Lit], lit: Lit) -> Lit {
    wires[lit.var().index()].is(lit.is_positive())
}

pub(super) fn subscribe(guard: Lit, wires: &[Lit], port: &mut Port<'_>) {
    port.subscribe(guard, GUARD);
    for lit in (0..wires.len() as u32).flat_map(|slot| [Var(slot).is(true), Var(slot).is(false)]) {
        port.subscribe(wire(wires, lit), lit.0);
    }
}
