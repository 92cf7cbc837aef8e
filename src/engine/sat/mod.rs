//! The CDCL core: clauses, the trail, conflict analysis and the search policy. It knows theories only as the authors
//! of reasons. `tests.rs` has the shortest loop that drives it.

mod analyze;
mod arena;
mod branch;
mod budget;
mod climb;
mod components;
mod gates;
mod heap;
mod lit;
mod log;
mod minimize;
mod phases;
mod policy;
mod pool;
mod progress;
mod propagate;
mod queue;
mod reduce;
mod schedule;
mod shrink;
mod simplify;
mod statistics;
#[cfg(test)]
mod tests;
mod trace;
mod trail;
mod walk;
mod watches;

pub(crate) use analyze::LazyReasons;
use analyze::NoTheories;
use arena::{Arena, ClauseRef};
use branch::Branching;
pub(crate) use budget::Budget;
pub use budget::Interrupt;
pub(crate) use components::cyclic_components;
pub(crate) use gates::GateFinder;
pub(crate) use lit::{Lists, Lit, Var, normalize};
pub(crate) use log::{Log, Naming, name_of};
use minimize::Analysis;
pub(crate) use minimize::Mark;
use phases::Phases;
use policy::Policy;
pub(crate) use policy::{Advice, Upkeep};
use pool::Pool;
pub use progress::Progress;
pub(crate) use reduce::KEPT_WHILE_USED;
use reduce::Reduction;
pub(crate) use schedule::Schedule;
pub(crate) use simplify::Sweeper;
use simplify::{Extension, Inprocessing};
pub use statistics::{LevelStatistics, Statistics};
pub use trace::StepKind;
pub(crate) use trace::{Sink, Step, Tracer};
pub(crate) use trail::{Reason, TheoryId, Trail};
use watches::Watch;

/// A clause whose literals are all false.
#[derive(Clone, Default)]
pub(crate) struct Falsified {
    pub lits: Vec<Lit>,
    pub clause: Option<ClauseRef>,
    pub theory: Option<TheoryId>,
    /// What the theory knows the constraint by, if it is more than a clause.
    pub tag: Option<u32>,
}

impl Falsified {
    pub fn set(&mut self, lits: &[Lit], clause: Option<ClauseRef>, theory: Option<TheoryId>) {
        self.lits.clear();
        self.lits.extend_from_slice(lits);
        (self.clause, self.theory, self.tag) = (clause, theory, None);
    }
}

#[derive(Clone)]
pub(crate) struct Core {
    pub trail: Trail,
    pub arena: Arena,
    /// Assumption `i` owns decision level `i + 1`, even if it was already true.
    pub assumptions: Vec<Lit>,
    /// Assumptions that together have no model.
    pub failed: Vec<Lit>,
    pub schedule: Schedule,
    pub conflict: Falsified,
    pub analysis: Analysis,
    pub counts: LevelStatistics,
    pub tracer: Option<Box<Tracer>>,
    pub log: Option<Box<Log>>,
    /// In a race: the learnt clauses that vivification has shortened, with their glue, until they are sent.
    pub vivified: Option<Vec<(Vec<Lit>, u32)>>,
    /// The clauses have no model, whatever is assumed.
    pub is_refuted: bool,
    /// For each literal, the clauses to visit when it turns false.
    watches: Pool<Watch>,
    is_watched: bool,
    /// Scratch space of propagation.
    unblocked: Vec<u32>,
    /// A measure of the search's work that does not depend on the machine: roughly, the cache lines read.
    ticks: u64,
    /// The literals of the clauses that were added as binary ones.
    binary_lits: u64,
    /// How much of the trail unit propagation has seen.
    propagated: usize,
    /// By variable, and only as long as theories have needed: the tags of lazy reasons, and the reasons themselves.
    tags: Vec<u32>,
    explanations: Vec<Vec<Lit>>,
    branching: Branching,
    phases: Phases,
    policy: Policy,
    reduction: Reduction,
    inprocessing: Inprocessing,
    extension: Extension,
}

