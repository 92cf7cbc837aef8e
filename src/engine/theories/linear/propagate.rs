//! Watched propagation of rows, after "Watched Propagation of 0-1 Integer Linear Constraints".
//!
//! A row watches enough weight to stay satisfiable even without its heaviest literal. A row that watches all of its
//! terms is a plain counter.

use super::rows::{ROWS, Row, RowId, Rows, Watch};
use crate::engine::{
    sat::{Core, Lit, Reason},
    theories::theory::Halt,
};

impl Rows {
    /// Catches up with the trail. Returns true as soon as a literal is implied, so that the clauses see it first.
    pub fn propagate(&mut self, core: &mut Core) -> Result<bool, Halt> {
        let assigned = core.trail.lits().len();
        while !self.is_empty() && self.seen.len() < assigned {
            let lit = core.trail.lits()[self.seen.len()];
            self.seen.push(lit);
            if let Some(row) = self.visit_watches(!lit, core) {
                return Err(self.conflict(row, core));
            }
            if core.trail.lits().len() > assigned {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Only the first `kept` literals of the trail remain.
    pub fn backtrack(&mut self, kept: usize) {
        self.epoch += 1;
        for lit in self.seen.drain(kept.min(self.seen.len())..) {
            for watch in self.watches.get((!lit).index()).into_iter().flatten() {
                self.excess[watch.row as usize] += watch.weight;
            }
        }
    }

    /// Returns a row that is violated.
    fn visit_watches(&mut self, false_lit: Lit, core: &mut Core) -> Option<RowId> {
        let mut watches = std::mem::take(self.watches.get_mut(false_lit.index())?);
        self.visits += watches.len() as u64;
        let mut violated: Option<RowId> = None;
        watches.retain(|watch| {
            let excess = &mut self.excess[watch.row as usize];
            *excess -= watch.weight;
            if *excess >= 0 || violated.is_some() {
                return true;
            }
            let row = &mut self.rows[watch.row as usize];
            if std::mem::replace(&mut row.cursor_epoch, self.epoch) != self.epoch {
                row.cursor = 0;
            }
            if row.unwatched > 0 && *excess + watch.weight >= 0 {
                row.add_watches(watch.row, excess, &mut self.watches, core);
                if *excess >= 0 {
                    row.terms[watch.index as usize].is_watched = false;
                    row.unwatched += 1;
                    return false;
                }
                row.cursor = 0;
            }
            let slack = *excess + row.margin;
            if slack < 0 {
                violated = Some(watch.row)
            } else {
                row.imply(watch.row, slack, core)
            }
            true
        });
        self.watches[false_lit.index()] = watches;
        violated
    }
}

impl Row {
    #[inline]
    fn add_watches(&mut self, row: RowId, excess: &mut i64, watches: &mut [Vec<Watch>], core: &Core) {
        for (term, index) in self.terms[self.cursor as usize..].iter_mut().zip(self.cursor..) {
            if !term.is_watched && !core.trail.is_false(term.lit) {
                term.is_watched = true;
                self.unwatched -= 1;
                watches[term.lit.index()].push(Watch { weight: term.weight, row, index });
                *excess += term.weight;
                if *excess >= 0 {
                    self.cursor = index + 1;
                    return;
                }
            }
        }
    }

    /// Assigns the open literals that weigh more than the slack.
    #[inline]
    pub(super) fn imply(&mut self, row: RowId, slack: i64, core: &mut Core) {
        for term in self.terms[self.cursor as usize..].iter().take_while(|term| term.weight > slack) {
            self.cursor += 1;
            if !core.trail.is_assigned(term.lit.var()) {
                core.trail.assign(term.lit, Reason::Theory(ROWS));
                core.set_tag(term.lit, row);
            }
        }
    }
}
