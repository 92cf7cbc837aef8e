//! Second-order theories.

mod error;
mod facts;
mod lexer;

pub use error::TheoryError;
pub use facts::Facts;
