//! Finite integers in the bounds representation, and constraints on them.

mod all_different;
mod bound;
mod hall;
mod order;
mod sum;
mod table;
mod variable;

pub(super) use bound::Bound;
pub use sum::IntegerSum;
pub use variable::Integer;
