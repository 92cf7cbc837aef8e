//! Resolution: every constraint is read as a clause.

use super::{Analysis, Derivation, ProofSystem, Variable};

/// The default proof system. It learns the clause of the first unique implication point, as SAT solvers do.
#[derive(Clone, Copy, Debug, Default)]
pub struct Resolution;

impl ProofSystem for Resolution {
    fn combine(&mut self, conflict: &mut Derivation, reason: &mut Derivation, pivot: Variable) {
        for side in [&mut *conflict, &mut *reason] {
            side.weaken(|term| if term.is_false || term.variable == pivot { 0 } else { term.weight });
            side.divide(u64::MAX);
        }
        conflict.add(1, reason);
        conflict.saturate();
    }

    fn handle_conflict(&mut self, analysis: &mut Analysis<'_>) {
        analysis.leave_to_resolution();
    }
}
