//! Ready-made modules.

mod clauses;
mod conversions;
mod cuts;
mod fixpoint;
mod graph;
mod integer;
mod linear;
#[cfg(feature = "rustsat")]
mod outside;
mod try_first;

pub use clauses::Clauses;
pub use cuts::Cuts;
pub use fixpoint::{Recursion, Rules, UnfoundedSets};
pub use graph::{Monotone, Subgraph};
pub use integer::{Integer, IntegerSum};
pub use linear::Linear;
#[cfg(feature = "rustsat")]
pub use outside::OutsideSolver;
pub use try_first::TryFirst;
