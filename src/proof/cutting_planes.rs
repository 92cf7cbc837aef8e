//! Cutting planes with division, after "Divide and Conquer: Towards Faster Pseudo-Boolean Solving".
//!
//! A reason is divided so that its pivot weighs 1. Its slack is then at most 0, so any multiple of it can be added
//! to the conflict, which stays violated.

use super::{Analysis, Derivation, MAX_TOTAL, ProofSystem, Variable};

/// Learns linear inequalities, and so can count: some proofs are exponentially shorter than by [`Resolution`].
/// Each conflict costs more. An engine that holds only clauses works just as under resolution.
///
/// [`Resolution`]: super::Resolution
#[derive(Clone, Copy, Debug, Default)]
pub struct CuttingPlanes;

/// Divides without raising the slack: literals that are not false first lose what would be rounded up.
fn round(derivation: &mut Derivation, divisor: u64) {
    if divisor > 1 {
        derivation.weaken(|term| if term.is_false { 0 } else { term.weight % divisor });
        derivation.divide(divisor);
    }
}

impl ProofSystem for CuttingPlanes {
    fn combine(&mut self, conflict: &mut Derivation, reason: &mut Derivation, pivot: Variable) {
        round(reason, reason.weight(pivot));
        reason.saturate();
        let mut factor = conflict.weight(pivot);
        if conflict.size() + u128::from(factor) * reason.size() > MAX_TOTAL as u128 {
            round(conflict, std::mem::replace(&mut factor, 1));
        }
        conflict.add(factor, reason);
        conflict.saturate();
    }

    fn handle_conflict(&mut self, analysis: &mut Analysis<'_>) {
        if !analysis.has_inequalities() {
            return analysis.leave_to_resolution();
        }
        while let Some((conflict, reason, pivot)) = analysis.step_back() {
            self.combine(conflict, reason, pivot);
        }
        // Literals that are neither false nor implied only make the learnt row slower to propagate.
        let learnt = analysis.at_backjump();
        let slack = learnt.slack().max(0) as u64;
        learnt.weaken(|term| if term.is_false || term.weight > slack { 0 } else { term.weight });
        learnt.saturate();
    }
}
