//! The decision tree of a propagator: its questions are the nodes, and all states of one leaf get the same answers.

use std::collections::VecDeque;

use super::subject::Values;
use crate::propagator::{Asked, Question};

/// For each atom, the values that lead to a node.
type Region = Vec<u8>;

/// The least precise value comes first, since it leaves most to derive.
const VALUES: [Option<bool>; 3] = [None, Some(false), Some(true)];

fn bit(value: Option<bool>) -> u8 {
    1 << value.map_or(0, |value| 1 + u8::from(value))
}

/// A walk that runs the propagator once for each leaf.
pub(super) struct DecisionTree {
    /// Breadth first, so that a large tree shows its size early.
    open: VecDeque<Region>,
    leaves: usize,
}

impl DecisionTree {
    pub fn new(atoms: usize) -> Self {
        Self { open: [vec![0b111; atoms]].into(), leaves: 1 }
    }

    /// How many leaves there are at least; exactly, once the walk is over.
    pub fn leaves(&self) -> usize {
        self.leaves
    }

    /// A state of a leaf that is still open.
    pub fn next_state(&self) -> Option<Values> {
        let least = |&allowed: &u8| VALUES[allowed.trailing_zeros() as usize];
        Some(self.open.front()?.iter().map(least).collect())
    }

    /// Closes that leaf, given the questions of a run on its state, and opens a branch for each other answer. Stops
    /// opening once there are more than `limit` leaves.
    pub fn close(&mut self, questions: &[Question], limit: usize) {
        let Some(mut region) = self.open.pop_front() else { return };
        for &Question { lit, value, kind, .. } in questions {
            let (slot, holds) = (lit.var().index(), bit(Some(lit.is_positive())));
            let alike: u8 = match value {
                Some(true) => holds,
                _ if kind == Asked::Value => bit(value.map(|_| !lit.is_positive())),
                _ => !holds,
            };
            // If the answer is not that of the state, the run has derived it.
            let is_own: bool = alike >> region[slot].trailing_zeros() & 1 == 0;
            if !is_own && region[slot] & !alike != 0 && self.leaves <= limit {
                let mut other: Region = region.clone();
                other[slot] &= !alike;
                region[slot] &= alike;
                self.open.push_back(other);
                self.leaves += 1;
            }
        }
    }
}
