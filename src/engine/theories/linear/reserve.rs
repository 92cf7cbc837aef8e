//! Constraints that stay out of the simplex method until a solution violates them. Most clauses never are, and each
//! row would slow down each pivot.

use super::{inverse::Entry, simplex::Form};
use crate::engine::sat::Lists;

const TOLERANCE: f64 = 1e-6;
/// Where solutions keep evading to ever new constraints, each of so many rounds also takes those that are just met.
const ROUNDS: u64 = 10;

#[derive(Clone)]
pub(super) struct Reserve {
    /// By unknown: the constraints that have it, with its coefficient.
    columns: Lists<Entry>,
    /// The latest solution, and the value of each constraint in it. That of one which was taken is infinite.
    values: Vec<f64>,
    sums: Vec<f64>,
    /// Each constraint that may be violated.
    suspects: Vec<u32>,
    left: usize,
    /// The calls that have found a violated constraint.
    rounds: u64,
}

impl Reserve {
    pub fn new(unknowns: usize, forms: impl Iterator<Item = Form>) -> Self {
        let (mut entries, mut sums): (Vec<(u32, Entry)>, Vec<f64>) = Default::default();
        for (form, index) in forms.zip(0..) {
            entries.extend(form.terms.iter().map(|&(unknown, coefficient)| (unknown, (index, coefficient))));
            sums.push(form.constant);
        }
        let suspects: Vec<u32> = (0..sums.len() as u32).collect();
        Self {
            columns: Lists::grouped(unknowns, entries),
            values: vec![0.0; unknowns],
            left: sums.len(),
            sums,
            suspects,
            rounds: 0,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.left == 0
    }

    /// Takes out the constraints that a solution violates, and perhaps others with them. Also returns the work.
    pub fn call_up(&mut self, solution: &[f64]) -> (Vec<u32>, u64) {
        let (mut called, mut work): (Vec<u32>, usize) = (std::mem::take(&mut self.suspects), self.values.len());
        for (unknown, (old, &new)) in self.values.iter_mut().zip(solution).enumerate() {
            let change: f64 = new - std::mem::replace(old, new);
            for &(index, coefficient) in if change == 0.0 { &[] } else { &self.columns[unknown] } {
                self.sums[index as usize] += change * coefficient;
                called.extend((self.sums[index as usize] < -TOLERANCE).then_some(index));
                work += 2;
            }
        }
        let mut least: f64 = -TOLERANCE;
        if called.iter().any(|&index| self.sums[index as usize] < least) {
            self.rounds += 1;
            if self.rounds.is_multiple_of(ROUNDS) {
                (called, least) = ((0..self.sums.len() as u32).collect(), TOLERANCE);
                work += called.len();
            }
        }
        called.retain(|&index| {
            let sum: &mut f64 = &mut self.sums[index as usize];
            let is_called: bool = *sum < least;
            *sum = if is_called { f64::INFINITY } else { *sum };
            is_called
        });
        self.left -= called.len();
        (called, work as u64)
    }
}