impl Core {
    pub fn new(seed: u64, schedule: Schedule) -> Self {
        let mut core = Self {
            trail: Trail::default(),
            arena: Arena::default(),
            assumptions: Vec::new(),
            failed: Vec::new(),
            schedule,
            conflict: Falsified::default(),
            analysis: Analysis::default(),
            counts: LevelStatistics { engines: 1, ..LevelStatistics::default() },
            tracer: None,
            log: None,
            vivified: None,
            is_refuted: false,
            watches: Pool::default(),
            is_watched: false,
            unblocked: Vec::new(),
            ticks: 0,
            binary_lits: 0,
            propagated: 0,
            tags: Vec::new(),
            explanations: Vec::new(),
            branching: Branching::new(seed),
            phases: Phases::new(seed),
            policy: Policy::new(schedule),
            reduction: Reduction::new(schedule),
            inprocessing: Inprocessing::default(),
            extension: Extension::default(),
        };
        let constant = core.new_var();
        core.freeze(constant);
        core.trail.assign(Lit::TRUE, Reason::Decision);
        core
    }

    pub fn new_var(&mut self) -> Var {
        let var = self.trail.new_var();
        if self.is_watched {
            self.watches.new_var();
        }
        self.extension.new_var();
        self.analysis.new_var();
        self.branching.new_var(var);
        self.phases.new_var();
        var
    }

    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    pub fn var_count(&self) -> usize {
        self.trail.values.len() / 2
    }

    /// How many decision levels belong to assumptions.
    pub fn assumed(&self) -> u32 {
        self.assumptions.len() as u32
    }

    pub fn next_assumption(&self) -> Option<Lit> {
        self.assumptions.get(self.trail.level() as usize).copied()
    }

    fn all_lits(&self) -> impl Iterator<Item = Lit> + use<> {
        (0..self.trail.values.len() as u32).map(Lit)
    }

    /// Roughly the words that a pass over all clauses reads.
    pub fn size(&self) -> u64 {
        (self.arena.words.len() + self.var_count()) as u64 + 2 * self.binary_lits
    }

    /// Adds a clause for good. No decision may be on the trail.
    pub fn add_clause(&mut self, clause: &mut Vec<Lit>) {
        debug_assert_eq!(self.trail.level(), 0);
        if !normalize(clause) || clause.iter().any(|&lit| self.trail.is_true(lit)) {
            return;
        }
        let len = clause.len();
        clause.retain(|&lit| !self.trail.is_false(lit));
        if (2..len).contains(&clause.len()) {
            self.log_addition(clause);
        }
        clause.iter().for_each(|lit| self.extension.recall(lit.var()));
        self.binary_lits += if clause.len() == 2 { 2 } else { 0 };
        match clause[..] {
            [] => self.is_refuted = true,
            [unit] => self.trail.assign(unit, Reason::Decision),
            _ if self.is_watched => _ = self.attach(clause, None),
            _ => _ = self.arena.push(clause, None),
        }
    }

    /// Stores a clause and watches its first two literals. A clause with a glue is redundant and may be forgotten.
    /// Returns the reason under which it would imply its first literal.
    pub fn attach(&mut self, clause: &[Lit], glue: Option<u32>) -> Reason {
        if !self.is_watched {
            self.watch_all();
        }
        self.log_addition(clause);
        let (stored, reason) = if let &[_, second] = clause {
            (ClauseRef::binary(glue.is_some()), Reason::Binary(second))
        } else {
            let stored = self.arena.push(clause, glue);
            (stored, Reason::Clause(stored))
        };
        self.watches.watch(clause, stored);
        reason
    }

    /// The level on which a clause implies its first literal. The second must be the last to turn false.
    pub fn assertion_level(&self, clause: &[Lit]) -> u32 {
        clause.get(1).map_or(0, |&lit| self.trail.level_of(lit))
    }

