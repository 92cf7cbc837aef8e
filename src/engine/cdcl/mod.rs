//! The clause-learning core: everything about the search that involves no theory.

mod arena;
mod branch;
mod heap;
mod minimize;
mod phases;
mod propagate;
mod queue;
mod reduce;
mod restart;
mod trail;

use arena::{Arena, ClauseRef};
use branch::Branching;
use minimize::Analysis;
pub(super) use minimize::Mark;
use phases::Phases;
use propagate::Watch;
pub(super) use reduce::KEPT_WHILE_USED;
use reduce::Reduction;
use restart::Restarts;
pub(super) use trail::Reason;
pub(crate) use trail::Trail;

use super::{
    lit::{Lit, Var, normalize},
    statistics::LevelStatistics,
    theory::TheoryId,
    trace::Tracer,
};

/// A clause whose literals are all false.
#[derive(Default)]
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

pub(super) struct Core {
    pub trail: Trail,
    pub arena: Arena,
    pub conflict: Falsified,
    pub analysis: Analysis,
    pub counts: LevelStatistics,
    pub tracer: Option<Box<Tracer>>,
    /// The clauses have no model, whatever is assumed.
    pub is_refuted: bool,
    /// For each literal, the clauses to visit when it turns false.
    watches: Vec<Vec<Watch>>,
    /// How much of the trail unit propagation has seen.
    propagated: usize,
    /// Variables that something outside the clauses refers to.
    frozen: Vec<bool>,
    /// By variable, and only as long as theories have needed: the tags of lazy reasons, and the reasons themselves.
    tags: Vec<u32>,
    explanations: Vec<Vec<Lit>>,
    branching: Branching,
    phases: Phases,
    restarts: Restarts,
    reduction: Reduction,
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
            is_refuted: false,
            watches: Vec::new(),
            propagated: 0,
            frozen: Vec::new(),
            tags: Vec::new(),
            explanations: Vec::new(),
            branching: Branching::new(seed),
            phases: Phases::default(),
            restarts: Restarts::default(),
            reduction: Reduction::default(),
        };
        let constant = core.new_var();
        core.freeze(constant);
        core.trail.assign(Lit::TRUE, Reason::Decision);
        core
    }

    pub fn new_var(&mut self) -> Var {
        let var = self.trail.new_var();
        self.watches.extend([Vec::new(), Vec::new()]);
        self.frozen.push(false);
        self.analysis.new_var();
        self.branching.new_var(var);
        self.phases.new_var();
        var
    }

    pub fn freeze(&mut self, var: Var) {
        self.frozen[var.index()] = true;
    }

    /// Adds a clause for good. No decision may be on the trail.
    pub fn add_clause(&mut self, clause: &mut Vec<Lit>) {
        if !normalize(clause) || clause.iter().any(|&lit| self.trail.is_true(lit)) {
            return;
        }
        clause.retain(|&lit| !self.trail.is_false(lit));
        match clause[..] {
            [] => self.is_refuted = true,
            [unit] => self.trail.assign(unit, Reason::Decision),
            _ => _ = self.attach(clause, None),
        }
    }

    /// Stores a clause and watches its first two literals. A clause with a glue is redundant and may be forgotten.
    /// Returns the reason under which it would imply its first literal.
    pub fn attach(&mut self, clause: &[Lit], glue: Option<u32>) -> Reason {
        let (first, second) = (clause[0], clause[1]);
        let (stored, reason) = if clause.len() == 2 {
            (if glue.is_some() { ClauseRef::LEARNT_BINARY } else { ClauseRef::BINARY }, Reason::Binary(second))
        } else {
            let stored = self.arena.push(clause, glue);
            (stored, Reason::Clause(stored))
        };
        self.watches[first.index()].push(Watch { blocker: second, clause: stored });
        self.watches[second.index()].push(Watch { blocker: first, clause: stored });
        reason
    }

    /// Undoes the levels above `level`. Theories are not told: see `Engine::backtrack`.
    pub fn backtrack(&mut self, level: u32) {
        self.trail.backtrack(level, |lit| {
            self.phases.save(lit);
            self.branching.note_unassigned(lit.var());
        });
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
        self.explanations.resize_with(self.frozen.len(), Vec::new);
        &mut self.explanations[lit.var().index()]
    }

    pub fn tag(&self, lit: Lit) -> u32 {
        self.tags[lit.var().index()]
    }

    pub fn set_tag(&mut self, lit: Lit, tag: u32) {
        self.tags.resize(self.frozen.len(), 0);
        self.tags[lit.var().index()] = tag;
    }
}
