//! The intermediate representation: what a lowering writes, the passes rewrite and an engine is built from.

mod block;

pub(crate) use block::{Block, Gate, Part, Problem, Refutation};
