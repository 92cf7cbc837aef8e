//! The inverse of a sparse basis, as a product of elementary matrices: those of an LU factorisation, and one for each
//! pivot since.

use super::vector::Vector;
use crate::engine::sat::Lists;

pub(super) type Entry = (u32, f64);

const TINY: f64 = 1e-12;
const SINGULAR: f64 = 1e-9;
/// A pivot may be this much smaller than the largest entry of its column, if its row is sparser.
const THRESHOLD: f64 = 0.1;

const NO_ENTRY: u32 = u32::MAX;

/// Each matrix differs from the identity in one column.
#[derive(Clone, Default)]
pub(super) struct Inverse {
    /// The position of that column, the inverse of its diagonal entry, and where its other entries end.
    pivots: Vec<(u32, f64, usize)>,
    entries: Vec<Entry>,
    /// The entries of a row are chained, from the last matrix to the first. By entry: its matrix and the next entry.
    links: Vec<(u32, u32)>,
    /// Where the chains start: by row, and by matrix for the earlier entries in the row of its position.
    heads: Vec<u32>,
    earlier: Vec<u32>,
    /// By matrix: the product of its column with the row that is being solved. All 0 in between.
    products: Vec<f64>,
}

impl Inverse {
    /// The basis has these columns, and unit columns for the rows that are not open. Also returns the row that each
    /// column takes. One that depends on the others takes none, and leaves a row to its unit column.
    pub fn new(columns: &[&[Entry]], mut is_open: Vec<bool>) -> (Self, Vec<Option<u32>>) {
        let (order, counts): (Vec<(usize, Option<u32>)>, Vec<u32>) = triangular_order(columns, is_open.clone());
        let (mut lower, mut upper, mut first_dense): (Self, Self, usize) = Default::default();
        let entries: usize = columns.iter().map(|column| column.len()).sum();
        [&mut lower, &mut upper].into_iter().for_each(|factor| factor.entries.reserve(entries));
        let (mut values, mut touched, mut rows): (Vec<f64>, Vec<u32>, Vec<Option<u32>>) =
            (vec![0.0; is_open.len()], Vec::new(), vec![None; columns.len()]);
        let (mut below, mut above): (Vec<Entry>, Vec<Entry>) = Default::default();
        for (column, forced) in order {
            touched.clear();
            touched.extend(columns[column].iter().map(|entry| entry.0));
            columns[column].iter().for_each(|&(row, value)| values[row as usize] = value);
            // No later column has an entry in a forced row, so the matrices of those change nothing.
            for index in first_dense..lower.pivots.len() {
                let factor: f64 = values[lower.pivots[index].0 as usize];
                for &(row, value) in if factor == 0.0 { &[] } else { lower.column(index) } {
                    touched.extend((values[row as usize] == 0.0).then_some(row));
                    values[row as usize] -= factor * value;
                }
            }
            let taken = touched.iter().map(|&row| (row, std::mem::take(&mut values[row as usize])));
            below.clear();
            above.clear();
            for entry in taken.filter(|entry| entry.1.abs() > TINY) {
                if is_open[entry.0 as usize] { below.push(entry) } else { above.push(entry) }
            }
            let least: f64 = below.iter().fold(SINGULAR, |least, entry| least.max(THRESHOLD * entry.1.abs()));
            let fit = below.iter().filter(|entry| forced.map_or(entry.1.abs() >= least, |row| row == entry.0));
            let Some(&(row, pivot)) = fit.min_by_key(|entry| counts[entry.0 as usize]) else { continue };
            (is_open[row as usize], rows[column]) = (false, Some(row));
            if below.len() > 1 {
                lower.push(row, 1.0, below.iter().map(|&(row, value)| (row, value / pivot)));
            }
            first_dense = if forced.is_some() { lower.len() } else { first_dense };
            upper.push(row, pivot, above.iter().copied());
        }
        for (index, &(row, inverse, _)) in upper.pivots.iter().enumerate().rev() {
            lower.push(row, 1.0 / inverse, upper.column(index).iter().copied());
        }
        lower.heads = vec![NO_ENTRY; is_open.len()];
        lower.link();
        (lower, rows)
    }

