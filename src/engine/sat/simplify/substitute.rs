//! Equivalent-literal substitution: one literal of each class takes the place of the others.
//!
//! The two clauses that tie a variable to that literal go to the [`Extension`](super::Extension), as if it had been
//! eliminated. A frozen variable keeps them.

use crate::engine::sat::{Core, Lists, Lit, Var, normalize};

impl Core {
    /// The original clauses and all binary ones, without the facts. No decision may be on the trail.
    pub fn clauses_for_gates(&self) -> Lists<Lit> {
        let mut clauses: Lists<Lit> = Lists::default();
        let mut add = |lits: &[Lit]| {
            if !lits.iter().any(|&lit| self.trail.is_true(lit)) {
                clauses.push(lits.iter().copied().filter(|&lit| !self.trail.is_false(lit)));
            }
        };
        self.arena.clauses().filter(|&clause| !self.arena.is_learnt(clause)).for_each(|one| add(self.arena.lits(one)));
        for lit in self.all_lits() {
            let binary = self.watches.of(lit).iter().filter(|watch| watch.clause.is_binary() && lit < watch.blocker);
            binary.for_each(|watch| add(&[lit, watch.blocker]));
        }
        clauses
    }

    /// Unit propagation must show that each literal equals its representative. No decision may be on the trail.
    pub fn substitute(&mut self, representative: impl Fn(Lit) -> Lit) {
        let names: Vec<Lit> = self.leaders(representative);
        let renamed: Vec<Lit> = self.all_lits().step_by(2).filter(|&lit| names[lit.index()] != lit).collect();
        self.note_equating(renamed.len());
        if renamed.is_empty() || self.is_refuted {
            return;
        }
        let ties = |lit: Lit| [[lit, !names[lit.index()]], [!lit, names[lit.index()]]];
        let mut lits: Vec<Lit> = Vec::new();
        self.unwatch_all();
        renamed.iter().flat_map(|&lit| ties(lit)).for_each(|tie| self.log_by_cases(&tie, &[]));
        let mut walk = self.arena.walk();
        while let Some(clause) = walk.next(&self.arena) {
            if self.arena.lits(clause).iter().any(|lit| names[lit.index()] != *lit) {
                lits.clear();
                lits.extend(self.arena.lits(clause).iter().map(|lit| names[lit.index()]));
                self.add_derived(&mut lits, self.arena.is_learnt(clause).then(|| self.arena.glue(clause)));
                self.arena.delete(clause);
            }
        }
        for lit in renamed {
            if self.extension.may_eliminate(lit.var()) && names[lit.index()].var() != Lit::TRUE.var() {
                self.extension.eliminate(lit.var());
                ties(lit).iter().for_each(|tie| self.extension.keep(tie[0], tie));
            } else {
                ties(lit).iter().for_each(|tie| self.add_derived(&mut tie.to_vec(), None));
            }
        }
        self.watch_all();
    }

    /// By literal: the one that stays for its class. That is a frozen one if there is any, since those stay anyway.
    fn leaders(&self, representative: impl Fn(Lit) -> Lit) -> Vec<Lit> {
        let mut leaders: Vec<Option<Lit>> = vec![None; 2 * self.var_count()];
        let all = (0..self.var_count() as u32).map(Var);
        for var in all.clone().filter(|&var| !self.extension.may_eliminate(var)).chain(all) {
            for lit in [var.is(true), var.is(false)] {
                leaders[representative(lit).index()].get_or_insert(lit);
            }
        }
        self.all_lits().filter_map(|lit| leaders[representative(lit).index()]).collect()
    }

    /// Adds a clause that follows by unit propagation, while there are no watches.
    fn add_derived(&mut self, lits: &mut Vec<Lit>, glue: Option<u32>) {
        if !normalize(lits) || lits.iter().any(|&lit| self.trail.is_true(lit)) {
            return;
        }
        lits.retain(|&lit| !self.trail.is_false(lit));
        match lits[..] {
            [] => self.is_refuted = true,
            [fact] => self.add_fact(fact),
            _ => {
                self.log_addition(lits);
                self.arena.push(lits, glue);
            }
        }
    }
}
