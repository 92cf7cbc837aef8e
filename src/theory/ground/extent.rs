//! What a relation symbol stands for while its scope is being grounded.

use std::sync::Arc;

use super::table::{Element, Index, Table};
use crate::{Int, Relation, modules::Signal};

/// Hashing a row takes about as long as reading this many.
const HASHING_COST: usize = 12;

/// Tuples, each with the signal that says whether it holds. Clones are cheap.
#[derive(Clone, Default)]
pub struct Extent {
    pub coverage: Coverage,
    pub table: Arc<Table>,
    pub signals: Arc<Vec<Signal>>,
    /// A function has these in place of signals.
    pub values: Arc<Vec<Int>>,
    /// Whether some signal is the constant true, and whether all are.
    pub has_certain: bool,
    pub is_known: bool,
    /// Whether some signal is the constant false, which is so only while its bounds are being derived.
    pub has_false: bool,
    /// The same tuples, where a user sees them.
    pub relation: Option<Relation>,
    /// Larger for each later extent, so that what was cached about an earlier one is not reused.
    pub stamp: u64,
    /// How many rows [`find`](Self::find) has read one by one.
    rows_read: usize,
    by_last: Option<Arc<Index>>,
    indices: Vec<(Vec<usize>, Arc<Index>)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Coverage {
    /// Its bounds have not been derived yet.
    #[default]
    Unsettled,
    /// Every tuple outside the table is false.
    Closed,
    /// Any tuple may hold, and joins the table when it is first mentioned.
    Open,
}

impl Extent {
    pub fn closed(table: impl Into<Arc<Table>>, signals: Vec<Signal>, relation: Option<Relation>) -> Self {
        let (coverage, has_certain) = (Coverage::Closed, signals.contains(&Signal::TRUE));
        let is_known: bool = signals.iter().all(|&signal| signal == Signal::TRUE);
        Self {
            coverage,
            table: table.into(),
            signals: signals.into(),
            has_certain,
            is_known,
            relation,
            ..Self::default()
        }
    }

    pub fn function(table: Table, values: Vec<Int>) -> Self {
        Self { coverage: Coverage::Closed, table: table.into(), values: values.into(), ..Self::default() }
    }

    /// Exactly these tuples hold.
    pub fn known(table: impl Into<Arc<Table>>) -> Self {
        let table: Arc<Table> = table.into();
        let signals = vec![Signal::TRUE; table.len()];
        Self::closed(table, signals, None)
    }

    pub fn open(arity: usize) -> Self {
        Self { coverage: Coverage::Open, table: Table::new(arity).into(), ..Self::default() }
    }

    /// A large table is hashed only once reading the rows with the same last element has cost as much.
    pub fn find(&mut self, row: &[Element]) -> Option<usize> {
        let is_worth_hashing: bool =
            self.rows_read > HASHING_COST * self.table.len() || self.table.len() < 256 || row.len() < 2;
        if is_worth_hashing || self.coverage != Coverage::Closed || self.table.has_lookup() {
            return self.table.find(row);
        }
        let index: &Index = match &self.by_last {
            Some(index) => index,
            None => {
                let index: Arc<Index> = self.index(&[row.len() - 1]);
                self.by_last.insert(index)
            }
        };
        let rows: &[u32] = index.rows_with(&row[row.len() - 1..]);
        self.rows_read += rows.len().saturating_sub(1);
        rows.iter().map(|&position| position as usize).find(|&position| self.table.holds_at(position, row))
    }

    pub fn index(&mut self, columns: &[usize]) -> Arc<Index> {
        let position = self.indices.iter().position(|(theirs, _)| theirs == columns).unwrap_or_else(|| {
            self.indices.push((columns.to_vec(), Index::new(&self.table, columns).into()));
            self.indices.len() - 1
        });
        Arc::clone(&self.indices[position].1)
    }
}
