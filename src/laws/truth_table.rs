//! All models of a scope that is small enough to list them.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use crate::engine::Lit;

/// For each of the first six atoms, the rows within a word in which it is true.
const COLUMNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// One bit for each row. The bits of a row's number are the values of the atoms.
pub(super) struct TruthTable {
    atoms: usize,
    words: Vec<u64>,
    /// The questions whose answer was "no row". Reasons repeat a lot.
    empty: RefCell<FxHashSet<(usize, usize, bool)>>,
}

impl TruthTable {
    pub fn new(atoms: usize) -> Self {
        Self { atoms, words: vec![0; (1_usize << atoms).div_ceil(64)], empty: RefCell::default() }
    }

    pub fn add_model(&mut self, row: usize) {
        self.words[row / 64] |= 1 << (row % 64);
    }

    pub fn is_model(&self, row: usize) -> bool {
        self.words[row / 64] >> (row % 64) & 1 == 1
    }

    pub fn models(&self) -> impl Iterator<Item = usize> {
        (0..1 << self.atoms).filter(|&row| self.is_model(row))
    }

    pub fn values(&self, row: usize) -> Vec<Option<bool>> {
        (0..self.atoms).map(|slot| Some(row >> slot & 1 == 1)).collect()
    }

    /// The first model, or non-model, in which all the literals are true.
    pub fn find(&self, lits: impl IntoIterator<Item = Lit>, is_model: bool) -> Option<usize> {
        let (mut ones, mut zeros): (usize, usize) = (0, 0);
        for lit in lits {
            *if lit.is_positive() { &mut ones } else { &mut zeros } |= 1 << lit.var().index();
        }
        if ones & zeros != 0 || self.empty.borrow().contains(&(ones, zeros, is_model)) {
            return None;
        }
        let mut rows: u64 = u64::MAX >> (64 - (1 << self.atoms.min(6)));
        for (slot, column) in COLUMNS.into_iter().enumerate() {
            rows &= if ones >> slot & 1 == 1 { column } else { u64::MAX };
            rows &= if zeros >> slot & 1 == 1 { !column } else { u64::MAX };
        }
        let free: usize = (self.words.len() - 1) & !((ones | zeros) >> 6);
        let mut subset: usize = 0;
        loop {
            let index: usize = ones >> 6 | subset;
            let found: u64 = rows & if is_model { self.words[index] } else { !self.words[index] };
            if found != 0 {
                return Some(index * 64 + found.trailing_zeros() as usize);
            }
            // The next subset of `free`, in ascending order.
            subset = subset.wrapping_sub(free) & free;
            if subset == 0 {
                self.empty.borrow_mut().insert((ones, zeros, is_model));
                return None;
            }
        }
    }
}
