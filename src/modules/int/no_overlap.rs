//! Tasks that take turns on one machine.

use super::{
    Task,
    constraint::{Constraint, Values, nonnegative_if, require_nonnegative},
    edge_finding::EdgeFinding,
};
use crate::{Error, Int, Lowering, Module, Propagator, Wire};

/// The module in which no two of the tasks run at the same moment.
///
/// The solver chooses an order for each pair, and also reasons about sets of tasks, by edge finding.
pub fn no_overlap(tasks: impl IntoIterator<Item: Into<Task>>) -> Module {
    NoOverlap(tasks.into_iter().map(Into::into).collect()).into_module()
}

struct NoOverlap(Vec<Task>);

pub(super) fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items.iter().enumerate().flat_map(|(index, later)| items[..index].iter().map(move |earlier| (earlier, later)))
}

/// Installs "if `guard` is true and both tasks run, one ends before the other starts".
pub(super) fn require_apart(to: &mut Lowering, guard: Wire, first: &Task, second: &Task) -> Result<(), Error> {
    let excuses: Vec<Wire> = [first.runs(to)?, second.runs(to)?].concat().into_iter().map(|wire| !wire).collect();
    let gaps = [&first.start - second.end(), &second.start - first.end()];
    if guard == Wire::TRUE && excuses.iter().all(|&excuse| excuse == !Wire::TRUE) {
        let is_later: Wire = to.fresh();
        return require_nonnegative(to, is_later, &gaps[0]).and_then(|()| require_nonnegative(to, !is_later, &gaps[1]));
    }
    let orders: [Wire; 2] = [nonnegative_if(to, &gaps[0])?, nonnegative_if(to, &gaps[1])?];
    to.clause(guard, excuses.into_iter().chain(orders))
}

impl Constraint for NoOverlap {
    const NAME: &str = "no_overlap";

    fn ints(&self) -> Vec<Int> {
        self.0.iter().flat_map(Task::ints).collect()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        let spans = Vec::from_iter(self.0.iter().map(|task| task.span(value)));
        pairs(&spans).all(|(a, b)| a.start.max(b.start) >= a.end.min(b.end))
    }

    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        pairs(&self.0).try_for_each(|(first, second)| require_apart(to, guard, first, second))?;
        if self.0.len() > 2 { to.watch_implied(Box::new(EdgeFinding::new(&self.0)), guard) } else { Ok(()) }
    }

    fn forbid(&self, to: &mut Lowering, guard: Wire, _: &dyn Propagator) -> Result<(), Error> {
        let mut clashes: Vec<Wire> = Vec::new();
        for (first, second) in pairs(&self.0) {
            let clash: Wire = to.fresh();
            for (own, other) in [(first, second), (second, first)] {
                own.runs(to)?.into_iter().try_for_each(|wire| to.clause(clash, [wire]))?;
                require_nonnegative(to, clash, &(own.end() - &other.start - 1))?;
            }
            clashes.push(clash);
        }
        to.clause(guard, clashes)
    }
}
