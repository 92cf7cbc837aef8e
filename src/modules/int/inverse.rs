//! Two permutations, each of which undoes the other.

use super::constraint::{Constraint, Values, all, positions, views, within};
use crate::{Error, Int, IntSum, Lowering, Module, Propagator, Wire};

/// The module in which `forth[i]` is `j` just if `back[j]` is `i`, and all values are positions.
///
/// Fails unless both have the same length.
pub fn inverse(
    forth: impl IntoIterator<Item: Into<IntSum>>,
    back: impl IntoIterator<Item: Into<IntSum>>,
) -> Result<Module, Error> {
    let (forth, back): (Vec<Int>, Vec<Int>) = (views(forth)?, views(back)?);
    if forth.len() != back.len() {
        return Err(Error::count("integers in the inverse", forth.len(), back.len()));
    }
    Ok(Inverse { forth, back }.into_module())
}

struct Inverse {
    forth: Vec<Int>,
    back: Vec<Int>,
}

impl Inverse {
    /// The clauses that say it, with two literals each.
    fn clauses(&self, to: &Lowering) -> Result<Vec<[Wire; 2]>, Error> {
        let mut clauses: Vec<[Wire; 2]> = Vec::new();
        for (ints, others) in [(&self.forth, &self.back), (&self.back, &self.forth)] {
            for (int, own) in ints.iter().zip(0..) {
                clauses.extend(within(to, int, ints.len())?.map(|wire| [wire, !Wire::TRUE]));
                for (position, wire) in positions(to, int, ints.len())? {
                    clauses.push([!wire, to.equals(&others[position], own)?]);
                }
            }
        }
        Ok(clauses)
    }
}

impl Constraint for Inverse {
    const NAME: &str = "inverse";

    fn ints(&self) -> Vec<Int> {
        [&self.forth[..], &self.back].concat()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        let back = |int: &Int| self.back.get(usize::try_from(value(int)).ok()?).map(value);
        self.forth.iter().zip(0..).all(|(int, own)| back(int) == Some(own))
    }

    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        self.clauses(to)?.into_iter().try_for_each(|clause| to.clause(guard, clause))
    }

    fn forbid(&self, to: &mut Lowering, guard: Wire, _: &dyn Propagator) -> Result<(), Error> {
        let broken = self.clauses(to)?.into_iter().map(|clause| all(to, &clause.map(|wire| !wire)));
        let broken: Vec<Wire> = broken.collect::<Result<_, _>>()?;
        to.clause(guard, broken)
    }
}
