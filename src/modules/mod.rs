//! Ready-made modules.

mod clauses;
mod fixpoint;

pub use clauses::Clauses;
pub use fixpoint::{Recursion, Rules, UnfoundedSets};
