//! When to restart, to switch modes and to reset the phases.
//!
//! The focused mode restarts as soon as recent clauses are worse than usual, which suits proofs. The stable mode
//! restarts rarely, by the Luby sequence, which suits models. Both get the same amount of work.

use super::{Core, branch::Mode};

/// Debug builds scale the intervals down, so that the small inputs of tests reach all of the code.
pub(super) const fn interval(conflicts: u64) -> u64 {
    if cfg!(debug_assertions) { conflicts / 100 } else { conflicts }
}

const FIRST_MODE_CONFLICTS: u64 = interval(1000);
const LUBY_UNIT: u64 = interval(1024);
const ROAMING_CONFLICTS: u64 = interval(200_000);
const ROAMING_LUBY_UNIT: u64 = 8;
const ROAMING_RESET_CONFLICTS: u64 = interval(1000);
const ROAMING_DECAY: f64 = 0.95;
const RESET_CONFLICTS: u64 = interval(400);
const MARGIN: f64 = 1.1;
const MIN_RESTART: u64 = if cfg!(debug_assertions) { 2 } else { 8 };

/// An exponential moving average that starts as a plain one, so that its initial value does not linger.
#[derive(Clone, Default)]
struct Average {
    value: f64,
    samples: f64,
}

impl Average {
    fn add(&mut self, sample: f64, window: f64) {
        self.samples = (self.samples + 1.0).min(window);
        self.value += (sample - self.value) / self.samples;
    }
}

#[derive(Clone)]
pub(super) struct Restarts {
    recent_glue: Average,
    usual_glue: Average,
    since_restart: u64,
    /// Knuth's pair for the Luby sequence, whose second part is the current term.
    luby: (u64, u64),
    luby_unit: u64,
    first_mode_conflicts: u64,
    switches: u64,
    /// The ticks of the first mode: the unit for the length of all later ones.
    mode_unit: u64,
    next_switch: u64,
    resets: u64,
    reset_unit: u64,
    next_reset: u64,
}

impl Default for Restarts {
    fn default() -> Self {
        Self {
            recent_glue: Average::default(),
            usual_glue: Average::default(),
            since_restart: 0,
            luby: (1, 1),
            luby_unit: LUBY_UNIT,
            first_mode_conflicts: FIRST_MODE_CONFLICTS,
            switches: 0,
            mode_unit: 0,
            next_switch: 0,
            resets: 0,
            reset_unit: RESET_CONFLICTS,
            next_reset: RESET_CONFLICTS,
        }
    }
}

impl Core {
    /// Starts with a long stable mode, which restarts quickly and does not simplify. Its target phases then act as a
    /// local search. That suits constraints such as connectivity, where a long trail is nearly a model.
    pub fn roam(&mut self) {
        if self.branching.mode == Mode::Focused {
            self.switch_mode();
        }
        (self.restarts.luby_unit, self.restarts.first_mode_conflicts) = (ROAMING_LUBY_UNIT, ROAMING_CONFLICTS);
        self.restarts.reset_unit = ROAMING_RESET_CONFLICTS;
        self.restarts.next_reset = self.restarts.next_reset.max(ROAMING_RESET_CONFLICTS);
        self.branching.heap.decay = ROAMING_DECAY;
        self.postpone_simplification(ROAMING_CONFLICTS / 4);
    }

    pub fn note_conflict(&mut self, glue: u32) {
        self.restarts.since_restart += 1;
        if self.branching.mode == Mode::Focused {
            self.restarts.recent_glue.add(glue.into(), 33.0);
            self.restarts.usual_glue.add(glue.into(), 1e5);
        }
    }

    pub fn is_restart_due(&self) -> bool {
        let Restarts { recent_glue, usual_glue, since_restart, luby, luby_unit, .. } = &self.restarts;
        let is_due = match self.branching.mode {
            Mode::Focused => recent_glue.value > MARGIN * usual_glue.value,
            Mode::Stable => *since_restart >= luby_unit * luby.1,
        };
        *since_restart >= MIN_RESTART && (is_due || self.is_new_phase_due())
    }

    pub fn note_restart(&mut self) {
        let (u, v) = self.restarts.luby;
        if self.restarts.since_restart >= self.restarts.luby_unit * v {
            self.restarts.luby = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
        }
        self.restarts.since_restart = 0;
    }

    /// Whether the next restart should reuse no decisions, and call [`start_new_phase`](Self::start_new_phase).
    pub fn is_new_phase_due(&self) -> bool {
        self.is_switch_due() || self.counts.conflicts >= self.restarts.next_reset && self.branching.mode == Mode::Stable
    }

    pub fn start_new_phase(&mut self, has_theories: bool) {
        if self.is_switch_due() {
            self.switch_mode();
            let restarts = &mut self.restarts;
            if restarts.switches == 0 {
                restarts.mode_unit = self.ticks;
            }
            restarts.switches += 1;
            restarts.next_switch = self.ticks + restarts.mode_unit * (restarts.switches / 2 + 1).pow(2);
            restarts.luby = (1, 1);
        } else {
            self.reset_phases(has_theories);
            self.restarts.resets += 1;
            self.restarts.next_reset = self.counts.conflicts + self.restarts.reset_unit * (self.restarts.resets + 1);
        }
    }

    fn is_switch_due(&self) -> bool {
        self.counts.conflicts >= self.restarts.first_mode_conflicts && self.ticks >= self.restarts.next_switch
    }
}
