//! Finds a variable to split on, by propagating both values of the most active ones.

use super::{Engine, Lit, Var};

const CANDIDATES: usize = 50;

impl Engine {
    /// Orders variables by how much the search so far has had to do with them, the busiest first.
    pub fn sort_by_activity(&self, vars: &mut [Var]) {
        self.core.sort_by_activity(vars);
    }

    /// The one of `vars`, which must be frozen, that implies most on both sides under `cube`. `None` if propagation
    /// refutes the cube or leaves no variable open.
    pub fn best_split(&mut self, cube: &[Lit], vars: &[Var]) -> Option<Var> {
        self.backtrack(0);
        if self.core.is_refuted || !self.theories.rows.propagate_with_clauses(&mut self.core) {
            self.core.is_refuted = true;
            return None;
        }
        let best = cube.iter().all(|&lit| self.try_out(lit)).then(|| {
            let open = vars.iter().copied().filter(|&var| !self.core.trail.is_assigned(var));
            let candidates: Vec<Var> = open.take(CANDIDATES).collect();
            candidates
                .into_iter()
                .rev()
                .max_by_key(|var| self.implied_by(var.is(true)) * self.implied_by(var.is(false)))
        });
        self.undo_trials(0);
        best.flatten()
    }

    /// A literal that fails at once counts as implying nothing: splitting on it would waste a cube.
    fn implied_by(&mut self, lit: Lit) -> usize {
        let (level, before) = (self.core.trail.level(), self.core.trail.lits().len());
        let implied = if self.try_out(lit) { self.core.trail.lits().len() - before } else { 0 };
        self.undo_trials(level);
        implied
    }

    /// Decides a literal without telling the theories. Returns false if that fails.
    pub(super) fn try_out(&mut self, lit: Lit) -> bool {
        !self.core.trail.is_false(lit) && {
            self.core.trail.decide(lit);
            self.theories.rows.propagate_with_clauses(&mut self.core)
        }
    }

    pub(super) fn undo_trials(&mut self, level: u32) {
        self.core.backtrack(level);
        self.theories.rows.backtrack(self.core.trail.lits().len());
    }
}
