//! Sets of tuples, and indices on their columns.

use std::{hash::BuildHasher, sync::OnceLock};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::domain::Element;

/// Distinct rows of one width, numbered in the order of their arrival.
#[derive(Clone, Default)]
pub struct Table {
    width: usize,
    len: usize,
    cells: Vec<Element>,
    /// Built by the first look-up. Until then the rows have arrived in ascending order, so none can repeat.
    hashed: OnceLock<HashTable<u32>>,
    /// Replaces hashing for a single column that holds much of the domain: by element, its position plus 1, or 0.
    direct: Vec<u32>,
}

/// The rows of a table, grouped by their elements in some columns.
pub struct Index {
    keys: Table,
    starts: Vec<u32>,
    rows: Vec<u32>,
}

impl Table {
    pub fn new(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn row(&self, position: usize) -> &[Element] {
        &self.cells[position * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Element]> {
        (0..self.len()).map(|position| self.row(position))
    }

    pub fn find(&self, row: &[Element]) -> Option<usize> {
        if !self.direct.is_empty() {
            return (*self.direct.get(row[0] as usize)? as usize).checked_sub(1);
        }
        let same = |&position: &u32| self.holds_at(position as usize, row);
        let hashed = self.hashed.get_or_init(|| {
            let mut hashed = HashTable::with_capacity(self.len);
            (0..self.len).for_each(|position| enter(&mut hashed, &self.cells, self.width, position));
            hashed
        });
        hashed.find(FxBuildHasher.hash_one(row), same).map(|&position| position as usize)
    }

    pub fn holds_at(&self, position: usize, row: &[Element]) -> bool {
        // Rows are too short for a call to `memcmp` to pay.
        position < self.len() && self.row(position).iter().zip(row).all(|(ours, theirs)| ours == theirs)
    }

    /// The position of the row, which is added if it is new.
    pub fn insert(&mut self, row: &[Element]) -> usize {
        let is_unsearched = self.direct.is_empty() && self.hashed.get().is_none();
        let ascends = is_unsearched && self.len.checked_sub(1).is_none_or(|last| self.row(last) < row);
        if !ascends && let Some(position) = self.find(row) {
            return position;
        }
        let position = self.len;
        self.len += 1;
        self.cells.extend(row);
        if !self.direct.is_empty() {
            self.enter_directly(position);
        } else if self.has_become_dense() {
            self.hashed.take();
            (0..self.len).for_each(|position| self.enter_directly(position));
        } else if let Some(hashed) = self.hashed.get_mut() {
            enter(hashed, &self.cells, self.width, position);
        }
        position
    }

    fn has_become_dense(&self) -> bool {
        let is_due = self.width == 1 && self.len >= 256 && self.len.is_power_of_two();
        is_due && self.cells.iter().all(|&element| (element as usize) < 16 * self.len)
    }

    fn enter_directly(&mut self, position: usize) {
        let element = self.cells[position] as usize;
        self.direct.resize(self.direct.len().max(element + 1), 0);
        self.direct[element] = position as u32 + 1;
    }
}

fn enter(hashed: &mut HashTable<u32>, cells: &[Element], width: usize, position: usize) {
    let hash = |&position: &u32| FxBuildHasher.hash_one(&cells[position as usize * width..][..width]);
    hashed.insert_unique(hash(&(position as u32)), position as u32, hash);
}

impl Index {
    pub fn new(table: &Table, columns: &[usize]) -> Self {
        let (mut keys, mut key) = (Table::new(columns.len()), Vec::new());
        let group_of = |row: &[Element]| {
            key.clear();
            key.extend(columns.iter().map(|&column| row[column]));
            keys.insert(&key) as u32
        };
        let groups: Vec<_> = table.rows().map(group_of).collect();
        let mut starts = vec![0; keys.len() + 1];
        groups.iter().for_each(|&group| starts[group as usize] += 1);
        (1..starts.len()).for_each(|group| starts[group] += starts[group - 1]);
        // Each group is filled from its end, which leaves its entry at its start.
        let mut rows = vec![0; groups.len()];
        for (row, &group) in groups.iter().enumerate().rev() {
            starts[group as usize] -= 1;
            rows[starts[group as usize] as usize] = row as u32;
        }
        Self { keys, starts, rows }
    }

    pub fn rows_with(&self, key: &[Element]) -> &[u32] {
        self.keys
            .find(key)
            .map_or(&[], |group| &self.rows[self.starts[group] as usize..self.starts[group + 1] as usize])
    }

    pub fn mean_group_size(&self) -> f64 {
        self.rows.len() as f64 / self.keys.len().max(1) as f64
    }
}
