//! Learnt rows, and forgetting those that conflicts no longer use. A row costs far more to propagate than a clause.

use super::rows::{ROWS, RowId, Rows};
use crate::engine::sat::{Core, Lit, Reason};

/// How many learnt rows are kept at first, and how many more after each reduction.
const FIRST_LIMIT: usize = 300;
const GROWTH: usize = 10;
/// Rows of at most this glue go last.
const LOW_GLUE: u32 = 2;

#[derive(Clone, Default)]
pub(super) struct Learnt {
    /// Each with its glue.
    rows: Vec<(RowId, u32)>,
    reductions: usize,
}

impl Learnt {
    /// Like [`attach`](Rows::attach), for a row that may be forgotten again.
    pub fn add(
        &mut self,
        (terms, degree, number): (&[(i64, Lit)], i64, u32),
        glue: u32,
        rows: &mut Rows,
        core: &mut Core,
    ) {
        if self.rows.len() >= core.schedule.pick(FIRST_LIMIT + GROWTH * self.reductions, 4 + self.reductions) {
            self.reduce(rows, core);
        }
        let id = rows.attach(terms, degree, core);
        (rows.rows[id as usize].used_at, rows.rows[id as usize].number) = (core.counts.conflicts, number);
        self.rows.push((id, glue));
    }

    /// Drops the worse half of the learnt rows, but for those that are reasons.
    fn reduce(&mut self, rows: &mut Rows, core: &mut Core) {
        self.reductions += 1;
        let mut is_reason = vec![false; rows.rows.len()];
        for &lit in &core.trail.lits()[core.trail.len_at(0)..] {
            if let Reason::Theory(ROWS) | Reason::Explained(ROWS) = core.trail.reason(lit) {
                is_reason[core.tag(lit) as usize] = true;
            }
        }
        let learnt = &mut self.rows;
        let grace = learnt.len() as u64 * 4;
        learnt.sort_by_key(|&(id, glue)| rows.rows[id as usize].used_at + if glue <= LOW_GLUE { grace } else { 0 });
        for (id, _) in learnt.extract_if(..learnt.len() / 2, |(id, _)| !is_reason[*id as usize]) {
            rows.rows[id as usize].terms = Box::default();
            rows.free.push(id);
            if let Some(log) = core.logged() {
                log.keep_row_in_passing(rows.rows[id as usize].number);
            }
        }
        for watches in &mut rows.watches {
            watches.retain(|watch| !rows.rows[watch.row as usize].terms.is_empty());
        }
    }
}
