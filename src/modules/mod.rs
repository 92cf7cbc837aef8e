//! Ready-made modules.

mod clauses;

pub use clauses::Clauses;
