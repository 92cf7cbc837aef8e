//! Tables: the integers spell one of the listed rows.

use std::collections::BTreeMap;

use super::constraint::{Constraint, Values, views};
use crate::{Error, Int, IntSum, Lowering, Module, Propagator, Wire};

/// The module in which the values of `columns` are one of `rows`. Its complement forbids the rows.
///
/// Fails unless each row has one value for each column.
pub fn table(
    columns: impl IntoIterator<Item: Into<IntSum>>,
    rows: impl IntoIterator<Item: IntoIterator<Item = i64>>,
) -> Result<Module, Error> {
    let (columns, rows): (Vec<Int>, Vec<Vec<i64>>) = (views(columns)?, rows.into_iter().map(Vec::from_iter).collect());
    match rows.iter().find(|row| row.len() != columns.len()) {
        Some(row) => Err(Error::count("values in a row of a table", columns.len(), row.len())),
        None => Ok(Table { columns, rows }.into_module()),
    }
}

type WiredRow<'a> = (&'a [i64], Vec<Wire>);

pub(super) struct Table {
    pub columns: Vec<Int>,
    pub rows: Vec<Vec<i64>>,
}

impl Table {
    /// The rows within the domains, each with a wire for each of its values.
    fn wired_rows(&self, to: &Lowering) -> Result<Vec<WiredRow<'_>>, Error> {
        let possible =
            self.rows.iter().filter(|row| self.columns.iter().zip(*row).all(|(int, &value)| int.contains(value)));
        let wires = |row: &[i64]| {
            self.columns.iter().zip(row).map(|(int, &value)| to.equals(int, value)).collect::<Result<_, _>>()
        };
        possible.map(|row| Ok((&row[..], wires(row)?))).collect()
    }
}

/// Installs "if `guard` is true, the integer has one of the listed values, and then one of that value's wires is true".
pub(super) fn require_support(
    to: &mut Lowering,
    guard: Wire,
    int: &Int,
    supports: BTreeMap<i64, Vec<Wire>>,
) -> Result<(), Error> {
    let mut above: Wire = Wire::TRUE;
    for (value, wires) in supports {
        to.clause(guard, [!above, to.wire(int.at_least(value))?])?;
        to.clause(guard, wires.into_iter().chain([!to.equals(int, value)?]))?;
        above = to.wire(int.at_least(value + 1))?;
    }
    to.clause(guard, [!above])
}

impl Constraint for Table {
    const NAME: &str = "table";

    fn ints(&self) -> Vec<Int> {
        self.columns.clone()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        self.rows.contains(&self.columns.iter().map(value).collect())
    }

    /// Each value needs a row. With two columns, the other value stands for the row.
    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        let mut supports: Vec<BTreeMap<i64, Vec<Wire>>> = vec![BTreeMap::new(); self.columns.len()];
        let rows: Vec<WiredRow<'_>> = self.wired_rows(to)?;
        to.clause(guard, rows.first().map(|_| Wire::TRUE))?;
        for (row, wires) in rows {
            let chosen: [Wire; 2] = if let [first, second] = wires[..] { [second, first] } else { [to.fresh(); 2] };
            for (column, (&value, &wire)) in row.iter().zip(&wires).enumerate() {
                supports[column].entry(value).or_default().push(chosen[column % 2]);
                if wires.len() != 2 {
                    to.clause(chosen[0], [wire])?;
                }
            }
        }
        self.columns.iter().zip(supports).try_for_each(|(int, supports)| require_support(to, guard, int, supports))
    }

    fn forbid(&self, to: &mut Lowering, guard: Wire, _: &dyn Propagator) -> Result<(), Error> {
        self.wired_rows(to)?
            .into_iter()
            .try_for_each(|(_, wires)| to.clause(guard, wires.into_iter().map(|wire| !wire)))
    }
}
