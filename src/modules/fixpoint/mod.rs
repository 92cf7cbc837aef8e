//! Modules about rules: unfounded sets and least fixpoints.

mod definition;
mod recursion;
mod rules;
mod unfounded;
mod witness;

pub use recursion::Recursion;
pub use rules::Rules;
pub use unfounded::UnfoundedSets;
pub(crate) use witness::{Target, Term, Witness};
