//! Bounded variable elimination.
//!
//! The resolvents on a variable say just what its clauses say about the other variables. So they can take the place
//! of those clauses, if nothing else refers to the variable; it pays if they are not many more. A model gets its
//! value back from the [`Extension`](super::Extension).

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{Effort, Occurrences};
use crate::engine::sat::{ClauseRef, GateFinder, Lists, Lit, Var};

const MAX_OCCURRENCES: u64 = 200;
const MAX_RESOLVENT_LEN: u64 = 40;

#[derive(Default)]
struct Scratch {
    /// The clauses that contain the variable, and those that contain its negation.
    sides: [Vec<ClauseRef>; 2],
    resolvents: Lists<Lit>,
}

impl Occurrences<'_> {
    /// Tries the variables with the fewest resolvents first.
    pub fn eliminate_all(&mut self, growth: usize, effort: &mut Effort<'_>) {
        let mut scratch = Scratch::default();
        let mut is_queued = vec![false; self.core.var_count()];
        let mut queue: BinaryHeap<Reverse<(u32, Var)>> = BinaryHeap::new();
        self.touched = (0..self.core.var_count() as u32).map(Var).collect();
        while effort.is_left(self.core) {
            while let Some(var) = self.touched.pop() {
                if !is_queued[var.index()] && self.is_candidate(var) {
                    is_queued[var.index()] = true;
                    queue.push(Reverse((self.cost(var), var)));
                }
            }
            let Some(Reverse((cost, var))) = queue.pop() else { return };
            if self.cost(var) > cost {
                queue.push(Reverse((self.cost(var), var)));
                continue;
            }
            is_queued[var.index()] = false;
            if self.is_candidate(var) && self.resolve_all(var, growth, &mut scratch) {
                self.eliminate(var, &scratch);
                self.subsume_changed(effort);
            }
        }
    }

    fn is_candidate(&self, var: Var) -> bool {
        let (positive, negative) = (self.count(var.is(true)), self.count(var.is(false)));
        self.core.extension.may_eliminate(var)
            && !self.core.trail.is_assigned(var)
            && (positive.min(negative) == 0 || positive.max(negative) as u64 <= MAX_OCCURRENCES)
    }

    fn cost(&self, var: Var) -> u32 {
        self.counts[var.is(true).index()].saturating_mul(self.counts[var.is(false).index()])
    }

    /// Returns false if the resolvents are too many or too long.
    fn resolve_all(&mut self, var: Var, growth: usize, Scratch { sides, resolvents }: &mut Scratch) -> bool {
        let pivot = var.is(true);
        self.collect(pivot, &mut sides[0]);
        self.collect(!pivot, &mut sides[1]);
        let gate: Option<[usize; 2]> = self.find_gate(pivot, sides);
        let [positive, negative] = &*sides;
        let allowed = positive.len() + negative.len() + growth;
        resolvents.clear();
        positive.iter().enumerate().all(|(index, &clause)| {
            let partners = match gate {
                None => &negative[..],
                Some([with, against]) if index < with => &negative[against..],
                Some([_, against]) => &negative[..against],
            };
            self.mark(clause, true);
            self.marks[pivot.index()] = false;
            let fits = partners
                .iter()
                .all(|&partner| self.resolve(clause, partner, var, resolvents) && resolvents.len() <= allowed);
            self.mark(clause, false);
            fits
        })
    }

    /// Eliminating a gate is substituting its definition: only the resolvents of a defining clause with one of the
    /// rest are needed. Two defining clauses resolve to a tautology, and the resolvents among the rest follow.
    fn find_gate(&mut self, pivot: Lit, [with, against]: &mut [Vec<ClauseRef>; 2]) -> Option<[usize; 2]> {
        let arena = &self.core.arena;
        let mut finder = GateFinder { lits: |clause: ClauseRef| arena.lits(clause), marks: &mut self.marks };
        finder.conjunction(pivot, [with, against], 1).or_else(|| {
            self.core.ticks += (with.len() * against.len()).min(MAX_OCCURRENCES as usize) as u64 / 4;
            finder.if_then_else(pivot, [with, against])
        })
    }

    /// The literals of `clause` other than the pivot are marked. Returns false if the resolvent is too long.
    fn resolve(&mut self, clause: ClauseRef, partner: ClauseRef, var: Var, resolvents: &mut Lists<Lit>) -> bool {
        let (own, others) = (self.core.arena.lits(clause), self.core.arena.lits(partner));
        self.core.ticks += 1 + (own.len() + others.len()) as u64 / 8;
        if others.iter().any(|&lit| self.marks[(!lit).index()]) {
            return true;
        }
        let new = others.iter().filter(|lit| !self.marks[lit.index()]);
        resolvents.push(own.iter().chain(new).copied().filter(|lit| lit.var() != var));
        resolvents[resolvents.len() - 1].len() as u64 <= MAX_RESOLVENT_LEN
    }

    fn eliminate(&mut self, var: Var, Scratch { sides, resolvents }: &Scratch) {
        resolvents.iter().for_each(|resolvent| self.add(resolvent));
        self.core.extension.eliminate(var);
        for (side, value) in sides.iter().zip([true, false]) {
            for &clause in side {
                self.core.extension.keep(var.is(value), self.core.arena.lits(clause));
                self.remove(clause);
            }
        }
    }
}
