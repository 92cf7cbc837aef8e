//! A round trip through all positions, or through some.

use super::{
    all_different::AllDifferent,
    constraint::{Constraint, Values, all, positions, views, within},
};
use crate::{Error, Int, IntSum, Lowering, Module, Propagator, Wire};

/// The module in which following `successors` from any position visits all, and comes back.
pub fn circuit(successors: impl IntoIterator<Item: Into<IntSum>>) -> Result<Module, Error> {
    Ok(Circuit { successors: AllDifferent(views(successors)?), may_skip: false }.into_module())
}

/// Like [`circuit`], but the trip skips each position that is its own successor. It may skip all.
pub fn subcircuit(successors: impl IntoIterator<Item: Into<IntSum>>) -> Result<Module, Error> {
    Ok(Circuit { successors: AllDifferent(views(successors)?), may_skip: true }.into_module())
}

struct Circuit {
    successors: AllDifferent,
    may_skip: bool,
}

impl Circuit {
    /// For each position: that it is skipped, and that it is the first which is not.
    fn stops(&self, to: &mut Lowering) -> Result<Vec<[Wire; 2]>, Error> {
        let mut none_before: Wire = Wire::TRUE;
        let stop = |(int, own): (&Int, i64)| {
            let is_skipped: Wire = if self.may_skip { to.equals(int, own)? } else { !Wire::TRUE };
            let is_first: Wire = all(to, &[none_before, !is_skipped])?;
            none_before = all(to, &[none_before, is_skipped])?;
            Ok([is_skipped, is_first])
        };
        self.successors.0.iter().zip(0..).map(stop).collect()
    }

    /// Installs "if `guard` is true, some set holds the first stop, lacks another, and holds the successors of its
    /// members". The clauses are Horn, so a least model decides their negation.
    fn require_cut(&self, to: &mut Lowering, guard: Wire, stops: &[[Wire; 2]]) -> Result<(), Error> {
        let (inside, mut missed): (Vec<Wire>, Vec<Wire>) = (stops.iter().map(|_| to.fresh()).collect(), Vec::new());
        for ((int, &is_inside), &[is_skipped, is_first]) in self.successors.0.iter().zip(&inside).zip(stops) {
            positions(to, int, inside.len())?
                .into_iter()
                .filter(|&(next, _)| inside[next] != is_inside)
                .try_for_each(|(next, arc)| to.clause(is_inside, [!arc, inside[next]]))?;
            to.clause(guard, [!is_first, is_inside])?;
            let is_served: Wire = if is_skipped == !Wire::TRUE { is_inside } else { to.fresh() };
            [is_inside, is_skipped].into_iter().try_for_each(|wire| to.clause(wire, [is_served]))?;
            missed.push(!is_served);
        }
        to.clause(guard, missed)
    }

    /// Wires that say that each successor is a position, and another one unless it may be its own.
    fn conditions(&self, to: &Lowering) -> Result<Vec<Wire>, Error> {
        let (mut wires, count): (Vec<Wire>, usize) = (Vec::new(), self.successors.0.len());
        for (int, own) in self.successors.0.iter().zip(0..) {
            wires.extend(within(to, int, count)?);
            wires.extend(Some(!to.equals(int, own)?).filter(|_| count > 1 && !self.may_skip));
        }
        Ok(wires)
    }
}

impl Constraint for Circuit {
    const NAME: &str = "circuit";

    fn ints(&self) -> Vec<Int> {
        self.successors.ints()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        let successors: &[Int] = &self.successors.0;
        let next = |&position: &usize| usize::try_from(value(successors.get(position)?)).ok();
        let stops = Vec::from_iter((0..successors.len()).filter(|own| !self.may_skip || next(own) != Some(*own)));
        let Some(first) = stops.first() else { return true };
        let mut trip = std::iter::successors(next(first), next).take(stops.len());
        trip.position(|position| position == *first) == Some(stops.len() - 1)
    }

    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        self.conditions(to)?.into_iter().try_for_each(|wire| to.clause(guard, [wire]))?;
        self.successors.require(to, guard)?;
        let stops: Vec<[Wire; 2]> = self.stops(to)?;
        to.refute(guard, |inner| self.require_cut(inner, Wire::TRUE, &stops))
    }

    fn forbid(&self, to: &mut Lowering, guard: Wire, plain: &dyn Propagator) -> Result<(), Error> {
        let (ways, stops): ([Wire; 2], Vec<[Wire; 2]>) = ([to.fresh(), to.fresh()], self.stops(to)?);
        self.successors.forbid(to, ways[0], plain)?;
        self.require_cut(to, ways[1], &stops)?;
        to.clause(guard, self.conditions(to)?.into_iter().map(|wire| !wire).chain(ways))
    }
}
