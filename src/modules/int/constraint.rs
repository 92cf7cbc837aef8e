//! What the constraints share. Each has a test of values as its reference reading, and a lowering for each sense.

use std::sync::Arc;

use crate::{Conflict, Context, Error, Int, IntSum, Literal, Lowering, Module, Number, Propagator, Scope, Sense, Wire};

/// The value of each integer of a constraint.
pub(super) type Values<'a> = &'a dyn Fn(&Int) -> i64;

pub(super) trait Constraint: Send + Sync + Sized + 'static {
    const NAME: &str;

    fn ints(&self) -> Vec<Int>;

    fn holds(&self, value: Values<'_>) -> bool;

    /// Installs "if `guard` is true, this holds".
    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error>;

    /// Installs "if `guard` is true, this fails". `plain` is the module, for the default route.
    fn forbid(&self, to: &mut Lowering, guard: Wire, plain: &dyn Propagator) -> Result<(), Error>;

    fn into_module(self) -> Module {
        Constrained { scope: Scope::new(self.ints()), constraint: Arc::new(self) }.into()
    }
}

struct Constrained<C> {
    constraint: Arc<C>,
    scope: Scope,
}

impl<C> Clone for Constrained<C> {
    fn clone(&self) -> Self {
        Self { constraint: Arc::clone(&self.constraint), scope: self.scope.clone() }
    }
}

impl<C: Constraint> Propagator for Constrained<C> {
    fn scope(&self) -> Scope {
        self.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let is_total: bool = self.scope.atoms().all(|atom| cx.value(atom).is_some());
        if is_total && !self.constraint.holds(&|int| cx.min(int)) { Err(Conflict) } else { Ok(()) }
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            // Constants alone name no vocabulary in which to declare hidden integers.
            _ if self.scope.is_empty() && self.constraint.holds(&|int| int.min()) == (sense == Sense::Holds) => Ok(()),
            _ if self.scope.is_empty() => to.clause(guard, []),
            Sense::Holds => self.constraint.require(to, guard),
            Sense::Fails => self.constraint.forbid(to, guard, self),
        }
    }

    fn name(&self) -> String {
        C::NAME.to_owned()
    }
}

pub(super) fn view(sum: impl Into<IntSum>) -> Result<Int, Error> {
    sum.into().try_into()
}

pub(super) fn views(sums: impl IntoIterator<Item: Into<IntSum>>) -> Result<Vec<Int>, Error> {
    sums.into_iter().map(view).collect()
}

/// The same integer, counted downwards.
pub(super) fn negated(int: &Int) -> Int {
    view(-int).expect("the values of integers are symmetric")
}

/// Installs "if `guard` is true, the sum is at least 0".
pub(super) fn require_nonnegative(to: &mut Lowering, guard: Wire, sum: &IntSum) -> Result<(), Error> {
    let (terms, constant): (Vec<(Number, Literal)>, Number) = sum.normal_form();
    let wired = terms.into_iter().map(|(weight, literal)| Ok((weight, to.wire(literal)?)));
    to.at_least(guard, wired.collect::<Result<Vec<(Number, Wire)>, Error>>()?, -constant)
}

/// A new wire that implies that the sum is at least 0.
pub(super) fn nonnegative_if(to: &mut Lowering, sum: &IntSum) -> Result<Wire, Error> {
    if sum.min() >= 0 || sum.max() < 0 {
        return Ok(if sum.min() >= 0 { Wire::TRUE } else { !Wire::TRUE });
    }
    let wire: Wire = to.fresh();
    require_nonnegative(to, wire, sum).map(|()| wire)
}

/// A wire that is true just if all of `wires` are.
pub(super) fn all(to: &mut Lowering, wires: &[Wire]) -> Result<Wire, Error> {
    let open: Vec<Wire> = wires.iter().copied().filter(|&wire| wire != Wire::TRUE).collect();
    if open.contains(&!Wire::TRUE) {
        return Ok(!Wire::TRUE);
    } else if open.len() <= 1 {
        return Ok(open.first().copied().unwrap_or(Wire::TRUE));
    }
    let all: Wire = to.fresh();
    open.iter().try_for_each(|&wire| to.clause(all, [wire]))?;
    to.clause(!all, open.into_iter().map(|wire| !wire)).map(|()| all)
}

/// The two wires which say that an integer is a position among so many.
pub(super) fn within(to: &Lowering, int: &Int, count: usize) -> Result<[Wire; 2], Error> {
    Ok([to.wire(int.at_least(0))?, to.wire(int.at_most(count as i64 - 1))?])
}

/// The positions among so many that an integer may take, each with the wire which says that it does.
pub(super) fn positions(to: &Lowering, int: &Int, count: usize) -> Result<Vec<(usize, Wire)>, Error> {
    let values = (int.min().max(0)..=int.max().min(count as i64 - 1)).filter(|&value| int.contains(value));
    values.map(|value| Ok((value as usize, to.equals(int, value)?))).collect()
}
