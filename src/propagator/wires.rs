//! The engine's literals and views for the atoms of a module's scope.

use super::AtomIndex;
use crate::engine::{Backoff, Bound, Integers, Lit, Past, Port, Reliance, Trail, Var};

/// The key of the guard's event. A literal of the scope has its own code.
pub(super) const GUARD: u32 = u32::MAX;

/// Runs on a partial scope are optional. They thin out while they find nothing, so that a module which could fail
/// early costs little more than one which cannot.
pub(super) type EarlyRuns = Backoff<8, 64>;

/// The engine's literal or view for a literal over the positions in the scope.
#[inline]
pub(super) fn wire(wires: &[Lit], lit: Lit) -> Lit {
    wires[lit.var().index()].is(lit.is_positive())
}

/// Asks for the events of the guard and of the `chosen` literals, or else of all. The wires of integers become views.
pub(super) fn subscribe(guard: Lit, wires: &mut [Lit], index: &AtomIndex, chosen: Option<&[Lit]>, port: &mut Port<'_>) {
    port.subscribe(guard, GUARD);
    for (wire, slot) in wires.iter_mut().zip(0..) {
        if index.is_integer(Var(slot).is(true)) { *wire = port.view(*wire) } else { port.freeze(wire.var()) }
    }
    for lit in index.lits().filter(|_| chosen.is_none()).chain(chosen.into_iter().flatten().copied()) {
        let own: Lit = wire(wires, lit);
        if index.is_integer(lit) { port.subscribe_to_bound(own, lit.0) } else { port.subscribe(own, lit.0) }
    }
}

/// Has each model fix the integers among the wires.
pub(super) fn fix_integers(wires: &[Lit], index: &AtomIndex, port: &mut Port<'_>) {
    let integers = index.lits().step_by(2).filter(|&lit| index.is_integer(lit));
    integers.for_each(|lit| port.integers.must_fix(wire(wires, lit), false));
}

/// The values of a scope on the trails.
#[derive(Clone, Copy)]
pub(super) struct Wired<'a> {
    trail: &'a Trail,
    integers: &'a Integers,
    /// If this is set, only so much of the trails counts.
    past: Option<&'a Past<'a>>,
    wires: &'a [Lit],
    index: &'a AtomIndex,
}

impl<'a> Wired<'a> {
    pub fn new(trail: &'a Trail, integers: &'a Integers, wires: &'a [Lit], index: &'a AtomIndex) -> Self {
        Self { trail, integers, past: None, wires, index }
    }

    pub fn now(port: &'a Port<'_>, wires: &'a [Lit], index: &'a AtomIndex) -> Self {
        Self::new(port.trail(), port.integers, wires, index)
    }

    pub fn then(past: &'a Past<'a>, wires: &'a [Lit], index: &'a AtomIndex) -> Self {
        Self { past: Some(past), ..Self::new(past.trail, past.integers, wires, index) }
    }

    /// The least value of a literal as a number.
    #[inline]
    pub fn low(&self, lit: Lit) -> i64 {
        let own: Lit = wire(self.wires, lit);
        match (self.index.is_integer(lit), self.past) {
            (false, None) => self.trail.is_true(own).into(),
            (false, Some(past)) => past.is_true(own).into(),
            (true, None) => self.integers.low(own),
            (true, Some(past)) => past.low(own),
        }
    }

    #[inline]
    pub fn is_fixed(&self, slot: Var) -> bool {
        self.low(slot.is(true)) == 1 - self.low(slot.is(false))
    }

    /// Whether a true bound needs no decision.
    pub fn is_fact(&self, Bound { lit, least }: Bound) -> bool {
        let own: Lit = wire(self.wires, lit);
        if self.index.is_integer(lit) { least <= self.integers.root(own) } else { self.trail.level_of(own) == 0 }
    }

    /// The place of a true literal on the trail. Integers come last.
    pub fn position(&self, lit: Lit) -> u32 {
        if self.index.is_integer(lit) { u32::MAX } else { self.trail.position_of(wire(self.wires, lit)) }
    }

    /// Whether a witness makes a true literal or bound so by itself.
    pub fn is_free(&self, lit: Lit, model: &Reliance<'_>) -> bool {
        let own: Lit = wire(self.wires, lit);
        if self.index.is_integer(lit) { !(model.is_given)(own) } else { (model.is_free)(own) }
    }

    /// The true bounds that say something, in the order of the scope.
    pub fn known(self) -> impl Iterator<Item = Bound> {
        let bounds = self.index.lits().map(move |lit| lit.at_least(self.low(lit)));
        bounds.filter(move |bound| bound.least > self.index.floor(bound.lit))
    }

    /// The value of each atom, where all are fixed.
    pub fn values(&self) -> Vec<i64> {
        self.index.lits().step_by(2).map(|lit| self.low(lit)).collect()
    }
}

/// Relies on the bounds of integers, and returns the literals of the others.
pub(super) fn rely(part: Vec<Bound>, wires: &[Lit], index: &AtomIndex, model: &Reliance<'_>) -> Vec<Lit> {
    let (integers, others): (Vec<Bound>, Vec<Bound>) = part.into_iter().partition(|bound| index.is_integer(bound.lit));
    integers.into_iter().for_each(|bound| model.need(wire(wires, bound.lit).at_least(bound.least)));
    others.into_iter().map(|bound| wire(wires, bound.lit)).collect()
}

/// Watches one atom that is not fixed, as a clause watches a literal.
#[derive(Clone, Default)]
pub(super) struct Open(u32);

impl Open {
    /// Whether an atom that `counts` is not fixed.
    #[inline]
    pub fn exists(&mut self, wired: Wired<'_>, counts: impl Fn(Var) -> bool) -> bool {
        let mut slots = (self.0..wired.wires.len() as u32).chain(0..self.0);
        slots.find(|&slot| counts(Var(slot)) && !wired.is_fixed(Var(slot))).map(|slot| self.0 = slot).is_some()
    }
}
