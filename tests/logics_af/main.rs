//! Argumentation: every route to every semantics, against the definitions by brute force.

mod assumptions;
#[cfg(feature = "cli")]
mod command;
mod definitions;
mod large;
mod routes;
