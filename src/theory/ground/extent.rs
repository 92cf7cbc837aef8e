//! What a relation symbol stands for while its scope is being grounded.

use std::sync::Arc;

use super::table::{Index, Table};
use crate::{Relation, modules::Signal};

/// Tuples, each with the signal that says whether it holds. Clones are cheap.
#[derive(Clone, Default)]
pub struct Extent {
    pub coverage: Coverage,
    pub table: Arc<Table>,
    pub signals: Arc<Vec<Signal>>,
    /// Whether some signal is the constant true.
    pub has_certain: bool,
    /// The same tuples, where a user sees them.
    pub relation: Option<Relation>,
    /// Larger for each later extent, so that what was cached about an earlier one is not reused.
    pub stamp: u64,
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
        Self { coverage, table: table.into(), signals: signals.into(), has_certain, relation, ..Self::default() }
    }

    /// Exactly these tuples hold.
    pub fn known(table: Table) -> Self {
        let signals = vec![Signal::TRUE; table.len()];
        Self::closed(table, signals, None)
    }

    pub fn open(arity: usize) -> Self {
        Self { coverage: Coverage::Open, table: Table::new(arity).into(), ..Self::default() }
    }

    pub fn index(&mut self, columns: &[usize]) -> Arc<Index> {
        let position = self.indices.iter().position(|(theirs, _)| theirs == columns).unwrap_or_else(|| {
            self.indices.push((columns.to_vec(), Index::new(&self.table, columns).into()));
            self.indices.len() - 1
        });
        Arc::clone(&self.indices[position].1)
    }
}
