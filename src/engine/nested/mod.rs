//! The ways to decide a negated projection, "this block has no model", and the one place that chooses among them.
//!
//! All read the outer trail through *inputs*, the outer literals that occur in the block. An input that turns true
//! can only help the block to a model.

mod abstraction;
mod choose;
mod encoder;
mod expansion;
mod growth;
mod horn;
mod inner;
mod loosening;
mod maximality;
mod origin;
mod outline;
mod side_conditions;
mod strategy;
mod witness;

pub(super) use choose::{Compiled, Host, choose, choose_for_maximal, recognise_patterns};
pub(crate) use inner::Answer;
pub(super) use inner::{InnerSearch, Recipe};
pub(super) use origin::Origin;
pub(super) use outline::{Draft, Outline};
