//! Gauss-Jordan elimination that follows a search, after "When Boolean Satisfiability Meets Gaussian Elimination in a
//! Simplex Way".
//!
//! Each row has a *pivot*, a column that no other row has, and keeps it open while it has any open column. No sum of
//! rows then has fewer open columns than two, unless one row does. Backtracking leaves the rows as they are.

use std::sync::Arc;

use super::Equation;
use crate::{Atom, Conflict, Context, Incremental, Literal, TrailedVec, Undo};

#[derive(Clone)]
struct Row {
    bits: Vec<u64>,
    is_odd: bool,
    pivot: usize,
    /// A second column that was open when the row was last read.
    watch: usize,
}

#[derive(Clone)]
pub(super) struct Gauss {
    /// By column, in ascending order.
    atoms: Arc<[Atom]>,
    rows: Vec<Row>,
    /// A bit for each column.
    is_open: TrailedVec<u64>,
    is_true: TrailedVec<u64>,
    /// The rows that may have an open column.
    unsettled: TrailedVec<usize>,
    is_contradictory: bool,
}

fn has(bits: &[u64], column: usize) -> bool {
    bits[column / 64] >> (column % 64) & 1 == 1
}

fn columns(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, word)| {
        let rest = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
        rest.take_while(|&word| word != 0).map(move |word| 64 * index + word.trailing_zeros() as usize)
    })
}

impl Gauss {
    pub fn new(equations: &[Equation]) -> Self {
        let mut atoms: Vec<Atom> = equations.iter().flat_map(|equation| &equation.atoms).copied().collect();
        atoms.sort_unstable();
        atoms.dedup();
        let words: usize = atoms.len().div_ceil(64);
        let row = |equation: &Equation| {
            let mut bits: Vec<u64> = vec![0; words];
            let own = equation.atoms.iter().filter_map(|atom| atoms.binary_search(atom).ok());
            own.for_each(|column| bits[column / 64] |= 1 << (column % 64));
            Row { bits, is_odd: equation.is_odd, pivot: 0, watch: 0 }
        };
        let mut this = Self {
            rows: equations.iter().map(row).collect(),
            atoms: atoms.into(),
            is_open: vec![u64::MAX; words].into(),
            is_true: vec![0; words].into(),
            unsettled: TrailedVec::new(),
            is_contradictory: false,
        };
        let mut independent: Vec<usize> = Vec::new();
        for id in 0..this.rows.len() {
            match this.open_column(id, usize::MAX) {
                Some(column) => {
                    make_pivot(&mut this.rows, id, column, independent.iter().copied().chain(id + 1..equations.len()));
                    independent.push(id);
                }
                None => this.is_contradictory |= this.rows[id].is_odd,
            }
        }
        Self { unsettled: independent.into(), ..this }
    }

    /// Propagates all that is known.
    pub fn start(mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let known: Vec<Literal> = self.atoms.iter().filter_map(|&atom| Some(atom.is(cx.value(atom)?))).collect();
        self.update(&known, cx)
    }

    fn assign(&mut self, column: usize, value: bool) {
        self.is_open[column / 64] &= !(1 << (column % 64));
        self.is_true[column / 64] |= u64::from(value) << (column % 64);
    }

    fn open_column(&self, id: usize, except: usize) -> Option<usize> {
        columns(self.rows[id].bits.iter().zip(&*self.is_open).map(|(bits, open)| bits & open))
            .find(|&one| one != except)
    }

    /// Derives the pivot of a row that has no other open column, or checks it.
    fn settle(&mut self, id: usize, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Row { bits, is_odd, pivot, .. } = &self.rows[id];
        let ones: u32 = bits.iter().zip(&*self.is_true).map(|(bits, is_true)| (bits & is_true).count_ones()).sum();
        let is_short: bool = (ones % 2 == 1) != *is_odd;
        let literal = |column: usize| self.atoms[column].is(has(&self.is_true, column));
        let all = columns(bits.iter().copied());
        if has(&self.is_open, *pivot) {
            cx.set_because(self.atoms[*pivot].is(is_short), all.filter(|column| column != pivot).map(literal))?;
            self.assign(*pivot, is_short);
        } else if is_short {
            return Err(cx.fail_because(all.map(literal)));
        }
        Ok(())
    }
}

/// Takes a column of one row out of the others.
fn make_pivot(rows: &mut [Row], id: usize, column: usize, others: impl Iterator<Item = usize>) {
    rows[id].pivot = column;
    for other in others {
        if let Ok([row, other]) = rows.get_disjoint_mut([id, other])
            && has(&other.bits, column)
        {
            other.bits.iter_mut().zip(&row.bits).for_each(|(sum, bits)| *sum ^= bits);
            other.is_odd ^= row.is_odd;
        }
    }
}

impl Incremental for Gauss {
    fn update(&mut self, changes: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        if self.is_contradictory {
            return Err(cx.fail_because([Literal::TRUE]));
        }
        for change in changes {
            if let Ok(column) = self.atoms.binary_search(&change.atom()) {
                self.assign(column, change.is_positive());
            }
        }
        for &id in self.unsettled.iter() {
            if !has(&self.is_open, self.rows[id].pivot)
                && let Some(column) = self.open_column(id, usize::MAX)
            {
                make_pivot(&mut self.rows, id, column, self.unsettled.iter().copied());
            }
        }
        for place in (0..self.unsettled.len()).rev() {
            let id: usize = self.unsettled[place];
            let Row { ref bits, pivot, watch, .. } = self.rows[id];
            if watch != pivot && has(bits, watch) && has(&self.is_open, watch) {
                continue;
            } else if let Some(column) = self.open_column(id, pivot) {
                self.rows[id].watch = column;
            } else {
                self.settle(id, cx)?;
                self.unsettled.swap(place, self.unsettled.len() - 1);
                self.unsettled.pop();
            }
        }
        Ok(())
    }

    fn trailed(&mut self, undo: &mut Undo) {
        undo.vec(&mut self.is_open).vec(&mut self.is_true).vec(&mut self.unsettled);
    }
}
