//! Circuits: formulas over atoms and modules, in which equal subformulas are one.

mod builder;
mod diagram;
mod encoder;
mod formula;
mod leaves;
mod text;

pub use builder::{Circuit, Signal};
pub(crate) use encoder::Encoder;
pub(crate) use leaves::{Gates, threshold};
