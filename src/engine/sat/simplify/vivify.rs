//! Vivification: shortening a clause by assuming, one by one, that its literals are false.
//!
//! If the other clauses then conflict, or make one of its literals true, the assumptions that were needed for that
//! form a clause of their own, which is part of the old one. Clauses are tried with their most frequent literals
//! first, and in the order of those, so that neighbours share most of their assumptions. If all are needed, the last
//! literal can still go if its truth leads to a conflict too.

use std::cmp::Reverse;

use super::Effort;
use crate::engine::{
    sat::{ClauseRef, Core, KEPT_WHILE_USED, Mark, Reason},
    sat::{Lists, Lit},
};

/// A guess at the least that a candidate costs, so that no more are sorted than can be tried.
const TICKS_PER_CANDIDATE: u64 = 50;

impl Core {
    /// Works on the learnt clauses or on the original ones.
    pub(super) fn vivify(&mut self, learnt: bool, effort: &mut Effort<'_>) {
        let clauses =
            self.vivification_candidates(learnt, effort.until.saturating_sub(self.ticks) / TICKS_PER_CANDIDATE);
        let mut counts: Vec<u32> = vec![0; 2 * self.var_count()];
        clauses.iter().flat_map(|&clause| self.arena.lits(clause)).for_each(|lit| counts[lit.index()] += 1);
        let key = |&lit: &Lit| (Reverse(counts[lit.index()]), lit);
        let mut sorted: Lists<Lit> = Lists::default();
        let mut lits: Vec<Lit> = Vec::new();
        for &clause in &clauses {
            self.arena.lits(clause).clone_into(&mut lits);
            lits.sort_unstable_by_key(key);
            sorted.push(lits.iter().copied());
        }
        let mut order: Vec<usize> = (0..clauses.len()).collect();
        order.sort_unstable_by(|&a, &b| sorted[a].iter().map(key).cmp(sorted[b].iter().map(key)));
        for index in order {
            if !effort.is_left(self) {
                break;
            }
            sorted[index].clone_into(&mut lits);
            self.vivify_clause(clauses[index], &mut lits);
        }
        self.undo_probes(0);
    }

    /// The best of the clauses that have not been tried. Once few are left, all get another turn.
    fn vivification_candidates(&mut self, learnt: bool, wanted: u64) -> Vec<ClauseRef> {
        let arena = &mut self.arena;
        let is_eligible =
            |&clause: &ClauseRef| arena.is_learnt(clause) == learnt && arena.glue(clause) <= KEPT_WHILE_USED;
        let (tried, mut fresh): (Vec<ClauseRef>, Vec<ClauseRef>) =
            arena.clauses().filter(is_eligible).partition(|&clause| arena.is_vivified(clause));
        if fresh.len() <= tried.len() / 16 {
            tried.iter().for_each(|&clause| arena.set_vivified(clause, false));
            fresh.extend(tried);
        }
        fresh.sort_by_key(|&clause| arena.glue(clause));
        fresh.truncate(wanted as usize);
        fresh
    }

