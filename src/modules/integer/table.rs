//! Tables: the integers spell one of the listed rows.

use std::{collections::BTreeMap, sync::Arc};

use super::{Bound, Integer};
use crate::{Conflict, Context, Error, Lowering, Module, Polarity, Propagator, Scope, Sense, Wire, modules::int};

impl Integer {
    /// The module in which the values of `columns` are one of `rows`. Its complement forbids the rows.
    ///
    /// Fails unless each row has one value for each column.
    pub fn table<'a>(
        columns: impl IntoIterator<Item = &'a Self>,
        rows: impl IntoIterator<Item: IntoIterator<Item = i64>>,
    ) -> Result<Module, Error> {
        let columns: Arc<[Self]> = columns.into_iter().cloned().collect();
        let rows: Arc<[Vec<i64>]> = rows.into_iter().map(Vec::from_iter).collect();
        if let Some(row) = rows.iter().find(|row| row.len() != columns.len()) {
            return Err(Error::count("values in a row of a table", columns.len(), row.len()));
        }
        Ok(Table { domains: Module::product(columns.iter().map(Self::domain)), columns, rows }.into())
    }
}

#[derive(Clone)]
struct Table {
    columns: Arc<[Integer]>,
    rows: Arc<[Vec<i64>]>,
    /// A value without a row can be ruled out only if each column has a single value.
    domains: Module,
}

impl Table {
    fn bounds(&self, row: &[i64]) -> impl Iterator<Item = Bound> {
        self.columns.iter().zip(row).flat_map(|(column, &value)| column.eq_bounds(value))
    }

    fn lower_some_row(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        let chosen: Vec<Wire> = self.rows.iter().map(|_| to.fresh()).collect();
        for (row, &is_chosen) in self.rows.iter().zip(&chosen) {
            self.bounds(row).try_for_each(|bound| to.clause(is_chosen, [bound.wire(to)?]))?;
        }
        for (index, column) in self.columns.iter().enumerate() {
            let mut supports: BTreeMap<i64, Vec<Wire>> = BTreeMap::new();
            self.rows.iter().zip(&chosen).for_each(|(row, &wire)| supports.entry(row[index]).or_default().push(wire));
            for value in column.min..=column.max {
                let [below, above] = column.eq_bounds(value).map(|bound| (!bound).wire(to));
                to.clause(guard, supports.remove(&value).into_iter().flatten().chain([below?, above?]))?;
            }
        }
        to.clause(guard, chosen)
    }

    fn lower_no_row(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        let is_no_number = to.fresh();
        self.domains.lower(to, is_no_number, Sense::Fails)?;
        self.rows.iter().try_for_each(|row| {
            let differences: Vec<Wire> =
                self.bounds(row).map(|bound| (!bound).wire(to)).collect::<Result<_, Error>>()?;
            to.clause(guard, differences.into_iter().chain([is_no_number]))
        })
    }
}

impl Propagator for Table {
    fn scope(&self) -> Scope {
        self.columns.iter().map(|column| column.whole(Polarity::BOTH)).collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.columns.iter().try_for_each(|column| column.domain().propagate(cx))?;
        let possible = Vec::from_iter(self.rows.iter().filter(|row| !self.bounds(row).any(|b| (!b).is_true(cx))));
        let first = possible.first().ok_or(Conflict)?;
        for (index, column) in self.columns.iter().enumerate() {
            let widen = |(least, most): (i64, i64), row: &&Vec<i64>| (least.min(row[index]), most.max(row[index]));
            let (least, most) = possible.iter().fold((first[index], first[index]), widen);
            column.bounds_up_to(least).chain(column.bounds_from(most)).try_for_each(|bound| bound.set(cx))?;
        }
        Ok(())
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        if let Some(twins) = Integer::twins(self.columns.iter(), to) {
            return int::table(twins, self.rows.iter().cloned())?.lower(to, guard, sense);
        }
        match sense {
            Sense::Holds => self.domains.lower(to, guard, sense).and_then(|()| self.lower_some_row(to, guard)),
            Sense::Fails => self.lower_no_row(to, guard),
        }
    }
}
