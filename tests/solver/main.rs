//! The algebra and the conflict-driven solver, against the set semantics.

#[path = "../common/mod.rs"]
mod common;
mod expressions;
