//! Integers: their bounds on a trail of their own, and the constraints that the engine has built in.
//!
//! A bound that changes takes an entry there, and no variable of the core. Conflict analysis sees only literals: a
//! reason's bounds are replaced by their causes until a literal says enough. A bound gets a literal once a clause, a
//! decision or an assumption mentions it, or once a module's reason has needed it.

mod cycles;
mod decide;
mod declaration;
mod difference;
mod explain;
mod propagate;
mod store;
mod sum;

pub(super) use cycles::Watch;
pub(in crate::engine) use declaration::Declaration;
pub(crate) use difference::Difference;
pub(super) use explain::Step;
pub(crate) use explain::{Goal, Past, Why};
pub(crate) use store::Integers;
pub(crate) use sum::{Sum, Term};

use crate::engine::sat::TheoryId;

/// The author of the literals that follow from bounds.
pub(super) const BOUNDS: TheoryId = TheoryId::MAX - 1;
pub(super) const NAME: &str = "integer bounds";
