//! Which value to try first: the last one, or the one on the longest trail that had no conflict.

use super::{Core, branch::Order};
use crate::engine::sat::{Lit, Var};

const WALK_PERCENT: u64 = 5;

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

#[derive(Clone)]
pub(super) struct Phases {
    initial: Vec<bool>,
    pub saved: Vec<bool>,
    /// Whether the initial value overrides the target.
    is_forced: Vec<bool>,
    /// The values of a model that the focused mode stays near. Empty if there is none.
    incumbent: Vec<bool>,
    target: Record,
    best: Record,
    resets: u64,
    /// The ticks of the search at the last walk.
    walked: u64,
    random: fastrand::Rng,
}

impl Phases {
    pub fn new(seed: u64) -> Self {
        let (initial, saved, is_forced, incumbent, target, best) = Default::default();
        Self {
            initial,
            saved,
            is_forced,
            incumbent,
            target,
            best,
            resets: 0,
            walked: 0,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    pub fn new_var(&mut self) {
        self.initial.push(false);
        self.saved.push(false);
        self.is_forced.push(false);
        self.target.values.push(None);
        self.best.values.push(None);
    }

    pub fn save(&mut self, lit: Lit) {
        self.saved[lit.var().index()] = lit.is_positive();
    }

    /// Saves the values, and has the longest trail no longer speak against them.
    pub fn adopt(&mut self, lits: &[Lit]) {
        for &lit in lits {
            self.save(lit);
            self.target.values[lit.var().index()] = None;
        }
    }

    pub fn fork_random(&mut self) -> fastrand::Rng {
        self.random.fork()
    }

    pub fn is_forced(&self, lit: Lit) -> bool {
        self.is_forced[lit.var().index()]
    }

    pub fn choose(&self, var: Var, order: Order) -> Lit {
        let guide = match order {
            Order::Queue => self.incumbent.get(var.index()).copied(),
            Order::Scores if self.is_forced[var.index()] => Some(self.initial[var.index()]),
            Order::Scores => self.target.values[var.index()],
        };
        var.is(guide.unwrap_or(self.saved[var.index()]))
    }

    fn save_best(&mut self) {
        for (saved, best) in self.saved.iter_mut().zip(&self.best.values) {
            *saved = best.unwrap_or(*saved);
        }
        self.best.len = 0;
    }
}

impl Core {
    /// Moves the search elsewhere: to the best values, to what local search makes of them, and in turn to the
    /// initial and the opposite values.
    pub(super) fn reset_phases(&mut self, is_clausal: bool) {
        let phases = &mut self.phases;
        phases.resets += 1;
        phases.target.len = 0;
        phases.target.values.fill(None);
        match phases.resets % 6 {
            3 => phases.saved.clone_from(&phases.initial),
            0 => phases.saved.iter_mut().zip(&phases.initial).for_each(|(saved, initial)| *saved = !initial),
            _ => phases.save_best(),
        }
        let ticks = (self.ticks - phases.walked) * WALK_PERCENT / 100;
        if phases.resets % 3 == 1 && is_clausal && ticks >= self.size() / 4 {
            let mut random = self.phases.fork_random();
            self.walk(ticks, &mut random);
            self.phases.walked = self.ticks;
        }
    }

    pub fn saved_phase(&self, var: Var) -> Lit {
        var.is(self.phases.saved[var.index()])
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.phases.initial[lit.var().index()] = lit.is_positive();
        self.phases.save(lit);
        self.phases.incumbent.get_mut(lit.var().index()).into_iter().for_each(|value| *value = lit.is_positive());
    }

    /// Like [`prefer`](Self::prefer), in the middle of a search: the longest trail no longer speaks against it.
    pub(super) fn turn_to(&mut self, lit: Lit) {
        self.prefer(lit);
        self.phases.adopt(&[lit]);
    }

    /// Has all modes but the focused one always try this value first.
    pub fn force_phase(&mut self, lit: Lit) {
        self.prefer(lit);
        self.phases.is_forced[lit.var().index()] = true;
    }

    /// Has the focused mode try the values of the current model first (solution-guided search).
    pub fn set_incumbent(&mut self) {
        self.phases.incumbent = (0..self.var_count() as u32).map(|var| self.trail.is_true(Var(var).is(true))).collect();
    }

    /// The literal that was true in that model, if the variable is still there.
    pub fn incumbent(&self, var: Var) -> Option<Lit> {
        self.phases.incumbent.get(var.index()).filter(|_| !self.is_eliminated(var)).map(|&value| var.is(value))
    }

    pub fn clear_incumbent(&mut self) {
        self.phases.incumbent.clear();
    }

    /// Call on a conflict at the current level: the levels below it had none.
    pub fn remember_best_phases(&mut self) {
        if self.branching.order == Order::Scores {
            let trail = &self.trail.lits()[..self.trail.len_at(self.trail.level() - 1)];
            self.phases.target.offer(trail);
            self.phases.best.offer(trail);
        }
    }
}
