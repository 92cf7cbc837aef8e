//! Sets of tuples, and indices on their columns.

use std::{hash::BuildHasher, sync::OnceLock};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// A position in the domain.
pub type Element = u32;

/// Distinct rows of one width, numbered in the order of their arrival.
#[derive(Clone, Default)]
pub struct Table {
    width: usize,
    len: usize,
    cells: Vec<Element>,
    /// Whether the rows have arrived in ascending order, so that a higher one is new without a look-up.
    ascends: bool,
    /// Built by the first look-up.
    lookup: OnceLock<Lookup>,
}

#[derive(Clone)]
enum Lookup {
    /// For a single column that holds much of the domain: by element, its position plus 1, or 0.
    Direct(Vec<u32>),
    Hashed(HashTable<u32>),
}

/// The rows of a table, grouped by their elements in some columns.
pub struct Index {
    /// `None` where the group is the one element of the key, or 0 for the empty key.
    keys: Option<Table>,
    starts: Vec<u32>,
    rows: Vec<u32>,
    groups: usize,
}

/// Whether a list by element is small enough for a table of this length.
fn is_dense(element: Element, len: usize) -> bool {
    (element as usize) < 16 * len + 64
}

impl Table {
    pub fn new(width: usize) -> Self {
        Self { width, ascends: true, ..Self::default() }
    }

    /// Of rows that are known to be distinct.
    pub fn distinct(width: usize, len: usize, cells: Vec<Element>) -> Self {
        Self { width, len, cells, ..Self::default() }
    }

    /// The rows at the positions that are kept.
    pub fn filtered(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let kept = (0..self.len).filter(|&position| is_kept(position));
        Self::distinct(
            self.width,
            kept.clone().count(),
            kept.flat_map(|position| self.row(position)).copied().collect(),
        )
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn row(&self, position: usize) -> &[Element] {
        &self.cells[position * self.width..][..self.width]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[Element]> {
        (0..self.len()).map(|position| self.row(position))
    }

    #[inline(always)]
    pub fn find(&self, row: &[Element]) -> Option<usize> {
        match self.lookup.get_or_init(|| self.new_lookup()) {
            Lookup::Direct(positions) => (*positions.get(row[0] as usize)? as usize).checked_sub(1),
            Lookup::Hashed(hashed) => self.find_hashed(hashed, row),
        }
    }

    /// Out of line, so that the dense case of an index is small enough to be inlined.
    #[inline(never)]
    fn find_key(&self, row: &[Element]) -> Option<usize> {
        self.find(row)
    }

    pub fn has_lookup(&self) -> bool {
        self.lookup.get().is_some()
    }

    #[inline]
    pub fn holds_at(&self, position: usize, row: &[Element]) -> bool {
        // Rows are too short for a call to `memcmp` to pay.
        position < self.len() && self.row(position).iter().zip(row).all(|(ours, theirs)| ours == theirs)
    }

    /// The position of the row, which is added if it is new.
    pub fn insert(&mut self, row: &[Element]) -> usize {
        let is_highest: bool = self.ascends && self.len.checked_sub(1).is_none_or(|last| self.row(last) < row);
        if !is_highest && let Some(position) = self.find(row) {
            return position;
        }
        let position = self.len;
        (self.len, self.ascends) = (position + 1, is_highest);
        self.cells.extend(row);
        match self.lookup.get_mut() {
            Some(Lookup::Direct(positions)) if is_dense(row[0], self.len) => {
                positions.resize(positions.len().max(row[0] as usize + 1), 0);
                positions[row[0] as usize] = position as u32 + 1;
            }
            // Now and then, a single column gets another chance to be dense.
            Some(Lookup::Hashed(hashed)) if self.width != 1 || !self.len.is_power_of_two() => {
                enter(hashed, &self.cells, self.width, position);
            }
            _ => _ = self.lookup.take(),
        }
        position
    }

    #[inline(never)]
    fn find_hashed(&self, hashed: &HashTable<u32>, row: &[Element]) -> Option<usize> {
        let same = |&position: &u32| self.holds_at(position as usize, row);
        hashed.find(FxBuildHasher.hash_one(row), same).map(|&position| position as usize)
    }

    fn new_lookup(&self) -> Lookup {
        if let Some(size) = (self.width == 1).then(|| self.dense_size(0)).flatten() {
            let mut positions: Vec<u32> = vec![0; size];
            self.cells.iter().zip(1..).for_each(|(&element, position)| positions[element as usize] = position);
            return Lookup::Direct(positions);
        }
        let mut hashed = HashTable::with_capacity(self.len);
        (0..self.len).for_each(|position| enter(&mut hashed, &self.cells, self.width, position));
        Lookup::Hashed(hashed)
    }

    /// The length of a list by the elements of a column, if that is dense.
    fn dense_size(&self, column: usize) -> Option<usize> {
        let highest: Element = self.cells.chunks_exact(self.width).fold(0, |highest, row| highest.max(row[column]));
        is_dense(highest, self.len).then_some(highest as usize + 1)
    }
}

fn enter(hashed: &mut HashTable<u32>, cells: &[Element], width: usize, position: usize) {
    let hash = |&position: &u32| FxBuildHasher.hash_one(&cells[position as usize * width..][..width]);
    hashed.insert_unique(hash(&(position as u32)), position as u32, hash);
}

impl Index {
    pub fn new(table: &Table, columns: &[usize]) -> Self {
        let (keys, size, groups): (Option<Table>, usize, Vec<u32>) = match *columns {
            [] => (None, 1, vec![0; table.len()]),
            _ => match (columns.len() == 1).then(|| table.dense_size(columns[0])).flatten() {
                Some(size) => (None, size, table.rows().map(|row| row[columns[0]]).collect()),
                None => {
                    let (mut keys, mut key) = (Table::new(columns.len()), Vec::new());
                    let group_of = |row: &[Element]| {
                        key.clear();
                        key.extend(columns.iter().map(|&column| row[column]));
                        keys.insert(&key) as u32
                    };
                    let groups: Vec<u32> = table.rows().map(group_of).collect();
                    let size: usize = keys.len();
                    (Some(keys), size, groups)
                }
            },
        };
        let mut starts = vec![0; size + 1];
        groups.iter().for_each(|&group| starts[group as usize] += 1);
        let occupied: usize = starts.iter().filter(|&&count| count > 0).count();
        (1..starts.len()).for_each(|group| starts[group] += starts[group - 1]);
        // Each group is filled from its end, which leaves its entry at its start.
        let mut rows = vec![0; groups.len()];
        for (row, &group) in groups.iter().enumerate().rev() {
            starts[group as usize] -= 1;
            rows[starts[group as usize] as usize] = row as u32;
        }
        Self { keys, starts, rows, groups: occupied }
    }

    #[inline(always)]
    pub fn rows_with(&self, key: &[Element]) -> &[u32] {
        let group: Option<usize> = match &self.keys {
            Some(keys) => keys.find_key(key),
            None => {
                Some(key.first().map_or(0, |&element| element as usize)).filter(|group| group + 1 < self.starts.len())
            }
        };
        group.map_or(&[], |group| &self.rows[self.starts[group] as usize..self.starts[group + 1] as usize])
    }

    pub fn mean_group_size(&self) -> f64 {
        self.rows.len() as f64 / self.groups.max(1) as f64
    }
}
