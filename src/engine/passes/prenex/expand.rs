//! Universal expansion: *for all u: E* becomes E for a false `u`, and E for a true `u` over copies of the existential
//! variables that may depend on `u`.
//!
//! What an expansion costs shows only after simplification. So it is tried, and taken back if its whole level would
//! be too large at that rate: only a level that vanishes saves two engines.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Effort, Matrix, Variable, matrix::ClauseId};
use crate::engine::ir::{Lit, Var};

/// Expansions may double the number of literals, and add this many more. Beyond that the search does better, as it
/// expands only the moves that turn out to matter.
const EXTRA_SIZE: usize = 2000;

impl Matrix {
    pub(super) fn expand(&mut self, effort: &mut Effort<'_>) {
        let max_size = 2 * self.size + EXTRA_SIZE;
        while !self.is_done(effort) && self.size < max_size {
            let universals = || self.used_vars().filter(|var| self.is_universal(var.is(true)));
            let Some(level) = universals().map(|var| self.level(var.is(true))).max() else { return };
            let innermost: Vec<Var> = universals().filter(|var| self.level(var.is(true)) == level).collect();
            let regions = Regions::inside(level, self);
            let Some(&var) = innermost.iter().min_by_key(|&&var| regions.cost(var, self)) else { return };
            effort.spend(6 * self.size + 4 * self.vars.len());
            let before = self.clone();
            self.expand_var(var, &regions);
            self.simplify(effort);
            let left = innermost.iter().filter(|&&var| self.uses(var) > 0).count();
            let growth = self.size as f64 / before.size as f64;
            let at_the_end = (0..left).fold(self.size as f64, |size, _| size * growth);
            if !self.is_false && at_the_end > max_size as f64 {
                *self = before;
                return;
            }
        }
    }

    fn expand_var(&mut self, var: Var, regions: &Regions) {
        let mut is_affected = vec![false; self.vars.len()];
        regions.around(var, self).into_iter().for_each(|region| is_affected[region as usize] = true);
        let is_copied = |&id: &ClauseId| regions.of(id, self).is_some_and(|region| is_affected[region as usize]);
        let ids: Vec<ClauseId> = self.ids().filter(is_copied).collect();
        let mut copies: FxHashMap<Var, Var> = FxHashMap::default();
        for id in ids {
            let mut clause = self.clause(id).to_vec();
            let own = clause.iter().position(|lit| lit.var() == var).map(|position| clause.remove(position));
            if own.is_some() {
                self.remove(id);
            }
            if own != Some(var.is(true)) {
                for lit in &mut clause {
                    let level = self.level(*lit);
                    if level > regions.level {
                        let copy = Variable { level, source: None, is_frozen: false, is_free: false };
                        *lit = copies.entry(lit.var()).or_insert_with(|| self.new_var(copy)).is(lit.is_positive());
                    }
                }
            }
            self.add(&mut clause);
        }
    }
}

/// The variables inside the innermost universal level, grouped by the clauses that connect them.
struct Regions {
    level: u32,
    /// By variable: the first variable of its region.
    labels: Vec<u32>,
    /// By label: the literals in the clauses of the region.
    sizes: Vec<usize>,
}

impl Regions {
    fn inside(level: u32, matrix: &Matrix) -> Self {
        let mut sets: UnionFind<u32> = UnionFind::new(matrix.vars.len());
        for id in matrix.ids() {
            let mut inner = matrix.clause(id).iter().filter(|&&lit| matrix.level(lit) > level).map(|lit| lit.var().0);
            if let Some(first) = inner.next() {
                inner.for_each(|other| _ = sets.union(first, other));
            }
        }
        let mut regions = Self { level, labels: sets.into_labeling(), sizes: vec![0; matrix.vars.len()] };
        for id in matrix.ids() {
            if let Some(region) = regions.of(id, matrix) {
                regions.sizes[region as usize] += matrix.clause(id).len();
            }
        }
        regions
    }

    fn of(&self, id: ClauseId, matrix: &Matrix) -> Option<u32> {
        let inner: &Lit = matrix.clause(id).iter().find(|&&lit| matrix.level(lit) > self.level)?;
        Some(self.labels[inner.var().index()])
    }

    fn around(&self, var: Var, matrix: &Matrix) -> Vec<u32> {
        let ids = matrix.with(var.is(true)).chain(matrix.with(var.is(false)));
        let mut regions: Vec<u32> = ids.filter_map(|id| self.of(id, matrix)).collect();
        regions.sort_unstable();
        regions.dedup();
        regions
    }

    /// The literals that an expansion adds. The clauses of the variable itself hold in one of the two halves.
    fn cost(&self, var: Var, matrix: &Matrix) -> usize {
        let own = matrix.with(var.is(true)).chain(matrix.with(var.is(false))).map(|id| matrix.clause(id).len());
        self.around(var, matrix).into_iter().map(|region| self.sizes[region as usize]).sum::<usize>()
            - own.sum::<usize>()
    }
}
