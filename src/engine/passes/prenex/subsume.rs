//! Subsumption and self-subsuming resolution. Both keep the clause set equivalent, whatever the prefix is.

use std::cmp::Reverse;

use super::{Effort, Matrix, matrix::ClauseId};
use crate::engine::ir::Lit;

/// A clause is not tried if even its rarest variable occurs more often than this. Units always are.
const MAX_USES: usize = 2000;

impl Matrix {
    /// Tries the clauses that are new or shorter against all others, and the old ones against those that are new.
    pub(super) fn subsume(&mut self, effort: &mut Effort<'_>) {
        if !self.in_new_clauses.is_empty() {
            effort.spend(self.size / 2);
            let may_subsume =
                |&id: &ClauseId| self.clause(id).iter().all(|lit| self.in_new_clauses.contains(lit.var()));
            let old: Vec<ClauseId> = self.ids().filter(may_subsume).collect();
            self.subsumers.extend(old);
            self.in_new_clauses.take();
        }
        let mut subsumers = std::mem::take(&mut self.subsumers);
        subsumers.sort_unstable_by_key(|&id| (Reverse(self.clause(id).len()), id));
        subsumers.dedup();
        self.subsumers = subsumers;
        self.subsume_backwards(effort);
    }

    pub(super) fn subsume_backwards(&mut self, effort: &mut Effort<'_>) {
        let mut candidates: Vec<ClauseId> = Vec::new();
        while !self.is_done(effort)
            && let Some(id) = self.subsumers.pop()
        {
            let Some(&rarest) = self.clause(id).iter().min_by_key(|lit| self.uses(lit.var())) else { continue };
            let len = self.clause(id).len();
            effort.spend(len);
            if len > 1 && self.uses(rarest.var()) > MAX_USES {
                continue;
            }
            self.set_marks(id, true);
            for lit in [rarest, !rarest] {
                self.collect_with(lit, &mut candidates);
                effort.spend(candidates.len());
                for &other in candidates.iter().rev() {
                    if other != id && self.may_cover(id, other) && !effort.is_spent() {
                        self.reduce_by_marked(other, len, effort);
                    }
                }
            }
            self.set_marks(id, false);
        }
    }

    /// The marked clause has `len` literals.
    fn reduce_by_marked(&mut self, id: ClauseId, len: usize, effort: &mut Effort<'_>) {
        let clause = self.clause(id);
        effort.spend(clause.len());
        let shared = clause.iter().filter(|lit| self.marks[lit.index()]).count();
        if shared == len {
            self.remove(id);
        } else if shared + 1 == len
            && let Some(&clashing) = clause.iter().find(|&&lit: &&Lit| self.marks[(!lit).index()])
        {
            self.strengthen(id, clashing, effort);
        }
    }
}
