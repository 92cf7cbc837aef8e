//! Ready-made modules.

mod clauses;
mod cuts;
mod fixpoint;
mod linear;

pub use clauses::Clauses;
pub use cuts::Cuts;
pub use fixpoint::{Recursion, Rules, UnfoundedSets};
pub use linear::Linear;
