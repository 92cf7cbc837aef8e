//! What one engine of a certifying search writes to the journal, in the names of the problem.
//!
//! Facts are not logged where they are found, but before the next step: nothing that they rest on can have been deleted
//! by then.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{ClauseRef, Core, Lit, TheoryId, Var, normalize};
use crate::proof::{
    Journal, normalized,
    step::{Name, Operation, Step, TRUE},
};

/// The journal, and its name for each variable of a problem after the passes.
#[derive(Clone)]
pub(crate) struct Naming {
    pub journal: Journal,
    pub names: Arc<[Name]>,
}

impl Naming {
    pub fn of(&self, lit: Lit) -> Name {
        signed(self.names[lit.var().index()], lit)
    }
}

/// The name of a literal of a problem before the passes.
pub(crate) fn name_of(lit: Lit) -> Name {
    signed(lit.var().0 as Name + 1, lit)
}

fn signed(name: Name, lit: Lit) -> Name {
    if lit.is_positive() { name } else { -name }
}

#[derive(Clone)]
pub(crate) struct Log {
    pub journal: Journal,
    pub block: u32,
    /// By literal: what stands for it in a clause.
    names: Vec<Name>,
    /// How many facts have been logged, besides the constant.
    facts: usize,
    /// By theory: the leaf that it runs, if it runs one.
    leaves: Vec<Option<u32>>,
    /// The lemma that was last the reason of each variable.
    reasons: FxHashMap<Var, Vec<Name>>,
    /// Steps that forget what only the next conflict needs.
    passing: Vec<Step>,
    /// Whether rows are derived. That needs a name of its own for each variable.
    pub has_cutting_planes: bool,
    /// The numbers of the rows that are not learnt, by their terms and degree.
    pub rows: FxHashMap<(Vec<(i64, Lit)>, i64), u32>,
    /// The row that bounds the objective.
    pub bound: u32,
}

impl Log {
    pub fn new(journal: Journal, block: u32) -> Self {
        let (leaves, reasons, passing, rows) = Default::default();
        let names: Vec<Name> = vec![TRUE, -TRUE];
        Self { journal, block, names, facts: 0, leaves, reasons, passing, has_cutting_planes: false, rows, bound: 0 }
    }

    pub fn name(&mut self, lit: Lit, name: Name) {
        self.name_apart(lit, [name, -name]);
    }

    /// No constraint gains from a bound's being false. So each clause holds without that literal, and a proof without
    /// it has cores that need only the false bounds.
    pub fn name_bound(&mut self, bound: Lit, name: Name) {
        self.name_apart(bound, [name, -TRUE]);
    }

    /// Names a literal as another log does one of its own.
    pub fn name_after(&mut self, lit: Lit, other: &Self, theirs: Lit) {
        self.name_apart(lit, [other.of(theirs), other.of(!theirs)]);
    }

    /// What stands for a literal in a clause.
    pub fn of(&self, lit: Lit) -> Name {
        self.names[lit.index()]
    }

    /// What a literal says, even if it is a negated bound.
    pub fn meaning(&self, lit: Lit) -> Name {
        signed(self.of(lit.var().is(true)), lit)
    }

    pub fn all(&self, lits: impl IntoIterator<Item = Lit>) -> Vec<Name> {
        lits.into_iter().map(|lit| self.of(lit)).collect()
    }

    pub fn set_leaf(&mut self, theory: TheoryId, leaf: u32) {
        self.leaves.resize(self.leaves.len().max(theory as usize + 1), None);
        self.leaves[theory as usize] = Some(leaf);
    }

    pub fn leaf(&self, theory: TheoryId) -> Option<u32> {
        *self.leaves.get(theory as usize)?
    }

    /// Records a step about a clause, unless that always holds. Returns the clause as it was recorded.
    pub fn record(&self, clause: Vec<Name>, step: impl FnOnce(Vec<Name>) -> Step) -> Option<Vec<Name>> {
        normalized(clause).inspect(|clause| self.journal.record(self.block, step(clause.clone())))
    }

    /// A clause that follows from the leaves of these theories.
    pub fn lemma(&self, theories: &[TheoryId], clause: Vec<Name>) -> Option<Vec<Name>> {
        self.record(clause, |clause| Step::Lemma(theories.iter().filter_map(|&id| self.leaf(id)).collect(), clause))
    }

