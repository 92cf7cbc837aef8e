//! A vector that knows where its entries are, for as long as they are few.

/// An entry that has cancelled, but is listed.
const LISTED: f64 = 1e-200;
/// A shorter vector keeps no list. Nor does one with entries in more than one such part of its places.
const MIN_LEN: usize = 1000;
const PARTS: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Vector {
    pub values: Vec<f64>,
    listed: Vec<u32>,
    is_sparse: bool,
}

impl Vector {
    pub fn new(len: usize) -> Self {
        Self { values: vec![0.0; len], ..Self::default() }
    }

    pub fn clear(&mut self) {
        match self.is_sparse {
            true => self.listed.iter().for_each(|&index| self.values[index as usize] = 0.0),
            false => self.values.fill(0.0),
        }
        self.listed.clear();
        self.is_sparse = self.values.len() >= MIN_LEN;
    }

    /// For a caller that writes any of the values.
    pub fn all(&mut self) -> &mut [f64] {
        self.is_sparse = false;
        &mut self.values
    }

    /// How many places [`for_each`](Self::for_each) visits.
    pub fn size(&self) -> usize {
        if self.is_sparse { self.listed.len() } else { self.values.len() }
    }

    pub fn is_sparse(&self) -> bool {
        self.is_sparse
    }

    /// Visits each entry, and perhaps some zeros.
    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize, f64)) {
        match self.is_sparse {
            true => self.listed.iter().for_each(|&index| visit(index as usize, self.values[index as usize])),
            false => self.values.iter().enumerate().for_each(|(index, &value)| visit(index, value)),
        }
    }

    pub fn squared_length(&self) -> f64 {
        match self.is_sparse {
            true => self.listed.iter().map(|&index| self.values[index as usize].powi(2)).sum(),
            false => dot(&self.values, &self.values),
        }
    }

    pub fn add_to(&self, sums: &mut [f64], factor: f64) {
        match self.is_sparse {
            true => self.for_each(|index, value| sums[index] += factor * value),
            false => sums.iter_mut().zip(&self.values).for_each(|(sum, value)| *sum += factor * value),
        }
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: f64) {
        let old: f64 = std::mem::replace(&mut self.values[index], value);
        if self.is_sparse && old == 0.0 && value != 0.0 {
            self.listed.push(index as u32);
        } else if self.is_sparse && old != 0.0 && value == 0.0 {
            self.values[index] = LISTED;
        }
    }

    #[inline]
    pub fn add(&mut self, factor: f64, entries: &[(u32, f64)]) {
        self.is_sparse &= (self.listed.len() + entries.len()) * PARTS < self.values.len();
        if self.is_sparse {
            entries.iter().for_each(|&(at, entry)| self.set(at as usize, self.values[at as usize] + factor * entry));
        } else {
            let values: &mut [f64] = &mut self.values;
            entries.iter().for_each(|&(at, entry)| values[at as usize] += factor * entry);
        }
    }
}

/// Several sums, so that each addition need not wait for the last.
pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut sums: [f64; 8] = [0.0; 8];
    left.iter().zip(right).for_each(|(left, right)| (0..8).for_each(|lane| sums[lane] += left[lane] * right[lane]));
    sums.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}
