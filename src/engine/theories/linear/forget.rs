//! Learnt rows, and forgetting those that conflicts no longer use. A row costs far more to propagate than a clause.

use super::rows::{ROWS, RowId, Rows};
use crate::engine::{
    Lit,
    sat::{Core, Reason},
};

/// How many learnt rows are kept at first, and how many more after each reduction. Debug builds keep few, so that
/// the small inputs of tests reach this code.
const FIRST_LIMIT: usize = if cfg!(debug_assertions) { 4 } else { 300 };
const GROWTH: usize = if cfg!(debug_assertions) { 1 } else { 10 };
/// Rows of at most this glue go last.
const LOW_GLUE: u32 = 2;

#[derive(Clone, Default)]
pub(super) struct Learnt {
    /// Each with its glue.
    rows: Vec<(RowId, u32)>,
    reductions: usize,
}

impl Rows {
    /// Like [`attach`](Self::attach), for a row that may be forgotten again.
    pub fn learn(&mut self, terms: &[(i64, Lit)], degree: i64, glue: u32, core: &mut Core) {
        if self.learnt.rows.len() >= FIRST_LIMIT + GROWTH * self.learnt.reductions {
            self.reduce(core);
        }
        let id = self.attach(terms, degree, core);
        self.rows[id as usize].used_at = core.counts.conflicts;
        self.learnt.rows.push((id, glue));
    }

    /// Drops the worse half of the learnt rows, but for those that are reasons.
    fn reduce(&mut self, core: &Core) {
        self.learnt.reductions += 1;
        let mut is_reason = vec![false; self.rows.len()];
        for &lit in &core.trail.lits()[core.trail.len_at(0)..] {
            if let Reason::Theory(ROWS) | Reason::Explained(ROWS) = core.trail.reason(lit) {
                is_reason[core.tag(lit) as usize] = true;
            }
        }
        let learnt = &mut self.learnt.rows;
        let grace = learnt.len() as u64 * 4;
        learnt.sort_by_key(|&(id, glue)| self.rows[id as usize].used_at + if glue <= LOW_GLUE { grace } else { 0 });
        for (id, _) in learnt.extract_if(..learnt.len() / 2, |(id, _)| !is_reason[*id as usize]) {
            self.rows[id as usize].terms = Box::default();
            self.free.push(id);
        }
        for watches in &mut self.watches {
            watches.retain(|watch| !self.rows[watch.row as usize].terms.is_empty());
        }
    }
}