    pub fn len(&self) -> usize {
        self.pivots.len()
    }

    pub fn size(&self) -> u64 {
        (self.entries.len() + 4 * self.pivots.len()) as u64
    }

    pub fn truncate(&mut self, len: usize) {
        self.pivots.truncate(len);
        let end: usize = self.pivots.last().map_or(0, |last| last.2);
        for ((row, _), (_, next)) in self.entries.drain(end..).zip(self.links.drain(end..)).rev() {
            self.heads[row as usize] = next;
        }
        self.earlier.truncate(len);
    }

    /// Replaces the column at a position by one that has been [solved](Self::solve).
    pub fn update(&mut self, position: usize, column: &Vector) {
        let mut end: usize = self.entries.len();
        self.entries.resize(end + column.size(), (0, 0.0));
        let entries: &mut [Entry] = &mut self.entries;
        column.for_each(|row, value| {
            entries[end] = (row as u32, value);
            end += usize::from((value.abs() > TINY) & (row != position));
        });
        self.entries.truncate(end);
        self.pivots.push((position as u32, 1.0 / column.values[position], end));
        self.link();
    }

    /// Chains the entries of the new matrices.
    fn link(&mut self) {
        for (&(position, _, end), index) in self.pivots[self.earlier.len()..].iter().zip(self.earlier.len() as u32..) {
            self.earlier.push(self.heads[position as usize]);
            let places = self.entries[self.links.len()..end].iter().zip(self.links.len() as u32..end as u32);
            self.links
                .extend(places.map(|(entry, at)| (index, std::mem::replace(&mut self.heads[entry.0 as usize], at))));
        }
        self.products.resize(self.pivots.len(), 0.0);
    }

    /// Multiplies a column by the inverse. Returns the work.
    pub fn solve(&self, vector: &mut Vector) -> u64 {
        let mut work: usize = self.pivots.len();
        for (index, &(position, inverse, _)) in self.pivots.iter().enumerate() {
            let factor: f64 = vector.values[position as usize] * inverse;
            if factor.abs() > TINY {
                vector.values[position as usize] = factor;
                vector.add(-factor, self.column(index));
                work += 4 + self.column(index).len();
            }
        }
        work as u64
    }

    /// Multiplies a row by the inverse. It follows the chains of the row's entries, which are few. Returns the work.
    pub fn solve_transposed(&mut self, vector: &mut Vector) -> u64 {
        let Self { pivots, entries, links, heads, earlier, products } = self;
        let mut work: usize = pivots.len() + vector.size();
        let mut spread = |products: &mut [f64], mut at: u32, change: f64| {
            while let Some((&(index, next), entry)) = links.get(at as usize).zip(entries.get(at as usize)) {
                products[index as usize] += change * entry.1;
                (at, work) = (next, work + 2);
            }
        };
        vector.for_each(|row, value| {
            if value.abs() > TINY {
                spread(products, heads[row], value);
            }
        });
        for (index, &(position, inverse, _)) in pivots.iter().enumerate().rev() {
            let old: f64 = vector.values[position as usize];
            let new: f64 = (old - std::mem::take(&mut products[index])) * inverse;
            if (new - old).abs() > TINY {
                vector.set(position as usize, new);
                spread(products, earlier[index], new - old);
            }
        }
        work as u64
    }

    #[inline]
    fn column(&self, index: usize) -> &[Entry] {
        &self.entries[index.checked_sub(1).map_or(0, |last| self.pivots[last].2)..self.pivots[index].2]
    }

    fn push(&mut self, position: u32, pivot: f64, entries: impl IntoIterator<Item = Entry>) {
        self.entries.extend(entries.into_iter().filter(|entry| entry.0 != position));
        self.pivots.push((position, 1.0 / pivot, self.entries.len()));
    }
}

