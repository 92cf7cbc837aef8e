//! After "Conflict Directed Lazy Decomposition": a row that conflicts read often gets a totalizer beside it.
//!
//! A row explains itself by the very terms that are false, so clause learning meets each choice of them in turn. The
//! literals of a totalizer say only how many there are in a part of the row, and one clause then covers all choices.

use rustc_hash::FxHashMap;

use super::{
    rows::{Role, Row, RowId, Rows},
    totalizer::Totalizer,
};
use crate::engine::sat::{Core, Lit, Var};

/// A row earns a clause with so many literals in its explanations.
const LITERALS_A_CLAUSE: u64 = 100;
const MAX_CLAUSES: u64 = 50_000;
/// A row that says "at most one" or "at least one" has few explanations anyway.
const MIN_CHOICE: i64 = 2;

#[derive(Clone, Default)]
pub(super) struct Decomposition {
    /// By their terms, which successive bounds on one sum share.
    totalizers: FxHashMap<Vec<(i64, Lit)>, Totalizer>,
}

impl Decomposition {
    /// Adds the clauses of a row, if it has earned them. No decision may be on the trail.
    pub fn offer(&mut self, id: RowId, rows: &mut Rows, core: &mut Core) {
        let (row, rate): (&mut Row, u64) = (&mut rows.rows[id as usize], core.schedule.pick(LITERALS_A_CLAUSE, 1));
        let earned: u64 = MAX_CLAUSES.min(row.explained / rate);
        if row.role == Role::Learnt || row.is_decomposed || earned < row.terms.len() as u64 {
            return;
        }
        let (guards, others) = row.terms.split_at(row.terms.partition_point(|term| term.weight >= row.degree));
        let spare: i64 = others.iter().map(|term| term.weight).sum::<i64>() - row.degree;
        if spare.min(row.degree - 1) < core.schedule.pick(MIN_CHOICE, 0) {
            return;
        }
        let mut losses: Vec<(i64, Lit)> = others.iter().map(|term| (term.weight, !term.lit)).collect();
        // The order of the input tends to keep related terms together.
        losses.sort_unstable_by_key(|term| term.1);
        let (fresh, first): (Totalizer, u32) = (Totalizer::new(losses.clone()), core.var_count() as u32);
        let Some(clauses) = self.totalizers.get(&losses).unwrap_or(&fresh).price(spare + 1, earned) else { return };
        let is_violated: Lit = self.totalizers.entry(losses).or_insert(fresh).reaches(spare + 1, core);
        core.add_clause(&mut guards.iter().map(|term| term.lit).chain([!is_violated]).collect());
        (row.is_decomposed, row.explained) = (true, row.explained - clauses * rate);
        rows.counters.extend((first..core.var_count() as u32).map(Var));
    }
}