    fn vivify_clause(&mut self, clause: ClauseRef, lits: &mut Vec<Lit>) {
        self.arena.set_vivified(clause, true);
        self.ticks += 1;
        if lits.iter().any(|&lit| self.trail.is_true(lit) && self.trail.level_of(lit) == 0) {
            return self.detach(clause);
        }
        if let Some(&implied) = lits.iter().find(|&&lit| self.is_reason_of(clause, lit)) {
            self.undo_probes(self.trail.level_of(implied) - 1);
        }
        let len = lits.len();
        let implied = self.falsify(clause, lits);
        let last: Option<ClauseRef> = match implied.map(|lit| self.trail.reason(lit)) {
            Some(Reason::Clause(reason)) => Some(reason),
            Some(_) => None,
            None => self.conflict.clause,
        };
        let is_known: bool = self.collect_assumptions(implied, lits) && last != Some(clause);
        let glue = self.arena.is_learnt(clause).then(|| self.arena.glue(clause));
        if let Some(glue) = glue.filter(|_| is_known) {
            // Another clause is part of this one, and takes over its rank.
            if let Some(part) = last.filter(|&part| self.arena.is_learnt(part)) {
                self.arena.set_glue(part, self.arena.glue(part).min(glue));
                self.arena.set_idle(part, self.arena.idle(part).min(self.arena.idle(clause)));
            }
            return self.detach(clause);
        }
        if lits.len() == len && implied.is_none() && self.is_refuted_in_turn(clause, lits[0]) {
            lits.remove(0);
        }
        if lits.len() < len {
            self.replace(clause, lits, glue.map(|glue| glue.min(lits.len() as u32 - 1)));
        } else if implied.is_some() && glue.is_some_and(|glue| glue > 2) {
            // The other clauses propagate what this one would.
            self.detach(clause);
        }
    }

    /// Assumes that the literals are false, until one is true, which is returned, or until there is a conflict. If
    /// nothing else conflicts, the clause itself does.
    fn falsify(&mut self, clause: ClauseRef, lits: &[Lit]) -> Option<Lit> {
        let mut level = 0;
        for &lit in lits {
            if self.trail.is_assigned(lit.var()) && self.trail.level_of(lit) <= level {
                if self.trail.is_true(lit) {
                    return Some(lit);
                }
                continue;
            }
            level += 1;
            if self.trail.lits().get(self.trail.len_at(level - 1)) == Some(&!lit) {
                continue;
            }
            self.undo_probes(level - 1);
            self.trail.decide(!lit);
            if !self.propagate_without(clause) {
                return None;
            }
        }
        self.conflict.set(lits, Some(clause), None);
        None
    }

    /// Whether a literal that was assumed false leads to a conflict if it is true, under the assumptions before it.
    fn is_refuted_in_turn(&mut self, clause: ClauseRef, lit: Lit) -> bool {
        let level: u32 = self.trail.level_of(lit) - 1;
        self.undo_probes(level);
        self.trail.decide(lit);
        let is_refuted: bool = !self.propagate_without(clause);
        self.undo_probes(level);
        is_refuted
    }

    /// Replaces `lits` by the clause that `implied`, or else the conflict, proves. Its latest literals come first.
    /// Returns true if that took no resolution: it is then the reason of `implied`, or the conflict.
    fn collect_assumptions(&mut self, implied: Option<Lit>, lits: &mut Vec<Lit>) -> bool {
        let mut open = std::mem::take(&mut self.conflict.lits);
        lits.clear();
        if let Some(implied) = implied {
            lits.push(implied);
            open.clear();
            self.for_each_antecedent(implied, |lit| open.push(lit));
        }
        while let Some(false_lit) = open.pop() {
            if self.trail.level_of(false_lit) > 0 && self.analysis.mark_new(false_lit.var(), Mark::Seen) {
                self.ticks += 1;
                if self.trail.reason(false_lit) == Reason::Decision {
                    lits.push(false_lit);
                }
                self.for_each_antecedent(!false_lit, |lit| open.push(lit));
            }
        }
        let is_unresolved: bool = self.analysis.marked.len() + usize::from(implied.is_some()) == lits.len();
        self.analysis.clear();
        self.conflict.lits = open;
        lits.sort_unstable_by_key(|&lit| Reverse(self.trail.level_of(lit)));
        if implied.is_none() {
            // A conflict leaves its level half propagated.
            self.undo_probes(self.trail.level().saturating_sub(1));
        }
        is_unresolved
    }

