//! An array, read at a position that the solver chooses.

use std::sync::Arc;

use super::{
    constraint::{Constraint, Values, all, negated, positions, view, views, within},
    equation::{require_nonzero, require_zero},
    table::Table,
};
use crate::{
    Atom, Conflict, Context, Error, Incremental, Int, IntSum, Literal, Lowering, Module, Propagator, Scope, Undo, Wake,
    Wire,
};

/// The module in which `result` is `array[index]`. An index outside the array gives no model.
pub fn element(
    array: impl IntoIterator<Item: Into<IntSum>>,
    index: impl Into<IntSum>,
    result: impl Into<IntSum>,
) -> Result<Module, Error> {
    Ok(Element { array: views(array)?, index: view(index)?, result: view(result)? }.into_module())
}

struct Element {
    array: Vec<Int>,
    index: Int,
    result: Int,
}

impl Constraint for Element {
    const NAME: &str = "element";

    fn ints(&self) -> Vec<Int> {
        self.array.iter().chain([&self.index, &self.result]).cloned().collect()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        let entry: Option<&Int> = usize::try_from(value(&self.index)).ok().and_then(|index| self.array.get(index));
        entry.map(value) == Some(value(&self.result))
    }

    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        if self.array.iter().all(|entry| entry.size() == 1) {
            let rows: Vec<Vec<i64>> =
                self.array.iter().zip(0..).map(|(entry, index)| vec![index, entry.min()]).collect();
            return Table { columns: vec![self.index.clone(), self.result.clone()], rows }.require(to, guard);
        }
        within(to, &self.index, self.array.len())?.into_iter().try_for_each(|wire| to.clause(guard, [wire]))?;
        let (places, wires): (Vec<usize>, Vec<Wire>) =
            positions(to, &self.index, self.array.len())?.into_iter().unzip();
        for (&place, &is_read) in places.iter().zip(&wires) {
            let applies: Wire = all(to, &[guard, is_read])?;
            require_zero(to, applies, &(&self.array[place] - &self.result))?;
        }
        if self.result.size() <= 2 {
            return Ok(());
        }
        to.with_atoms(&wires, |to, atoms| {
            let hull = |side: fn(&Int) -> Int| {
                let entries = places.iter().zip(atoms).map(|(&place, &is_read)| (is_read, side(&self.array[place])));
                Box::new(Hull { entries: entries.collect(), result: side(&self.result), support: 0 })
            };
            [Int::clone, negated].into_iter().try_for_each(|side| to.watch_implied(hull(side), guard))
        })
    }

    fn forbid(&self, to: &mut Lowering, guard: Wire, _: &dyn Propagator) -> Result<(), Error> {
        for (position, is_read) in positions(to, &self.index, self.array.len())? {
            let applies: Wire = all(to, &[guard, is_read])?;
            require_nonzero(to, applies, &(&self.array[position] - &self.result))?;
        }
        Ok(())
    }
}

/// The result is at least the least of the entries that may be read.
#[derive(Clone)]
struct Hull {
    entries: Arc<[(Atom, Int)]>,
    result: Int,
    /// The entry that has last allowed the result its least value.
    support: usize,
}

impl Propagator for Hull {
    fn scope(&self) -> Scope {
        Scope::new((Vec::from_iter(self.entries.iter().cloned()), &self.result))
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.clone().update(&[], cx)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        Some(Box::new(self.clone()))
    }

    fn wake(&self) -> Wake {
        let closed = self.entries.iter().map(|entry| !entry.0);
        Wake::on(closed).on_min(self.entries.iter().map(|entry| &entry.1))
    }
}

impl Incremental for Hull {
    fn update(&mut self, _: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        let (known, mut least): (i64, i64) = (cx.min(&self.result), i64::MAX);
        for index in (self.support..self.entries.len()).chain(0..self.support) {
            let (is_read, entry): &(Atom, Int) = &self.entries[index];
            let own: i64 = if cx.is_false(is_read) { i64::MAX } else { cx.min(entry) };
            (least, self.support) = if own < least { (own, index) } else { (least, self.support) };
            if least <= known {
                return Ok(());
            }
        }
        let least: i64 = least.min(cx.max(&self.result) + 1);
        let excuse = |(is_read, entry): &(Atom, Int)| {
            Some(entry.at_least(least)).filter(|bound| cx.is_true(bound)).unwrap_or(!*is_read)
        };
        let reason: Vec<Literal> = self.entries.iter().map(excuse).collect();
        cx.set_because(self.result.at_least(least), reason)
    }

    fn trailed(&mut self, _: &mut Undo) {}
}
