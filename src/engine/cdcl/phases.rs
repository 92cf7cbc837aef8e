//! Which value to try first: the last one, or the one on the longest trail that had no conflict.

use super::{Core, branch::Mode};
use crate::engine::lit::{Lit, Var};

/// The values on the longest trail without a conflict since the last reset.
#[derive(Clone, Default)]
struct Record {
    values: Vec<Option<bool>>,
    len: usize,
}

impl Record {
    fn offer(&mut self, trail: &[Lit]) {
        if trail.len() > self.len {
            self.len = trail.len();
            trail.iter().for_each(|lit| self.values[lit.var().index()] = Some(lit.is_positive()));
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Phases {
    initial: Vec<bool>,
    saved: Vec<bool>,
    target: Record,
    best: Record,
    resets: u64,
}

impl Phases {
    pub fn new_var(&mut self) {
        self.initial.push(false);
        self.saved.push(false);
        self.target.values.push(None);
        self.best.values.push(None);
    }

    pub fn save(&mut self, lit: Lit) {
        self.saved[lit.var().index()] = lit.is_positive();
    }

    pub fn choose(&self, var: Var, mode: Mode) -> Lit {
        let target = self.target.values[var.index()].filter(|_| mode == Mode::Stable);
        var.is(target.unwrap_or(self.saved[var.index()]))
    }

    /// Moves the search elsewhere: in turn to the best, the initial, the best and the opposite values.
    pub fn reset(&mut self) {
        for (index, saved) in self.saved.iter_mut().enumerate() {
            *saved = match self.resets % 4 {
                1 => self.initial[index],
                3 => !self.initial[index],
                _ => self.best.values[index].unwrap_or(*saved),
            };
        }
        if self.resets.is_multiple_of(2) {
            self.best.len = 0;
        }
        self.resets += 1;
        self.target.len = 0;
        self.target.values.fill(None);
    }
}

impl Core {
    pub fn prefer(&mut self, lit: Lit) {
        self.phases.initial[lit.var().index()] = lit.is_positive();
        self.phases.save(lit);
    }

    /// Call on a conflict at the current level: the levels below it had none.
    pub fn remember_best_phases(&mut self) {
        if self.branching.mode == Mode::Stable {
            let trail = &self.trail.lits()[..self.trail.len_at(self.trail.level() - 1)];
            self.phases.target.offer(trail);
            self.phases.best.offer(trail);
        }
    }
}
