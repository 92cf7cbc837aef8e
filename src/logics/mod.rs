//! Solvers for particular logics. Each states a semantics as an expression or a theory, for the one generic solver.

pub mod argumentation;
pub mod dialectical;
mod error;
mod grounding;
pub mod program;
pub mod propositional;

pub use error::LogicError;
use grounding::{built_in, constant};
