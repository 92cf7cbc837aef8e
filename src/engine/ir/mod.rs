//! The intermediate representation: what a lowering writes, the passes rewrite and an engine is built from.

mod block;
mod circuit;

pub(crate) use block::{Block, Gate, Part, Problem, Refutation};
pub(crate) use circuit::{Circuit, Node};
