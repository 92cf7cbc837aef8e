//! Proof systems: what the conflict-driven solver learns from a conflict.
//!
//! A [`ProofSystem`] is the pair of functions `F` and `HandleConflict` of *Propagators and Solvers for the Algebra of
//! Modular Systems* (Proposition 4.14 and Definition 4.12). It works on [`Derivation`]s, whose rules are all sound,
//! so a faulty proof system can end a search with an error but cannot change an answer.
//!
//! ```
//! use modsys::{ConflictDriven, Vocabulary, modules::Linear, proof::CuttingPlanes};
//! // Resolution needs exponentially many steps to see that 21 pigeons do not fit in 20 holes.
//! let sits: Vec<_> = Vocabulary::new().numbered("sits", 21 * 20)?.atoms().collect();
//! let mut rules = Linear::new();
//! sits.chunks(20).for_each(|pigeon| _ = rules.add_at_least(pigeon, 1));
//! (0..20).for_each(|hole| _ = rules.add_at_most(sits[hole..].iter().step_by(20), 1));
//! let mut search = ConflictDriven::new().proof_system(CuttingPlanes).start(&rules.into())?;
//! assert_eq!(search.solve()?, None);
//! # Ok::<(), modsys::Error>(())
//! ```

mod analysis;
pub(crate) mod clausal;
mod cutting_planes;
mod derivation;
mod journal;
mod prover;
mod resolution;
pub(crate) mod step;

pub use analysis::Analysis;
pub(crate) use analysis::Antecedents;
pub use cutting_planes::CuttingPlanes;
pub(crate) use derivation::{Assignment, MAX_TOTAL};
pub use derivation::{Derivation, Term, Variable};
pub(crate) use journal::{Journal, normalized};
pub(crate) use prover::{Learnt, Prover};
pub use resolution::Resolution;

/// How a conflict and the reasons behind it are combined into a new constraint.
///
/// Each engine, nested ones included, works with its own clone. So does each thread.
pub trait ProofSystem: Clone + Send + Sync + 'static {
    /// The paper's `F`. The trail violates `conflict`, in which `pivot` is the last literal to turn false, and
    /// `reason` implied that value. Change `conflict` so that the trail before the pivot violates it.
    fn combine(&mut self, conflict: &mut Derivation, reason: &mut Derivation, pivot: Variable);

    /// The paper's `HandleConflict`. It must leave a derivation that implies a literal on an earlier decision level,
    /// which the solver learns and jumps back to. By default, it combines until that is so.
    fn handle_conflict(&mut self, analysis: &mut Analysis<'_>) {
        while let Some((conflict, reason, pivot)) = analysis.step_back() {
            self.combine(conflict, reason, pivot);
        }
    }
}