/// First the columns that cause no fill, each with its row; then the others, the sparsest first. Also returns how many
/// of those others each row has.
fn triangular_order(columns: &[&[Entry]], mut is_open: Vec<bool>) -> (Vec<(usize, Option<u32>)>, Vec<u32>) {
    let pairs = columns.iter().zip(0..).flat_map(|(entries, column)| entries.iter().map(move |one| (one.0, column)));
    let by_row: Lists<u32> = Lists::grouped(is_open.len(), pairs.filter(|pair| is_open[pair.0 as usize]).collect());
    let mut in_row: Vec<u32> = by_row.iter().map(|own| own.len() as u32).collect();
    let open = |entries: &&[Entry]| entries.iter().filter(|entry| is_open[entry.0 as usize]).count();
    let (mut in_column, mut is_left): (Vec<usize>, Vec<bool>) =
        (columns.iter().map(open).collect(), vec![true; columns.len()]);
    let mut lone_columns: Vec<usize> = (0..columns.len()).filter(|&column| in_column[column] == 1).collect();
    let mut lone_rows: Vec<u32> = (0..in_row.len() as u32).filter(|&row| in_row[row as usize] == 1).collect();
    let mut order: Vec<(usize, Option<u32>)> = Vec::new();
    loop {
        let pair: Option<(usize, u32)> = if let Some(column) = lone_columns.pop() {
            columns[column].iter().find(|entry| is_open[entry.0 as usize]).map(|entry| (column, entry.0))
        } else if let Some(row) = lone_rows.pop() {
            by_row[row as usize].iter().find(|&&column| is_left[column as usize]).map(|&column| (column as usize, row))
        } else {
            break;
        };
        let Some((column, row)) = pair.filter(|&(column, row)| is_left[column] && is_open[row as usize]) else {
            continue;
        };
        (is_left[column], is_open[row as usize]) = (false, false);
        order.push((column, Some(row)));
        for &other in &by_row[row as usize] {
            in_column[other as usize] -= 1;
            lone_columns.extend((in_column[other as usize] == 1).then_some(other as usize));
        }
        for &(other, _) in columns[column].iter().filter(|entry| is_open[entry.0 as usize]) {
            in_row[other as usize] -= 1;
            lone_rows.extend((in_row[other as usize] == 1).then_some(other));
        }
    }
    let mut rest: Vec<usize> = (0..columns.len()).filter(|&column| is_left[column]).collect();
    rest.sort_by_key(|&column| in_column[column]);
    order.extend(rest.into_iter().map(|column| (column, None)));
    (order, in_row)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::theories::linear::vector::dot;

    /// The shorter vectors are dense, and the longer ones list their entries.
    #[test]
    fn rows_and_columns_are_solved_alike_after_updates_and_truncation() {
        let mut nonzero = 0;
        for seed in 0..200 {
            let (rng, len) = (&mut fastrand::Rng::with_seed(seed), [12, 1200][seed as usize % 2]);
            let entries = |rng: &mut fastrand::Rng| -> Vec<Entry> {
                (0..12).map(|row| (row, f64::from(rng.u8(1..10)))).filter(|entry| entry.1 < 4.0).collect()
            };
            let vector = |entries: Vec<Entry>| {
                let mut vector = Vector::new(len);
                vector.clear();
                vector.add(1.0, &entries);
                vector
            };
            let columns = Vec::from_iter((0..8).map(|_| entries(rng)));
            let mut inverse = Inverse::new(&Vec::from_iter(columns.iter().map(Vec::as_slice)), vec![true; len]).0;
            let fresh = inverse.len();
            for _ in 0..12 {
                let (mut row, mut column) = (vector(entries(rng)), vector(entries(rng)));
                let given = (row.values.clone(), column.values.clone());
                inverse.solve_transposed(&mut row);
                inverse.solve(&mut column);
                let products = (dot(&row.values, &given.1), dot(&given.0, &column.values));
                assert!((products.0 - products.1).abs() < 1e-6, "seed {seed}: {products:?}");
                nonzero += usize::from(products.0.abs() > 0.1);
                match (0..12).find(|&at| column.values[at].abs() > 0.5) {
                    Some(position) if rng.u8(..4) > 0 => inverse.update(position, &column),
                    _ => inverse.truncate(rng.usize(fresh..=inverse.len())),
                }
            }
        }
        assert!(nonzero > 1000, "{nonzero}");
    }
}
