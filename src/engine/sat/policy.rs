//! The search policy: when to restart, to simplify, to forget, to reset the phases and to switch modes.
//!
//! | mode | restarts | suits |
//! |---|---|---|
//! | focused | as soon as recent clauses are worse than usual | proofs |
//! | stable | rarely, by the Luby sequence | models |
//! | rapid | often, back to the longest trail, which makes it a local search | models that a long trail is close to |
//!
//! The focused and the stable mode get the same work, counted in ticks. Once a search has lasted long, the stable mode
//! gets most of it, with a longer memory and fewer resets.
//!
//! The rapid mode takes over while the search is *steered*: many conflicts rest on a propagator or on an advised value.
//! The clauses are then easy to satisfy, and each conflict is a local flaw in a long trail. This is measured at each
//! conflict, so a factor that takes no part in the search has no say.

use super::{Budget, Core, Lit, Schedule, branch::Order};

const FIRST_TURN_CONFLICTS: u64 = 1000;
const STABLE_LUBY_UNIT: u64 = 1024;
const STABLE_RESET_CONFLICTS: u64 = 400;
const STABLE_DECAY: f64 = 0.88;
const LONG_CONFLICTS: u64 = 100_000;
/// In a long search, a stable turn takes so many times as long as a focused one.
const LONG_STABLE_TURNS: u64 = 5;
const LONG_RESET_CONFLICTS: u64 = 2000;
const RAPID_CONFLICTS: u64 = 200_000;
/// The share of steered conflicts from which the rapid mode starts, and below which it ends.
const RAPID_FROM: f64 = 0.25;
const RAPID_UNTIL: f64 = 0.1;
const RAPID_LUBY_UNIT: u64 = 8;
const RAPID_RESET_CONFLICTS: u64 = 1000;
const SLOW_DECAY: f64 = 0.95;
/// By how much recent glue must exceed the usual.
const MARGIN: f64 = 1.1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Focused,
    Stable,
    Rapid,
}

/// What the core wants to do before its next decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Upkeep {
    /// Brings back eliminated variables that are needed again.
    Restore,
    /// Starts anew, as a theory has advised.
    Advice,
    Simplify,
    Restart,
    /// A restart that also switches the mode or resets the phases.
    NewPhase,
    Reduce,
}

/// How to start anew.
#[derive(Clone)]
pub(crate) enum Advice {
    /// Try these values first from now on.
    Phases(Vec<Lit>),
    /// Decide these literals, until one is false.
    Decisions(Vec<Lit>),
    /// Treat the variables of these as if they had been in a conflict.
    Promotion(Vec<Lit>),
    /// Go on from values that make a great weight of these literals true.
    Climb(Vec<(u32, Lit)>),
}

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
pub(super) struct Policy {
    /// Without restarts there is no simplification either.
    pub restarts: bool,
    advice: Option<Advice>,
    mode: Mode,
    recent_glue: Average,
    usual_glue: Average,
    steered: Average,
    /// The share of conflicts that rest on a propagator.
    propagated: Average,
    /// The conflicts that the rapid mode may still take.
    rapid_left: u64,
    since_restart: u64,
    /// Knuth's pair for the Luby sequence, whose second part is the current term.
    luby: (u64, u64),
    first_turn_conflicts: u64,
    switches: u64,
    /// The ticks of the first turn: the unit for the length of all later ones.
    turn_unit: u64,
    next_switch: u64,
    resets: u64,
    next_reset: u64,
}

impl Policy {
    pub fn new(schedule: Schedule) -> Self {
        Self {
            restarts: true,
            advice: None,
            mode: Mode::Focused,
            recent_glue: Average::default(),
            usual_glue: Average::default(),
            steered: Average::default(),
            propagated: Average::default(),
            rapid_left: schedule.conflicts(RAPID_CONFLICTS),
            since_restart: 0,
            luby: (1, 1),
            first_turn_conflicts: schedule.conflicts(FIRST_TURN_CONFLICTS),
            switches: 0,
            turn_unit: 0,
            next_switch: 0,
            resets: 0,
            next_reset: schedule.conflicts(STABLE_RESET_CONFLICTS),
        }
    }
}

