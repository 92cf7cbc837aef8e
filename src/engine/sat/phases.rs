//! Which value to try first: the last one, or the one on the longest trail that had no conflict.

use super::{Core, branch::Mode};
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
    /// Whether the stable mode always takes the initial value.
    is_insisted: Vec<bool>,
    /// The values of a model that the focused mode stays near. Empty if there is none.
    anchor: Vec<bool>,
    target: Record,
    best: Record,
    resets: u64,
    /// The ticks of the search at the last walk.
    walked: u64,
    random: fastrand::Rng,
}

impl Phases {
    pub fn new(seed: u64) -> Self {
        let (initial, saved, is_insisted, anchor, target, best) = Default::default();
        Self {
            initial,
            saved,
            is_insisted,
            anchor,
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
        self.is_insisted.push(false);
        self.target.values.push(None);
        self.best.values.push(None);
    }

    pub fn save(&mut self, lit: Lit) {
        self.saved[lit.var().index()] = lit.is_positive();
    }

    pub fn choose(&self, var: Var, mode: Mode) -> Lit {
        let guide = match mode {
            Mode::Focused => self.anchor.get(var.index()).copied(),
            Mode::Stable if self.is_insisted[var.index()] => Some(self.initial[var.index()]),
            Mode::Stable => self.target.values[var.index()],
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
    /// initial and the opposite values. Local search cannot see theories, so it is left out where there are any.
    pub(super) fn reset_phases(&mut self, has_theories: bool) {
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
        if phases.resets % 3 == 1 && !has_theories && ticks >= self.size() / 4 {
            let mut random = self.phases.random.fork();
            self.walk(ticks, &mut random);
            self.phases.walked = self.ticks;
        }
    }

    pub fn prefer(&mut self, lit: Lit) {
        self.phases.initial[lit.var().index()] = lit.is_positive();
        self.phases.save(lit);
        self.phases.anchor.get_mut(lit.var().index()).into_iter().for_each(|value| *value = lit.is_positive());
    }

    /// Like [`prefer`](Self::prefer), in the middle of a search: the longest trail no longer speaks against it.
    pub fn turn_to(&mut self, lit: Lit) {
        self.prefer(lit);
        self.phases.target.values[lit.var().index()] = None;
    }

    /// Has the stable mode always try this value first, and has a search that is yet to start [roam](Self::roam).
    pub fn insist(&mut self, lit: Lit) {
        self.prefer(lit);
        self.phases.is_insisted[lit.var().index()] = true;
        if self.counts.conflicts == 0 {
            self.roam();
        }
    }

    /// Makes the current assignment the anchor.
    pub fn set_anchor(&mut self) {
        self.phases.anchor = (0..self.var_count() as u32).map(|var| self.trail.is_true(Var(var).is(true))).collect();
    }

    pub fn clear_anchor(&mut self) {
        self.phases.anchor.clear();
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
