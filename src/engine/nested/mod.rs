//! Theories for "this block has no model": an inner engine, or a least model where the block is Horn.
//!
//! Both read the outer trail through *inputs*, the outer literals that occur in the block. An input that turns true
//! can only help the block to a model.

mod circuit;
mod converse;
mod expansion;
mod horn;
mod inner;
mod least_model;
mod outline;
mod renaming;
mod rules;
mod selectors;
mod witness;

pub(super) use converse::converse;
pub(super) use horn::Horn;
pub(super) use inner::Nested;
pub(super) use outline::{Outline, Refuted};
pub(super) use rules::HornRules;
pub(super) use selectors::add_selectors;

/// The key under which a theory subscribes to its guard. Inputs use their index.
const GUARD: u32 = u32::MAX;