    fn replace(&mut self, clause: ClauseRef, lits: &[Lit], glue: Option<u32>) {
        self.undo_probes(lits.get(1).map_or(0, |&second| self.trail.level_of(second) - 1));
        if let &[unit] = lits {
            self.add_fact(unit);
            self.detach(clause);
            self.is_refuted |= !self.propagate();
            return;
        }
        if let (Some(vivified), Some(glue)) = (&mut self.vivified, glue) {
            vivified.push((lits.to_vec(), glue));
        }
        if let Reason::Clause(shorter) = self.attach(lits, glue) {
            self.arena.set_vivified(shorter, true);
        }
        self.detach(clause);
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::engine::sat::{Budget, Schedule, Var};

    const VARS: u32 = 9;

    fn core_of(clauses: &[Vec<Lit>]) -> Core {
        let mut core = Core::new(0, Schedule::Shipped);
        (0..VARS).for_each(|_| _ = core.new_var());
        clauses.iter().for_each(|clause| core.add_clause(&mut clause.clone()));
        core.is_refuted |= !core.propagate();
        core
    }

    fn vivify(core: &mut Core, learnt: bool) {
        core.vivify(learnt, &mut Effort { until: 1 << 30, budget: &mut Budget::unlimited() });
    }

    fn clause(numbers: &[i32]) -> Vec<Lit> {
        numbers.iter().map(|number| Var(number.unsigned_abs()).is(*number > 0)).collect()
    }

    fn models(clauses: &[Vec<Lit>]) -> Vec<u32> {
        let is_true = |row: u32, lit: &Lit| (row << 1 >> lit.var().0 & 1 == 1) == lit.is_positive();
        (0..1 << VARS).filter(|&row| clauses.iter().all(|lits| lits.iter().any(|lit| is_true(row, lit)))).collect()
    }

    #[test]
    fn the_original_clauses_keep_their_models_whatever_was_learnt() {
        for seed in 0..300 {
            let rng = &mut Rng::with_seed(seed);
            let random = |rng: &mut Rng| {
                let mut lits: Vec<Lit> = (1..=VARS).map(|var| Var(var).is(rng.bool())).collect();
                rng.shuffle(&mut lits);
                lits[..rng.usize(2..=5)].to_vec()
            };
            let mut clauses: Vec<Vec<Lit>> = (0..rng.usize(15..40)).map(|_| random(rng)).collect();
            let (mut core, expected) = (core_of(&clauses), models(&clauses));
            for lits in (0..30).map(|_| random(rng)) {
                let allowed = models(std::slice::from_ref(&lits));
                let follows = expected.iter().all(|row| allowed.binary_search(row).is_ok());
                if follows && lits.iter().all(|lit| !core.trail.is_assigned(lit.var())) {
                    core.attach(&lits, Some(2));
                }
            }
            [true, false, true].into_iter().for_each(|learnt| vivify(&mut core, learnt));
            clauses = core.trail.lits()[1..].iter().map(|&fact| vec![fact]).collect();
            clauses.extend(core.is_refuted.then(Vec::new));
            core.for_each_original_clause(|lits| clauses.push(lits.to_vec()));
            assert_eq!(models(&clauses), expected, "seed {seed}");
        }
    }

    #[test]
    fn a_subsumed_clause_goes_and_leaves_no_copy() {
        let mut core = core_of(&[clause(&[1, 2, 3])]);
        core.attach(&clause(&[1, 2, 3, 4]), Some(2));
        vivify(&mut core, true);
        assert_eq!(core.arena.clauses().count(), 1);
    }

    #[test]
    fn a_last_literal_goes_if_it_cannot_be_true_either() {
        let mut core = core_of(&[clause(&[1, -4, 5]), clause(&[2, -4, -5])]);
        core.attach(&clause(&[1, 2, 3, 4]), Some(2));
        vivify(&mut core, true);
        let learnt = core.arena.clauses().filter(|&stored| core.arena.is_learnt(stored));
        assert_eq!(Vec::from_iter(learnt.map(|stored| core.arena.lits(stored))), [clause(&[3, 2, 1])]);
    }
}
