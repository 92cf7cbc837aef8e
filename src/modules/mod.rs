//! Ready-made modules.

mod clauses;
mod fixpoint;
mod linear;

pub use clauses::Clauses;
pub use fixpoint::{Recursion, Rules, UnfoundedSets};
pub use linear::Linear;
