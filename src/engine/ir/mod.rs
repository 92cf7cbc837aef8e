//! The intermediate representation: what a lowering writes, the passes rewrite and an engine is built from.

mod block;
mod bound;
mod circuit;
mod converse;
mod horn;
mod renaming;
mod row;

pub(crate) use crate::stack::deeper;
pub(crate) use block::{Block, Gate, Leaf, Meaning, Problem, Refutation, RivalSource, Rivals};
pub(crate) use bound::Bound;
pub(crate) use circuit::{Circuit, Node};
pub(crate) use converse::converse;
pub(crate) use horn::HornRules;
pub(crate) use row::Row;

pub(crate) use super::sat::{Lists, Lit, Var, normalize};