impl Core {
    /// Whether the search mends the flaws that propagators find. Analysis then neither shrinks a clause nor promotes
    /// what lies behind it: both lead away from the flaw.
    pub(super) fn is_mending(&self) -> bool {
        self.policy.mode == Mode::Rapid && self.policy.propagated.value >= RAPID_UNTIL
    }

    pub fn may_restart(&self) -> bool {
        self.policy.restarts
    }

    pub fn allow_restarts(&mut self, restarts: bool) {
        self.policy.restarts = restarts;
    }

    /// The search follows it before its next decision, if it may restart.
    pub fn advise(&mut self, advice: Advice) {
        self.policy.advice = self.policy.restarts.then_some(advice);
    }

    /// Measures a conflict before it is analysed, and enters or leaves the rapid mode.
    pub fn classify_conflict(&mut self, is_from_theory: bool) {
        let decision: Option<&Lit> = self.trail.lits().get(self.trail.len_at(self.trail.level() - 1));
        let is_propagated: bool = std::mem::take(&mut self.analysis.is_steered) || is_from_theory;
        let is_steered: bool = is_propagated || decision.is_some_and(|&lit| self.phases.is_forced(lit));
        let policy: &mut Policy = &mut self.policy;
        policy.propagated.add(f64::from(is_propagated), 1000.0);
        policy.steered.add(f64::from(is_steered), 1000.0);
        let is_rapid: bool = policy.mode == Mode::Rapid;
        let suits: bool =
            policy.steered.value >= if is_rapid { RAPID_UNTIL } else { RAPID_FROM } && policy.rapid_left > 0;
        policy.rapid_left -= u64::from(suits);
        if suits != is_rapid {
            let conflicts: u64 = self.counts.conflicts + self.schedule.conflicts(RAPID_RESET_CONFLICTS);
            policy.next_reset = if suits { policy.next_reset.max(conflicts) } else { policy.next_reset };
            self.enter(if suits { Mode::Rapid } else { Mode::Focused });
        }
    }

    pub fn note_conflict(&mut self, glue: u32) {
        self.policy.since_restart += 1;
        if self.policy.mode == Mode::Focused {
            self.policy.recent_glue.add(glue.into(), 33.0);
            self.policy.usual_glue.add(glue.into(), 1e5);
        }
    }

    /// The upkeep that is due, and the level to which the search must go back for it.
    #[inline]
    pub fn due_upkeep(&mut self) -> Option<(Upkeep, u32)> {
        if self.is_restore_due() {
            Some((Upkeep::Restore, 0))
        } else if self.policy.advice.is_some() {
            Some((Upkeep::Advice, self.assumed()))
        } else if self.policy.restarts && self.may_simplify() && self.is_simplification_due() {
            Some((Upkeep::Simplify, 0))
        } else if self.policy.restarts && self.is_restart_due() {
            let reusable: Option<u32> = (!self.is_new_phase_due()).then(|| self.reusable_level(self.assumed()));
            Some(reusable.map_or((Upkeep::NewPhase, self.assumed()), |level| (Upkeep::Restart, level)))
        } else {
            self.is_reduction_due().then(|| (Upkeep::Reduce, self.trail.level()))
        }
    }

    /// Unit propagation must follow. Local search sees clauses alone, so it runs only if they are the whole problem.
    pub fn run_upkeep(&mut self, upkeep: Upkeep, is_clausal: bool, budget: &mut Budget) {
        match upkeep {
            Upkeep::Restore => self.restore(),
            Upkeep::Advice => match self.policy.advice.take() {
                Some(Advice::Phases(lits)) => lits.into_iter().for_each(|lit| self.turn_to(lit)),
                Some(Advice::Decisions(lits)) => self.branching.planned = lits,
                Some(Advice::Promotion(lits)) => self.promote(lits.into_iter().map(Lit::var)),
                Some(Advice::Climb(goals)) => self.climb(&goals),
                None => {}
            },
            Upkeep::Simplify => self.simplify(budget),
            Upkeep::Reduce => self.reduce(),
            Upkeep::Restart => self.note_restart(),
            Upkeep::NewPhase => {
                if self.is_switch_due() {
                    self.take_turns()
                } else {
                    self.rephase(is_clausal)
                }
                self.note_restart();
            }
        }
    }

