//! Bounded variable elimination: the clauses of an existential variable give way to their resolvents.
//!
//! That is sound if the variable's player loses nothing by choosing it last: either all its clauses of one sign, or
//! those of a gate that defines it, mention nothing that comes later.

use super::{Effort, Matrix, matrix::ClauseId};
use crate::engine::ir::{Lists, Lit, Var};

const MAX_PAIRS: usize = 4000;
/// A resolvent may be longer than this only if it takes the place of a parent that is as long.
const MAX_RESOLVENT: usize = 32;

impl Matrix {
    pub(super) fn eliminate(&mut self, effort: &mut Effort<'_>) {
        let mut vars = self.to_eliminate.take();
        vars.retain(|&var| !self.is_frozen(var.is(true)) && !self.is_universal(var.is(true)));
        vars.sort_by_cached_key(|&var| self.pairs(var));
        let mut sides: [Vec<ClauseId>; 2] = Default::default();
        let mut clause: Vec<Lit> = Vec::new();
        self.inline_names(&vars, effort);
        for var in vars {
            if self.is_done(effort) {
                return;
            }
            if self.uses(var) == 0 || self.pairs(var) > MAX_PAIRS {
                continue;
            }
            self.collect_with(var.is(true), &mut sides[0]);
            self.collect_with(var.is(false), &mut sides[1]);
            let Some(resolvents) = self.resolvents(var, &sides, effort) else { continue };
            sides.iter().flatten().for_each(|&id| self.remove(id));
            for resolvent in resolvents.iter() {
                resolvent.clone_into(&mut clause);
                effort.spend(4 * clause.len());
                self.add(&mut clause);
            }
            self.subsume_backwards(effort);
        }
    }

    /// Eliminates the variables that occur once in a long clause, and else only imply one literal. Rewriting the clause
    /// for each of them would take quadratic time.
    fn inline_names(&mut self, vars: &[Var], effort: &mut Effort<'_>) {
        let used_twice = vars.iter().filter(|&&var| self.pairs(var) == 1).flat_map(|var| [var.is(true), var.is(false)]);
        let mut long: Vec<ClauseId> =
            used_twice.flat_map(|lit| self.with(lit)).filter(|&id| self.clause(id).len() > MAX_RESOLVENT).collect();
        long.sort_unstable();
        long.dedup();
        for id in long {
            let (mut clause, changes): (Vec<Lit>, u64) = (self.clause(id).to_vec(), self.changes);
            effort.spend(8 * clause.len());
            for name in &mut clause {
                let is_name: bool = self.pairs(name.var()) == 1 && !self.is_frozen(*name) && !self.is_universal(*name);
                let binary: Option<ClauseId> = is_name.then(|| self.with(!*name).next()).flatten();
                if let Some(binary) = binary.filter(|&binary| self.depth(binary) <= self.level(*name))
                    && let [one, other] = *self.clause(binary)
                    && let implied = if one == !*name { other } else { one }
                    // The counts must stay right for the literals that are yet to come.
                    && self.clause(id).binary_search(&implied).is_err()
                    && self.clause(id).binary_search(&!implied).is_err()
                {
                    *name = implied;
                    self.remove(binary);
                }
            }
            if self.changes > changes {
                self.remove(id);
                self.add(&mut clause);
            }
        }
    }

    fn pairs(&self, var: Var) -> usize {
        self.count(var.is(true)).saturating_mul(self.count(var.is(false)))
    }

    /// `None` if the variable must stay.
    fn resolvents(&mut self, var: Var, sides: &[Vec<ClauseId>; 2], effort: &mut Effort<'_>) -> Option<Lists<Lit>> {
        let (lit, [positive, negative]) = (var.is(true), sides);
        effort.spend(positive.len() + negative.len());
        let has_long = |side: &[ClauseId]| side.iter().any(|&id| self.clause(id).len() > MAX_RESOLVENT);
        if negative.len() > 1 && has_long(positive) || positive.len() > 1 && has_long(negative) {
            return None;
        }
        effort.spend(sides.iter().flatten().map(|&id| self.clause(id).len()).sum());
        let gate = self.and_gate(lit, positive, negative).or_else(|| self.and_gate(!lit, negative, positive));
        let is_early = |side: &Vec<ClauseId>| side.iter().all(|&id| self.depth(id) <= self.level(lit));
        if gate.is_none() && !sides.iter().any(is_early) {
            return None;
        }
        let mut resolvents: Lists<Lit> = Lists::default();
        for &first in positive {
            // Resolvents within a gate are tautologies, and those outside it follow from the others.
            let is_needed = |second: &&ClauseId| {
                gate.as_ref()
                    .is_none_or(|gate| gate.binary_search(&first).is_ok() != gate.binary_search(second).is_ok())
            };
            self.set_marks(first, true);
            let is_bounded = negative.iter().filter(is_needed).all(|&second| {
                let (first, second) = (self.clause(first), self.clause(second));
                effort.spend(second.len());
                if second.iter().any(|&other| other != !lit && self.marks[(!other).index()]) {
                    return true;
                }
                let new = second.iter().filter(|other| !self.marks[other.index()]);
                resolvents.push(first.iter().chain(new).copied().filter(|other| other.var() != var));
                effort.spend(first.len());
                resolvents.len() <= positive.len() + negative.len()
                    && resolvents[resolvents.len() - 1].len() <= MAX_RESOLVENT.max(first.len()).max(second.len())
            });
            self.set_marks(first, false);
            if !is_bounded {
                return None;
            }
        }
        Some(resolvents)
    }

    /// Clauses, in order, which say that `output` is a conjunction of literals that come no later.
    fn and_gate(&mut self, output: Lit, with: &[ClauseId], against: &[ClauseId]) -> Option<Vec<ClauseId>> {
        let implied = |&id: &ClauseId| match *self.clause(id) {
            [a, b] => Some((if a == !output { b } else { a }, id)),
            _ => None,
        };
        let mut inputs: Vec<(Lit, ClauseId)> = against.iter().filter_map(implied).collect();
        inputs.retain(|&(input, _)| self.level(input) <= self.level(output));
        inputs.iter().for_each(|&(input, _)| self.marks[(!input).index()] = true);
        let is_converse = |&id: &ClauseId| self.clause(id).iter().all(|&lit| lit == output || self.marks[lit.index()]);
        let converse = with.iter().copied().find(is_converse);
        inputs.iter().for_each(|&(input, _)| self.marks[(!input).index()] = false);
        let converse = converse?;
        inputs.retain(|&(input, _)| self.clause(converse).binary_search(&!input).is_ok());
        let mut gate: Vec<ClauseId> = inputs.into_iter().map(|(_, id)| id).chain([converse]).collect();
        gate.sort_unstable();
        Some(gate)
    }
}
