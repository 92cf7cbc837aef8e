//! Literals on a cycle of binary clauses are equal, so the outermost can stand for them all.

use super::{Effort, Matrix, matrix::ClauseId};
use crate::engine::sat::{Lists, Lit, cyclic_components};

impl Matrix {
    pub(super) fn substitute_equivalences(&mut self, effort: &mut Effort<'_>) {
        if self.is_done(effort) || !std::mem::take(&mut self.has_new_binaries) {
            return;
        }
        effort.spend(self.size + 4 * self.vars.len());
        let binaries = self.ids().filter_map(|id| <[Lit; 2]>::try_from(self.clause(id)).ok());
        let implications: Vec<(u32, u32)> = binaries.flat_map(|[a, b]| [((!a).0, b.0), ((!b).0, a.0)]).collect();
        for cycle in cyclic_components(&Lists::grouped(2 * self.vars.len(), implications)).iter() {
            let mut equal: Vec<Lit> = cycle.iter().copied().map(Lit).collect();
            equal.sort_unstable_by_key(|&lit| (self.level(lit), !self.is_frozen(lit), lit));
            // No choice can be made to follow its own negation, or a universal one that comes no earlier.
            if equal.windows(2).any(|pair| pair[0] == !pair[1] || self.is_universal(pair[1])) {
                self.is_false = true;
                return;
            }
            // The cycle of the negations says the same.
            if equal[0].is_positive() {
                equal[1..].iter().for_each(|&lit| self.substitute(lit, equal[0], effort));
            }
        }
    }

    fn substitute(&mut self, old: Lit, new: Lit, effort: &mut Effort<'_>) {
        if self.is_frozen(old) {
            return;
        }
        let mut ids: Vec<ClauseId> = Vec::new();
        for (old, new) in [(old, new), (!old, !new)] {
            self.collect_with(old, &mut ids);
            for &id in &ids {
                let mut clause: Vec<Lit> =
                    self.clause(id).iter().map(|&lit| if lit == old { new } else { lit }).collect();
                effort.spend(4 * clause.len());
                self.remove(id);
                self.add(&mut clause);
            }
        }
    }
}
