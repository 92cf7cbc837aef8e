//! Modules about a graph whose edges the solver chooses.

mod acyclicity;
mod closure;
mod monotone;
mod reachability;
mod subgraph;

pub use monotone::Monotone;
pub use subgraph::Subgraph;
