//! What a module is to the solver: the two traits, and the ways in which a propagator enters an engine.

mod acceptor;
mod bindings;
mod branching;
mod checkpoint;
mod context;
mod depth_first;
#[cfg(feature = "laws")]
mod dry_run;
mod explaining;
mod explanation;
mod index;
mod inequalities;
mod ladders;
mod leaf;
mod lowering;
mod reading;
mod rejecter;
mod replay;
mod shape;
mod shrink;
mod state;
mod supervision;
mod support;
mod trailed;
mod traits;
mod valuation;
mod variables;
mod wake;
mod watching;
mod wires;

pub use branching::Assignment;
pub(crate) use branching::{Heuristic, chooser};
pub(crate) use checkpoint::Checkpoint;
pub use context::Context;
pub(crate) use depth_first::{DepthFirst, Visit};
pub use explaining::{ExplainingPropagator, Explanation};
pub(crate) use explanation::check_explanation;
pub(crate) use index::AtomIndex;
pub(crate) use ladders::{Ladder, Ladders};
pub(crate) use leaf::{Options, Pattern};
pub(crate) use lowering::Whole;
pub use lowering::{Lowering, Sense, Wire};
pub(crate) use reading::{Ranges, Reading, Runner};
pub use shape::Shape;
pub(crate) use supervision::{abort, ambient_budget, supervise, take_step};
pub use trailed::{Trailed, TrailedVec, Undo};
pub(crate) use traits::faulty;
pub use traits::{Incremental, Propagator};
pub use wake::{Priority, Wake};
#[cfg(feature = "laws")]
pub(crate) use {
    context::OUTSIDE_SCOPE,
    dry_run::{Claim, DryRun, dry_run},
    lowering::check_replacement,
    valuation::{Asked, Question},
};
