//! Solvers for particular logics. Each states a semantics as an expression or a theory, for the one generic solver.

pub mod argumentation;
mod error;
pub mod program;
pub mod propositional;

pub use error::LogicError;
