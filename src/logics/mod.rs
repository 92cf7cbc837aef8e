//! Solvers for particular logics. Each states a semantics as an expression or a theory, for the one generic solver.

pub mod argumentation;
mod constant;
pub mod dialectical;
mod error;
pub mod program;
pub mod propositional;

use constant::constant;
pub use error::LogicError;
