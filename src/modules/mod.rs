//! Ready-made modules.

mod auxiliary;
mod branching;
mod circuit;
mod clauses;
mod conversions;
mod cuts;
mod decide_first;
mod fixpoint;
mod graph;
pub mod int;
mod integer;
mod linear;
#[cfg(feature = "rustsat")]
mod outside;
mod parity;
mod sink;
mod try_first;

pub(crate) use auxiliary::Auxiliaries;
pub use branching::Branching;
pub use circuit::{Circuit, Signal};
pub(crate) use circuit::{Encoder, Gates, threshold};
pub use clauses::Clauses;
pub use cuts::Cuts;
pub use decide_first::DecideFirst;
pub use fixpoint::{Recursion, Rules, UnfoundedSets};
pub(crate) use fixpoint::{Target, Term, Witness};
pub use graph::{Monotone, Subgraph};
pub use integer::{Integer, IntegerSum};
pub use linear::Linear;
#[cfg(feature = "rustsat")]
pub use outside::OutsideSolver;
pub use parity::Parity;
pub(crate) use sink::{Factors, Sink};
pub use try_first::TryFirst;
