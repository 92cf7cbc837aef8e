//! `Integer`: plain atoms for the bounds of a number, and constraints that have a meaning on any values of those.
//!
//! Where its `domain` is a factor, a large one is lowered as its twin, an [`Int`](crate::Int), and so are these
//! constraints.

mod all_different;
mod bound;
mod domain;
mod hall;
mod order;
mod sum;
mod table;
mod variable;

use bound::Bound;
pub use sum::IntegerSum;
pub use variable::Integer;
