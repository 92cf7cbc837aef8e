//! VSIDS: variables in a heap by a score that grows with each conflict they take part in, and fades over time.

use crate::engine::sat::Var;

const RESCALE_ABOVE: f64 = 1e150;
const ABSENT: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct ScoreHeap {
    scores: Vec<f64>,
    heap: Vec<Var>,
    positions: Vec<u32>,
    increment: f64,
    /// What a conflict leaves of the weight of those before it. The mode sets it.
    pub decay: f64,
}

impl Default for ScoreHeap {
    fn default() -> Self {
        Self { scores: Vec::new(), heap: Vec::new(), positions: Vec::new(), increment: 1.0, decay: 1.0 }
    }
}

impl ScoreHeap {
    /// `score` should be below 1, so that the first conflict outweighs it.
    pub fn new_var(&mut self, score: f64) {
        self.scores.push(score);
        self.positions.push(ABSENT);
    }

    pub fn score(&self, var: Var) -> f64 {
        self.scores[var.index()]
    }

    pub fn insert(&mut self, var: Var) {
        if self.positions[var.index()] == ABSENT {
            self.heap.push(var);
            self.sift_up(var, self.heap.len() - 1);
        }
    }

    pub fn bump(&mut self, var: Var) {
        self.scores[var.index()] += self.increment;
        if self.positions[var.index()] != ABSENT {
            self.sift_up(var, self.positions[var.index()] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= self.decay;
        if self.increment > RESCALE_ABOVE {
            self.scores.iter_mut().for_each(|score| *score /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    /// The best variable that is open. Better ones leave the heap.
    pub fn best(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        loop {
            let top = *self.heap.first()?;
            if is_open(top) {
                return Some(top);
            }
            self.positions[top.index()] = ABSENT;
            let last = self.heap.pop()?;
            if last != top {
                self.sift_down(last);
            }
        }
    }

    fn sift_up(&mut self, var: Var, mut position: usize) {
        while position > 0 && self.score(self.heap[(position - 1) / 2]) < self.score(var) {
            self.place(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(var, position);
    }

    fn sift_down(&mut self, var: Var) {
        let mut position = 0;
        while let Some(&left) = self.heap.get(2 * position + 1) {
            let right = self.heap.get(2 * position + 2).filter(|&&right| self.score(right) > self.score(left));
            let (child, next) = right.map_or((left, 2 * position + 1), |&right| (right, 2 * position + 2));
            if self.score(child) <= self.score(var) {
                break;
            }
            self.place(child, position);
            position = next;
        }
        self.place(var, position);
    }

    fn place(&mut self, var: Var, position: usize) {
        self.heap[position] = var;
        self.positions[var.index()] = position as u32;
    }
}