    /// Learns a clause on its [`assertion_level`](Self::assertion_level), and assigns its first literal.
    pub fn assert_first(&mut self, clause: &[Lit], glue: u32) {
        debug_assert!(self.trail.level() == self.assertion_level(clause));
        debug_assert!(clause[1..].iter().all(|&lit| self.trail.is_false(lit)));
        let reason: Reason = if clause.len() > 1 { self.attach(clause, Some(glue)) } else { Reason::Decision };
        self.trail.assign(clause[0], reason);
    }

    /// Adds a unit clause that follows from the others. No decision may be on the trail.
    fn add_fact(&mut self, fact: Lit) {
        if self.trail.is_false(fact) {
            self.log_addition(&[fact]);
            self.is_refuted = true;
        } else if !self.trail.is_assigned(fact.var()) {
            self.trail.assign(fact, Reason::Decision);
        }
    }

    /// Its watches, if it has any, must go before the next propagation.
    fn delete(&mut self, clause: ClauseRef) {
        self.log_deletion(clause);
        self.arena.delete(clause);
    }

    /// Drops literals from a clause that is not watched. Two must be left, and they must follow from the clauses.
    fn shorten(&mut self, clause: ClauseRef, is_kept: impl Fn(&Trail, Lit) -> bool) {
        let lits = self.arena.lits(clause);
        if lits.iter().all(|&lit| is_kept(&self.trail, lit)) {
            return;
        }
        let mut kept = std::mem::take(&mut self.analysis.learnt);
        kept.clear();
        kept.extend(lits.iter().filter(|&&lit| is_kept(&self.trail, lit)));
        self.log_addition(&kept);
        self.log_deletion(clause);
        self.arena.shorten(clause, &kept);
        self.analysis.learnt = kept;
    }

    fn is_reason_of(&self, clause: ClauseRef, lit: Lit) -> bool {
        self.trail.is_true(lit) && self.trail.reason(lit) == Reason::Clause(clause)
    }

    /// Undoes the levels above `level`. Theories are not told: see `Theories::backtrack`.
    pub fn backtrack(&mut self, level: u32) {
        let undone = &self.trail.lits()[self.trail.len_at(level)..];
        self.branching.note_all_unassigned(undone);
        self.trail.backtrack(level, |lit| self.phases.save(lit));
        self.propagated = self.propagated.min(self.trail.lits().len());
    }

    /// Backtracks without a trace in the phases. No variable has left the decision order, so none must return.
    fn undo_probes(&mut self, level: u32) {
        self.trail.backtrack(level, |_| {});
        self.propagated = self.propagated.min(self.trail.lits().len());
    }

    /// Visits the false literals of the reason of a true literal. A lazy reason must have been fetched.
    pub fn for_each_antecedent(&self, lit: Lit, mut visit: impl FnMut(Lit)) {
        let mut visit_others =
            |lits: &[Lit]| lits.iter().filter(|&&other| other != lit).for_each(|&other| visit(other));
        match self.trail.reason(lit) {
            Reason::Binary(other) => visit_others(&[other]),
            Reason::Clause(clause) => visit_others(self.arena.lits(clause)),
            Reason::Explained(_) => visit_others(&self.explanations[lit.var().index()]),
            Reason::Decision | Reason::Theory(_) => {}
        }
    }

    pub fn explanation_of(&mut self, lit: Lit) -> &mut Vec<Lit> {
        self.explanations.resize_with(self.var_count(), Vec::new);
        &mut self.explanations[lit.var().index()]
    }

    /// Means something only if the literal was implied lazily.
    pub fn tag(&self, lit: Lit) -> u32 {
        self.tags.get(lit.var().index()).copied().unwrap_or_default()
    }

    pub fn set_tag(&mut self, lit: Lit, tag: u32) {
        self.tags.resize(self.var_count(), 0);
        self.tags[lit.var().index()] = tag;
    }
}