    /// Keeps a lemma until another is the reason of its variable.
    pub fn keep_as_reason(&mut self, var: Var, lemma: Option<Vec<Name>>) {
        if let Some(earlier) = lemma.and_then(|lemma| self.reasons.insert(var, lemma)) {
            self.journal.record(self.block, Step::Forget(earlier));
        }
    }

    /// Keeps a lemma until the next conflict is analysed.
    pub fn keep_in_passing(&mut self, lemma: Option<Vec<Name>>) {
        self.passing.extend(lemma.map(Step::Forget));
    }

    pub fn keep_row_in_passing(&mut self, row: u32) {
        self.passing.push(Step::ForgetRow(row));
    }

    pub fn forget_passing(&mut self) {
        self.passing.drain(..).for_each(|step| self.journal.record(self.block, step));
    }

    /// Derives a row by operations on the engine's variables, counted from 1. Returns its number.
    pub fn sum(&self, mut operations: Vec<Operation>) -> u32 {
        let rename = |name: &mut Name| *name = self.of(Var(name.unsigned_abs() - 1).is(*name > 0));
        for operation in &mut operations {
            match operation {
                Operation::Clause(clause) => {
                    clause.iter_mut().for_each(rename);
                    *clause = normalized(clause.drain(..)).unwrap_or_else(|| vec![TRUE]);
                }
                Operation::Axiom(_, name) | Operation::Fact(_, name) => rename(name),
                _ => {}
            }
        }
        self.journal.sum(operations)
    }

    fn name_apart(&mut self, lit: Lit, [own, negated]: [Name; 2]) {
        self.names.resize(self.names.len().max((lit.index() | 1) + 1), 0);
        (self.names[lit.index()], self.names[(!lit).index()]) = (own, negated);
    }

    fn push(&self, lits: &[Lit], step: fn(Vec<Name>) -> Step) {
        if let Some(clause) = normalized(lits.iter().map(|&lit| self.of(lit))) {
            self.journal.record(self.block, step(clause));
        }
    }
}

impl Core {
    /// The log, if there is one, with all facts so far in it.
    #[inline]
    pub fn logged(&mut self) -> Option<&mut Log> {
        self.log_facts();
        self.log.as_deref_mut()
    }

    /// Logs the facts that are not logged yet.
    #[inline]
    pub fn log_facts(&mut self) {
        let Some(log) = &mut self.log else { return };
        while 1 + log.facts < self.trail.len_at(0) {
            log.facts += 1;
            log.push(&[self.trail.lits()[log.facts]], Step::Clause);
        }
    }

    /// The log, if what is implied now will never be explained: there is no decision, but for a premise.
    #[inline]
    pub fn logged_at_root(&mut self) -> Option<&mut Log> {
        let is_root: bool = self.log.is_some() && self.trail.level() == u32::from(self.trail.premise().is_some());
        if is_root { self.logged() } else { None }
    }

    /// Logs a clause that follows by unit propagation.
    #[inline]
    pub fn log_addition(&mut self, clause: &[Lit]) {
        if !self.is_refuted
            && let Some(log) = self.logged()
        {
            log.push(clause, Step::Clause);
        }
    }

    /// Like [`add_clause`](Self::add_clause), for one that follows by unit propagation and that the log lacks.
    pub fn add_consequence(&mut self, clause: &mut Vec<Lit>) {
        self.log_addition(clause);
        self.add_clause(clause);
    }

    /// Logs a clause that unit propagation shows for any values of some variables.
    pub fn log_by_cases(&mut self, clause: &[Lit], split: &[Var]) {
        let mut clause: Vec<Lit> = if self.log.is_some() { clause.to_vec() } else { return };
        if normalize(&mut clause) {
            if let Some((var, rest)) = split.split_first() {
                [true, false]
                    .into_iter()
                    .for_each(|value| self.log_by_cases(&[&clause[..], &[var.is(value)]].concat(), rest));
            }
            self.log_addition(&clause);
        }
    }

    #[inline]
    pub(super) fn log_deletion(&mut self, clause: ClauseRef) {
        // After the refutation, a deletion could take away what the empty clause rests on.
        if !self.is_refuted && self.logged().is_some() {
            self.log.iter().for_each(|log| log.push(self.arena.lits(clause), Step::Forget));
        }
    }
}
