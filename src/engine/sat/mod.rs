//! The clause-learning core: everything about the search that involves no theory.

mod arena;
mod branch;
mod budget;
mod drat;
mod heap;
mod lit;
mod minimize;
mod phases;
mod pool;
mod propagate;
mod queue;
mod reduce;
mod restart;
mod shrink;
mod simplify;
mod statistics;
mod trace;
mod trail;
mod walk;
mod watches;

use arena::{Arena, ClauseRef};
use branch::Branching;
pub(crate) use drat::ClauseLog;
use minimize::Analysis;
pub(super) use minimize::Mark;
use phases::Phases;
use pool::Pool;
pub(super) use reduce::KEPT_WHILE_USED;
use reduce::Reduction;
use restart::Restarts;
use simplify::{Extension, Schedule};
pub(crate) use trail::Trail;
pub(super) use trail::{Reason, TheoryId};
use watches::Watch;

pub(crate) use budget::Budget;
pub use budget::{Interrupt, Progress};
pub(crate) use lit::{Lists, Lit, Var, normalize};
pub use statistics::{LevelStatistics, Statistics};
pub use trace::StepKind;
pub(crate) use trace::{Sink, Step, Tracer};

/// A clause whose literals are all false.
#[derive(Clone, Default)]
pub(super) struct Falsified {
    pub lits: Vec<Lit>,
    pub clause: Option<ClauseRef>,
    pub theory: Option<TheoryId>,
}

impl Falsified {
    pub fn set(&mut self, lits: &[Lit], clause: Option<ClauseRef>, theory: Option<TheoryId>) {
        self.lits.clear();
        self.lits.extend_from_slice(lits);
        (self.clause, self.theory) = (clause, theory);
    }
}

#[derive(Clone)]
pub(super) struct Core {
    pub trail: Trail,
    pub arena: Arena,
    pub conflict: Falsified,
    pub analysis: Analysis,
    pub counts: LevelStatistics,
    pub tracer: Option<Box<Tracer>>,
    pub log: Option<Box<ClauseLog>>,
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
    restarts: Restarts,
    reduction: Reduction,
    schedule: Schedule,
    extension: Extension,
}

impl Core {
    pub fn new(seed: u64) -> Self {
        let mut core = Self {
            trail: Trail::default(),
            arena: Arena::default(),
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
            restarts: Restarts::default(),
            reduction: Reduction::default(),
            schedule: Schedule::default(),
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

    pub fn var_count(&self) -> usize {
        self.trail.values.len() / 2
    }

    fn all_lits(&self) -> impl Iterator<Item = Lit> + use<> {
        (0..self.trail.values.len() as u32).map(Lit)
    }

    /// Roughly the words that a pass over all clauses reads.
    fn size(&self) -> u64 {
        (self.arena.words.len() + self.var_count()) as u64 + 2 * self.binary_lits
    }

    /// Adds a clause for good. No decision may be on the trail.
    pub fn add_clause(&mut self, clause: &mut Vec<Lit>) {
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

    /// Undoes the levels above `level`. Theories are not told: see `Engine::backtrack`.
    pub fn backtrack(&mut self, level: u32) {
        let undone = &self.trail.lits()[self.trail.len_at(level)..];
        self.branching.note_all_unassigned(undone);
        self.trail.backtrack(level, |lit| self.phases.save(lit));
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

    pub fn tag(&self, lit: Lit) -> u32 {
        self.tags[lit.var().index()]
    }

    pub fn set_tag(&mut self, lit: Lit, tag: u32) {
        self.tags.resize(self.var_count(), 0);
        self.tags[lit.var().index()] = tag;
    }
}