    /// Changes from the focused to the stable mode, or back.
    pub(super) fn switch_mode(&mut self) {
        self.enter(if self.policy.mode == Mode::Focused { Mode::Stable } else { Mode::Focused });
    }

    fn enter(&mut self, mode: Mode) {
        self.policy.mode = mode;
        self.policy.luby = (1, 1);
        self.branching.heap.decay =
            if mode == Mode::Rapid || self.has_lasted_long() { SLOW_DECAY } else { STABLE_DECAY };
        self.set_order(if mode == Mode::Focused { Order::Queue } else { Order::Scores });
    }

    fn has_lasted_long(&self) -> bool {
        self.counts.conflicts > self.schedule.conflicts(LONG_CONFLICTS)
    }

    /// Simplification empties the trail, and eliminates variables whose values guide the rapid mode.
    fn may_simplify(&self) -> bool {
        self.policy.mode != Mode::Rapid || self.counts.conflicts > self.schedule.conflicts(RAPID_CONFLICTS) / 4
    }

    fn luby_unit(&self) -> u64 {
        if self.policy.mode == Mode::Rapid { RAPID_LUBY_UNIT } else { self.schedule.conflicts(STABLE_LUBY_UNIT) }
    }

    fn is_restart_due(&self) -> bool {
        let Policy { mode, recent_glue, usual_glue, since_restart, luby, .. } = &self.policy;
        let is_due = || match mode {
            Mode::Focused => recent_glue.value > MARGIN * usual_glue.value,
            Mode::Stable | Mode::Rapid => *since_restart >= self.luby_unit() * luby.1,
        };
        *since_restart >= self.schedule.pick(8, 2) && (is_due() || self.is_new_phase_due())
    }

    fn note_restart(&mut self) {
        self.counts.restarts += 1;
        let (u, v): (u64, u64) = self.policy.luby;
        if self.policy.since_restart >= self.luby_unit() * v {
            self.policy.luby = if u & u.wrapping_neg() == v { (u + 1, 1) } else { (u, 2 * v) };
        }
        self.policy.since_restart = 0;
    }

    fn is_new_phase_due(&self) -> bool {
        self.is_switch_due() || self.counts.conflicts >= self.policy.next_reset && self.policy.mode != Mode::Focused
    }

    fn is_switch_due(&self) -> bool {
        let Policy { mode, first_turn_conflicts, next_switch, .. } = self.policy;
        mode != Mode::Rapid && self.counts.conflicts >= first_turn_conflicts && self.ticks >= next_switch
    }

    fn take_turns(&mut self) {
        self.switch_mode();
        let parts: u64 =
            if self.has_lasted_long() && self.policy.mode == Mode::Focused { LONG_STABLE_TURNS } else { 1 };
        let policy: &mut Policy = &mut self.policy;
        if policy.switches == 0 {
            policy.turn_unit = self.ticks;
        }
        policy.switches += 1;
        policy.next_switch = self.ticks + policy.turn_unit * (policy.switches / 2 + 1).pow(2) / parts;
    }

    fn rephase(&mut self, is_clausal: bool) {
        self.reset_phases(is_clausal);
        self.policy.resets += 1;
        let unit: u64 = match self.policy.mode {
            Mode::Rapid => RAPID_RESET_CONFLICTS,
            _ if self.has_lasted_long() => LONG_RESET_CONFLICTS,
            _ => STABLE_RESET_CONFLICTS,
        };
        self.policy.next_reset = self.counts.conflicts + self.schedule.conflicts(unit) * (self.policy.resets + 1);
    }
}
