//! All-different: no two integers have the same value.
//!
//! An integer has the value `v` if `>= v` and `<= v` hold. So it has one or more even if its atoms describe no number.

use std::{collections::BTreeMap, sync::Arc};

use super::{Integer, hall::HallIntervals};
use crate::{Conflict, Context, Error, Lowering, Module, Polarity, Propagator, Scope, Sense, Wire, modules::int};

impl Integer {
    /// The module in which no two of the integers are equal.
    ///
    /// The solver also counts: if `k` of them lie within `k` values, it keeps the others out.
    pub fn all_different<'a>(integers: impl IntoIterator<Item = &'a Self>) -> Module {
        AllDifferent(integers.into_iter().cloned().collect()).into()
    }
}

#[derive(Clone)]
struct AllDifferent(Arc<[Integer]>);

impl AllDifferent {
    /// For each value, a wire for each integer that may have it, which is true just if it does.
    fn lower_takers(&self, to: &mut Lowering, guard: Wire) -> Result<BTreeMap<i64, Vec<Wire>>, Error> {
        let mut takers: BTreeMap<i64, Vec<Wire>> = BTreeMap::new();
        for integer in self.0.iter() {
            for value in integer.min..=integer.max {
                let [at_least, at_most] = integer.eq_bounds(value).map(|bound| bound.wire(to));
                let (at_least, at_most, takes) = (at_least?, at_most?, to.fresh());
                to.clause(takes, [at_least])?;
                to.clause(takes, [at_most])?;
                to.clause(guard, [!at_least, !at_most, takes])?;
                takers.entry(value).or_default().push(takes);
            }
        }
        Ok(takers)
    }
}

/// For each of `wires` but the first, that wire and one that is true just if an earlier one is.
fn with_earlier(to: &mut Lowering, wires: &[Wire]) -> Result<Vec<[Wire; 2]>, Error> {
    let mut pairs: Vec<[Wire; 2]> = Vec::new();
    for &wire in &wires[1..] {
        let mut earlier = wires[0];
        if let Some(&last) = pairs.last() {
            earlier = to.fresh();
            to.clause(earlier, last)?;
            last.into_iter().try_for_each(|wire| to.clause(wire, [earlier]))?;
        }
        pairs.push([wire, earlier]);
    }
    Ok(pairs)
}

impl Propagator for AllDifferent {
    fn scope(&self) -> Scope {
        self.0.iter().map(|integer| integer.whole(Polarity::BOTH)).collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        for (index, owner) in self.0.iter().enumerate() {
            for value in owner.min..=owner.max {
                let taken = owner.eq_bounds(value);
                if !taken.iter().all(|bound| bound.is_true(cx)) {
                    continue;
                }
                for other in self.0[..index].iter().chain(&self.0[index + 1..]) {
                    let [at_least, at_most] = other.eq_bounds(value);
                    for (known, denied) in [(at_least, at_most), (at_most, at_least)] {
                        if known.is_true(cx) {
                            (!denied).set_because(cx, taken.into_iter().chain([known]))?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        if let Some(twins) = Integer::twins(self.0.iter(), to) {
            return int::all_different(twins)?.lower(to, guard, sense);
        }
        let takers = self.lower_takers(to, guard)?;
        let mut clashes: Vec<[Wire; 2]> = Vec::new();
        for wires in takers.values() {
            clashes.append(&mut with_earlier(to, wires)?);
        }
        if sense == Sense::Fails {
            let chosen: Vec<Wire> = clashes.iter().map(|_| to.fresh()).collect();
            for (&is_chosen, clash) in chosen.iter().zip(clashes) {
                clash.into_iter().try_for_each(|wire| to.clause(is_chosen, [wire]))?;
            }
            return to.clause(guard, chosen);
        }
        clashes.into_iter().try_for_each(|clash| to.clause(guard, clash.map(|wire| !wire)))?;
        // A permutation uses every value.
        if takers.len() == self.0.len() {
            takers.into_values().try_for_each(|wires| to.clause(guard, wires))?;
        }
        to.watch(Box::new(HallIntervals(Arc::clone(&self.0))), guard, sense)
    }
}
