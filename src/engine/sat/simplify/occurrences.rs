//! The original clauses by literal, for the techniques that must find all clauses of a variable.

use crate::engine::{
    sat::{ClauseRef, Core, pool::Pool},
    sat::{Lit, Var},
};

#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub clause: ClauseRef,
    /// Covers the [`signature`] of the clause.
    pub signature: u32,
}

/// One bit for each variable, so that most clauses that are no subset of another show it without being read.
pub(super) fn signature(lits: &[Lit]) -> u32 {
    lits.iter().fold(0, |bits, lit| bits | 1 << (lit.var().0.wrapping_mul(0x9e37_79b9) >> 27))
}

/// A core without watches. Its original clauses hold no assigned literal once [`settle`](Self::settle) has run.
pub(super) struct Occurrences<'a> {
    pub core: &'a mut Core,
    /// May still list deleted clauses, unlike `counts`.
    pub lists: Pool<Occurrence>,
    pub counts: Vec<u32>,
    /// By literal. All are false between steps.
    pub marks: Vec<bool>,
    /// Clauses that are new or shorter, and so may subsume others.
    pub changed: Vec<ClauseRef>,
    /// Variables that have lost an occurrence.
    pub touched: Vec<Var>,
    pub found: Vec<ClauseRef>,
    settled: usize,
}

impl<'a> Occurrences<'a> {
    pub fn connect(core: &'a mut Core) -> Self {
        core.unwatch_all();
        core.forget_clauses_of_eliminated();
        let mut counts: Vec<u32> = vec![0; 2 * core.var_count()];
        let mut walk = core.arena.walk();
        while let Some(clause) = walk.next(&core.arena) {
            if core.arena.lits(clause).iter().any(|&lit| core.trail.is_true(lit)) {
                core.delete(clause);
                continue;
            }
            // Propagation is complete, so two literals are left.
            core.shorten(clause, |trail, lit| !trail.is_false(lit));
            if !core.arena.is_learnt(clause) {
                core.arena.lits(clause).iter().for_each(|lit| counts[lit.index()] += 1);
            }
        }
        let mut lists = Pool::with_capacities(&counts, Occurrence { clause: ClauseRef::FIRST, signature: 0 });
        for clause in core.arena.clauses().filter(|&clause| !core.arena.is_learnt(clause)) {
            let lits = core.arena.lits(clause);
            let signature = signature(lits);
            lits.iter().for_each(|&lit| lists.push(lit, Occurrence { clause, signature }));
        }
        let (marks, settled) = (vec![false; counts.len()], core.trail.lits().len());
        Self { core, lists, counts, marks, changed: Vec::new(), touched: Vec::new(), found: Vec::new(), settled }
    }

    pub fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    pub fn mark(&mut self, clause: ClauseRef, value: bool) {
        self.core.arena.lits(clause).iter().for_each(|lit| self.marks[lit.index()] = value);
    }

    /// Replaces `clauses` by those that contain `lit`.
    pub fn collect(&mut self, lit: Lit, clauses: &mut Vec<ClauseRef>) {
        self.core.ticks += 1 + self.lists.of(lit).len() as u64;
        self.lists.retain(lit, |occurrence| !self.core.arena.is_deleted(occurrence.clause));
        clauses.clear();
        clauses.extend(self.lists.of(lit).iter().map(|occurrence| occurrence.clause));
    }

    pub fn add(&mut self, lits: &[Lit]) {
        if let &[unit] = lits {
            return self.core.add_fact(unit);
        }
        self.core.log_addition(lits);
        let clause = self.core.arena.push(lits, None);
        self.list(clause);
        self.changed.push(clause);
    }

    pub fn list(&mut self, clause: ClauseRef) {
        let lits = self.core.arena.lits(clause);
        let signature = signature(lits);
        for &lit in lits {
            self.lists.push(lit, Occurrence { clause, signature });
            self.counts[lit.index()] += 1;
        }
        self.core.ticks += lits.len() as u64;
    }

    pub fn remove(&mut self, clause: ClauseRef) {
        for lit in self.core.arena.lits(clause) {
            self.counts[lit.index()] -= 1;
            self.touched.push(lit.var());
        }
        self.core.delete(clause);
    }

    pub fn strengthen(&mut self, clause: ClauseRef, dropped: Lit) {
        if let &[first, second] = self.core.arena.lits(clause) {
            self.core.add_fact(if first == dropped { second } else { first });
            return self.remove(clause);
        }
        self.core.shorten(clause, |_, lit| lit != dropped);
        self.core.ticks += 1 + self.lists.of(dropped).len() as u64 / 8;
        self.lists.retain(dropped, |occurrence| occurrence.clause != clause);
        self.counts[dropped.index()] -= 1;
        self.touched.push(dropped.var());
        self.changed.push(clause);
    }

    /// Takes the new facts out of the clauses.
    pub fn settle(&mut self) {
        let mut clauses = std::mem::take(&mut self.found);
        while let Some(&fact) = self.core.trail.lits().get(self.settled) {
            self.settled += 1;
            self.collect(fact, &mut clauses);
            clauses.iter().for_each(|&clause| self.remove(clause));
            self.collect(!fact, &mut clauses);
            self.lists.clear(!fact);
            clauses.iter().for_each(|&clause| self.strengthen(clause, !fact));
        }
        self.found = clauses;
    }
}
