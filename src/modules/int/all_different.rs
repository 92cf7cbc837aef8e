//! No two integers have the same value.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    constraint::{Constraint, Values, views},
    equation::{require_nonzero, require_zero},
    hall::HallIntervals,
    matching::Matching,
    no_overlap::pairs,
};
use crate::{Atom, Error, Int, IntSum, Lowering, Module, Propagator, Wire};

/// Each value gets a wire while there are at most so many for each pair of integers, or for each integer.
const VALUES_PER_PAIR: u64 = 8;
const VALUES_PER_INT: u64 = 64;
/// Up to so many takers of a value get a clause for each pair.
const PAIRWISE: usize = 8;

/// The module in which no two of the integers are equal.
///
/// The solver also counts: if `k` of them share `k` values, it keeps the others out. Where the domains are large, it
/// does so only for values in a row.
pub fn all_different(ints: impl IntoIterator<Item: Into<IntSum>>) -> Result<Module, Error> {
    Ok(AllDifferent(views(ints)?).into_module())
}

/// The position of an integer, and the wire which says that it has some value.
type Taker = (usize, Wire);

pub(super) struct AllDifferent(pub Vec<Int>);

impl AllDifferent {
    /// For each value, the integers that may have it, unless the domains are large.
    fn takers(&self, to: &Lowering) -> Result<Option<BTreeMap<i64, Vec<Taker>>>, Error> {
        let (count, values): (u64, u64) =
            (self.0.len() as u64, self.0.iter().map(Int::size).fold(0, u64::saturating_add));
        if values > count * VALUES_PER_INT.max(count * VALUES_PER_PAIR / 2) {
            return Ok(None);
        }
        let mut takers: BTreeMap<i64, Vec<Taker>> = BTreeMap::new();
        for (position, int) in self.0.iter().enumerate() {
            for value in int.values() {
                takers.entry(value).or_default().push((position, to.equals(int, value)?));
            }
        }
        Ok(Some(takers))
    }

    fn differences(&self) -> impl Iterator<Item = IntSum> {
        self.0.iter().enumerate().flat_map(|(index, int)| self.0[..index].iter().map(move |other| int - other))
    }
}

impl Constraint for AllDifferent {
    const NAME: &str = "all_different";

    fn ints(&self) -> Vec<Int> {
        self.0.clone()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        BTreeSet::from_iter(self.0.iter().map(value)).len() == self.0.len()
    }

    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        let Some(takers) = self.takers(to)? else {
            self.differences().try_for_each(|difference| require_nonzero(to, guard, &difference))?;
            return to.watch_implied(Box::new(HallIntervals::new(&self.0)), guard);
        };
        for takers in takers.values() {
            let wires: Vec<Wire> = takers.iter().map(|taker| taker.1).collect();
            match wires.len() <= PAIRWISE {
                true => pairs(&wires).try_for_each(|(&first, &second)| to.clause(guard, [!first, !second]))?,
                false => to.at_most(guard, wires.iter().map(|&wire| (1, wire)), 1)?,
            }
        }
        // A permutation uses every value.
        let mut needed = takers.values().filter(|_| takers.len() == self.0.len());
        needed.try_for_each(|takers| to.clause(guard, takers.iter().map(|taker| taker.1)))?;
        to.with_atoms(&Vec::from_iter(takers.values().flatten().map(|taker| taker.1)), |to, atoms| {
            let mut edges: Vec<Vec<(usize, Atom)>> = vec![Vec::new(); self.0.len()];
            let ends = takers
                .values()
                .enumerate()
                .flat_map(|(value, takers)| takers.iter().map(move |taker| (taker.0, value)));
            ends.zip(atoms).for_each(|((int, value), &atom)| edges[int].push((value, atom)));
            to.watch_implied(Box::new(Matching::new(edges, takers.len())), guard)
        })
    }

    fn forbid(&self, to: &mut Lowering, guard: Wire, _: &dyn Propagator) -> Result<(), Error> {
        let mut clashes: Vec<Wire> = Vec::new();
        let mut clash = |to: &mut Lowering| {
            clashes.push(to.fresh());
            clashes[clashes.len() - 1]
        };
        match self.takers(to)? {
            None => self.differences().try_for_each(|difference| {
                let clash: Wire = clash(to);
                require_zero(to, clash, &difference)
            }),
            Some(takers) => takers.into_values().try_for_each(|wires| {
                let clash: Wire = clash(to);
                to.at_least(clash, wires.into_iter().map(|(_, wire)| (1, wire)), 2)
            }),
        }?;
        to.clause(guard, clashes)
    }
}
