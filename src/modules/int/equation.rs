//! Comparisons of sums.

use super::constraint::{nonnegative_if, require_nonnegative};
use crate::{
    Conflict, Context, Error, Int, IntSum, Literal, Lowering, Module, Number, Propagator, Scope, Sense, Shape, Wire,
    modules::Linear,
};

/// Two integers with so few values to share are kept apart value by value, which makes holes in their domains.
const FEW_VALUES: u64 = 100;
/// Two equal ones with so few values share their holes.
const VERY_FEW_VALUES: u64 = 20;

fn as_linear(sum: &IntSum) -> Linear {
    let (terms, constant): (Vec<(Number, Literal)>, Number) = sum.normal_form();
    Linear::at_least(terms, -constant)
}

/// The module in which the sum is at least 0.
pub(in crate::modules) fn nonnegative(sum: &IntSum) -> Module {
    as_linear(sum).into()
}

/// The module in which the sum is 0.
pub(in crate::modules) fn equal(sum: IntSum) -> Module {
    let (terms, constant): (Vec<(Number, Literal)>, Number) = sum.normal_form();
    Equation { linear: Linear::exactly(terms, -constant), sum }.into()
}

#[derive(Clone)]
struct Equation {
    sum: IntSum,
    linear: Linear,
}

/// Two views that are equal just if the sum is 0, the one with fewer values first, if those are few.
fn sides(sum: &IntSum) -> Option<[Int; 2]> {
    let (terms, _): (Vec<(Number, Literal)>, Number) = sum.normal_form();
    let (weight, literal): &(Number, Literal) = terms.first().filter(|_| terms.len() <= 2)?;
    let left: Int = (IntSum::from(*literal) * weight.to_i64()?).try_into().ok()?;
    let mut sides: [Int; 2] = [(&left - sum).try_into().ok()?, left];
    sides.sort_by_key(Int::size);
    (sides[0].size() <= FEW_VALUES).then_some(sides)
}

/// Installs "if `guard` is true, the sum is 0".
pub(super) fn require_zero(to: &mut Lowering, guard: Wire, sum: &IntSum) -> Result<(), Error> {
    match sides(sum) {
        Some([constant, other]) if constant.size() == 1 => to.clause(guard, [to.equals(&other, constant.min())?]),
        Some([few, other]) if other.size() <= VERY_FEW_VALUES => {
            for (own, other) in [(&few, &other), (&other, &few)] {
                own.values()
                    .try_for_each(|value| to.clause(guard, [!to.equals(own, value)?, to.equals(other, value)?]))?;
            }
            require_nonnegative(to, guard, sum).and_then(|()| require_nonnegative(to, guard, &-sum))
        }
        _ => require_nonnegative(to, guard, sum).and_then(|()| require_nonnegative(to, guard, &-sum)),
    }
}

/// Installs "if `guard` is true, the sum is not 0".
pub(super) fn require_nonzero(to: &mut Lowering, guard: Wire, sum: &IntSum) -> Result<(), Error> {
    if let Some([few, other]) = sides(sum) {
        let mut shared = few.values().filter(|&value| other.contains(value));
        return shared.try_for_each(|value| to.clause(guard, [!to.equals(&few, value)?, !to.equals(&other, value)?]));
    }
    let ways: [Wire; 2] = [nonnegative_if(to, &(sum - 1))?, nonnegative_if(to, &(-sum - 1))?];
    to.clause(guard, ways)
}

impl Propagator for Equation {
    fn scope(&self) -> Scope {
        self.linear.scope()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.linear.propagate(cx)
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            Sense::Holds => require_zero(to, guard, &self.sum),
            Sense::Fails => require_nonzero(to, guard, &self.sum),
        }
    }

    fn shape(&self) -> Shape<'_> {
        self.linear.shape()
    }
}
