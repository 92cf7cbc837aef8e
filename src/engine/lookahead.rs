//! Trial propagation, to find a variable to split on, and the decisions behind a model.

use super::{
    sat::{Lit, Var},
    search::Engine,
    theories::Theory,
};

const CANDIDATES: usize = 50;

impl Engine {
    /// Orders variables by how much the search so far has had to do with them, the busiest first.
    pub fn sort_by_activity(&self, vars: &mut [Var]) {
        self.core.sort_by_activity(vars);
    }

    /// The one of `vars`, which must be frozen, that implies most on both sides under `cube`. `None` if propagation
    /// refutes the cube or leaves no variable open.
    pub fn best_split(&mut self, cube: &[Lit], vars: &[Var]) -> Option<Var> {
        let best = self.begin_trials(cube).then(|| {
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

    /// After a model: its decisions, which become assumptions, if they are all of these sorted and frozen variables.
    pub fn adopt_decisions(&mut self, vars: &[Var]) -> Option<Vec<Lit>> {
        let trail = &self.core.trail;
        let decision = |level: u32| {
            trail.lits().get(trail.len_at(level)).copied().filter(|lit| vars.binary_search(&lit.var()).is_ok())
        };
        let levels = Some(self.core.assumed()..trail.level()).filter(|_| self.theories.integers.is_empty())?;
        let decisions: Vec<Lit> = levels.map(decision).collect::<Option<_>>()?;
        self.core.assumptions.extend(&decisions);
        Some(decisions)
    }

    /// After a model, of which `values` is a part: some of `values` that, with the assumptions, imply all of them.
    /// The variables of `values` must be frozen.
    pub fn choices_for(&mut self, values: &[Lit]) -> Vec<Lit> {
        self.backtrack(self.core.assumed());
        let start: u32 = self.core.trail.level();
        let mut choices: Vec<Lit> = Vec::new();
        // Restoring a frozen variable may have emptied the trail; every value is a choice then.
        let mut replayable: bool = start == self.core.assumed();
        for &lit in values {
            if replayable && self.core.trail.is_true(lit) {
                continue;
            }
            choices.push(lit);
            replayable = replayable && self.try_out(lit);
        }
        self.undo_trials(start);
        choices
    }

    /// A literal that fails at once counts as implying nothing: splitting on it would waste a cube.
    fn implied_by(&mut self, lit: Lit) -> usize {
        let (level, before) = (self.core.trail.level(), self.core.trail.lits().len());
        let implied = if self.try_out(lit) { self.core.trail.lits().len() - before } else { 0 };
        self.undo_trials(level);
        implied
    }

    /// Empties the trail, and tries out each of the literals. Returns false if that fails.
    pub(super) fn begin_trials(&mut self, lits: &[Lit]) -> bool {
        self.backtrack(0);
        self.core.is_refuted = self.core.is_refuted || !self.theories.linear.propagate_with_clauses(&mut self.core);
        !self.core.is_refuted && lits.iter().all(|&lit| self.try_out(lit))
    }

    /// Decides a literal without telling the theories. Returns false if that fails.
    pub(super) fn try_out(&mut self, lit: Lit) -> bool {
        !self.core.trail.is_false(lit) && {
            self.core.trail.decide(lit);
            self.theories.linear.propagate_with_clauses(&mut self.core)
        }
    }

    pub(super) fn undo_trials(&mut self, level: u32) {
        self.core.backtrack(level);
        self.theories.linear.backtrack(self.core.trail.lits().len());
    }
}
