//! What elimination has taken out, kept to give eliminated variables their values, and to bring them back.
//!
//! The clauses of a variable mention only variables that were eliminated later, or never. So, from the last clause
//! to the first, a false clause can be mended by flipping its variable: the resolvents hold, and so no clause with
//! the other sign depends on it. In the other direction, one pass finds all that must come back with a variable.

use std::cell::OnceCell;

use crate::engine::{
    sat::{Core, Trail},
    sat::{Lists, Lit, Var},
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Free,
    /// Something outside the clauses refers to it.
    Frozen,
    Eliminated,
}

#[derive(Clone, Default)]
pub(in crate::engine::sat) struct Extension {
    statuses: Vec<Status>,
    /// Each starts with the literal of the variable that it went with.
    clauses: Lists<Lit>,
    /// Variables that count as present again, but whose clauses are still here.
    recalled: Vec<Var>,
    /// By variable; worked out when the first eliminated variable of a model is read.
    model: OnceCell<Vec<bool>>,
}

impl Extension {
    pub fn new_var(&mut self) {
        self.statuses.push(Status::Free);
    }

    pub fn is_eliminated(&self, var: Var) -> bool {
        self.statuses[var.index()] == Status::Eliminated
    }

    pub fn recall(&mut self, var: Var) {
        if self.is_eliminated(var) {
            self.statuses[var.index()] = Status::Free;
            self.recalled.push(var);
        }
    }

    pub(super) fn may_eliminate(&self, var: Var) -> bool {
        self.statuses[var.index()] == Status::Free
    }

    pub(super) fn eliminate(&mut self, var: Var) {
        self.statuses[var.index()] = Status::Eliminated;
    }

    pub(super) fn keep(&mut self, own: Lit, clause: &[Lit]) {
        self.clauses.push([own].into_iter().chain(clause.iter().copied().filter(|&lit| lit != own)));
    }

    fn extend(&self, trail: &Trail) -> Vec<bool> {
        let mut model: Vec<bool> =
            (0..self.statuses.len() as u32).map(|var| trail.is_true(Var(var).is(true))).collect();
        for clause in (0..self.clauses.len()).rev().map(|index| &self.clauses[index]) {
            if clause.iter().all(|lit| model[lit.var().index()] != lit.is_positive()) {
                model[clause[0].var().index()] = clause[0].is_positive();
            }
        }
        model
    }
}

impl Core {
    /// Makes elimination spare a variable. If it is gone already, a [`restore`](Self::restore) falls due.
    pub fn freeze(&mut self, var: Var) {
        self.extension.recall(var);
        self.extension.statuses[var.index()] = Status::Frozen;
    }

    pub fn is_eliminated(&self, var: Var) -> bool {
        self.extension.is_eliminated(var)
    }

    /// Call when the trail has become a model, before [`holds`](Self::holds).
    pub fn note_model(&mut self) {
        self.extension.model.take();
    }

    pub fn holds(&self, lit: Lit) -> bool {
        if !self.extension.is_eliminated(lit.var()) {
            return self.trail.is_true(lit);
        }
        self.extension.model.get_or_init(|| self.extension.extend(&self.trail))[lit.var().index()] == lit.is_positive()
    }

    pub fn is_restore_due(&self) -> bool {
        !self.extension.recalled.is_empty()
    }

    /// Puts back the clauses of the variables that were recalled. No decision may be on the trail.
    pub fn restore(&mut self) {
        let mut clause: Vec<Lit> = Vec::new();
        for lits in std::mem::take(&mut self.extension.clauses).iter() {
            if self.extension.is_eliminated(lits[0].var()) {
                self.extension.clauses.push(lits.iter().copied());
            } else {
                lits.clone_into(&mut clause);
                self.add_clause(&mut clause);
            }
        }
        self.extension.recalled.drain(..).for_each(|var| self.branching.note_unassigned(var));
    }

    /// They are all learnt. The clauses must not be watched.
    pub(super) fn forget_clauses_of_eliminated(&mut self) {
        let mut walk = self.arena.walk();
        while let Some(clause) = walk.next(&self.arena) {
            let is_eliminated = |lit: &Lit| self.extension.is_eliminated(lit.var());
            if self.arena.is_learnt(clause) && self.arena.lits(clause).iter().any(is_eliminated) {
                self.delete(clause);
            }
        }
    }
}
