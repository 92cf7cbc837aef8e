//! The greatest or the least of some integers, and the absolute value.

use std::sync::Arc;

use super::constraint::{Constraint, Values, nonnegative_if, require_nonnegative, view, views};
use crate::{Conflict, Context, Error, Int, IntSum, Lowering, Module, Priority, Propagator, Scope, Wake, Wire};

/// The module in which `result` is the greatest of `ints`. Of none, it has no model.
pub fn max(ints: impl IntoIterator<Item: Into<IntSum>>, result: impl Into<IntSum>) -> Result<Module, Error> {
    Ok(Maximum { ints: views(ints)?.into(), result: view(result)? }.into_module())
}

/// The module in which `result` is the least of `ints`. Of none, it has no model.
pub fn min(ints: impl IntoIterator<Item: Into<IntSum>>, result: impl Into<IntSum>) -> Result<Module, Error> {
    max(ints.into_iter().map(|int| -int.into()), -result.into())
}

/// The module in which `result` is the absolute value of `int`.
pub fn abs(int: impl Into<IntSum>, result: impl Into<IntSum>) -> Result<Module, Error> {
    let (int, result): (Int, Int) = (view(int)?, view(result)?);
    Ok(max([IntSum::from(&int), -&int], &result)? * result.at_least(0))
}

#[derive(Clone)]
struct Maximum {
    ints: Arc<[Int]>,
    result: Int,
}

impl Constraint for Maximum {
    const NAME: &str = "max";

    fn ints(&self) -> Vec<Int> {
        self.ints.iter().chain([&self.result]).cloned().collect()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        self.ints.iter().map(value).max() == Some(value(&self.result))
    }

    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        self.ints.iter().try_for_each(|int| require_nonnegative(to, guard, &(&self.result - int)))?;
        let reaching: Vec<Wire> =
            self.ints.iter().map(|int| nonnegative_if(to, &(int - &self.result))).collect::<Result<_, _>>()?;
        to.clause(guard, reaching)?;
        to.watch_implied(Box::new(self.clone()), guard)
    }

    fn forbid(&self, to: &mut Lowering, guard: Wire, _: &dyn Propagator) -> Result<(), Error> {
        let mut ways: Vec<Wire> = vec![to.fresh()];
        for int in self.ints.iter() {
            require_nonnegative(to, ways[0], &(&self.result - int - 1))?;
            ways.push(nonnegative_if(to, &(int - &self.result - 1))?);
        }
        to.clause(guard, ways)
    }
}

/// The result is at most the greatest upper bound.
impl Propagator for Maximum {
    fn scope(&self) -> Scope {
        Scope::new(self.ints())
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Some(most) = self.ints.iter().map(|int| cx.max(int)).max() else { return Ok(()) };
        cx.set_because(self.result.at_most(most), self.ints.iter().map(|int| int.at_most(most)))
    }

    fn wake(&self) -> Wake {
        Wake::always().on_max(self.ints.iter()).priority(Priority::High)
    }
}
