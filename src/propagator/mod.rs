//! What a module is to the solver: the two traits, and the ways in which a propagator enters an engine.

mod acceptor;
mod context;
mod depth_first;
#[cfg(feature = "laws")]
mod dry_run;
mod explaining;
mod explanation;
mod index;
mod inequalities;
mod lowering;
mod rejecter;
mod shape;
mod shrink;
mod supervision;
mod support;
mod traits;
mod valuation;
mod wires;

pub use context::Context;
pub(crate) use depth_first::{DepthFirst, Visit};
pub use explaining::{ExplainingPropagator, Explanation};
pub(crate) use explanation::check_explanation;
pub(crate) use index::AtomIndex;
pub use lowering::{Lowering, Sense, Wire};
pub use shape::Shape;
pub(crate) use supervision::{abort, ambient_budget, supervise, take_step};
pub(crate) use traits::faulty;
pub use traits::{Incremental, Propagator};
#[cfg(feature = "laws")]
pub(crate) use {
    context::OUTSIDE_SCOPE,
    dry_run::{Claim, DryRun, dry_run},
};
