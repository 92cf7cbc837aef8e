//! Modules about rules: unfounded sets and least fixpoints.

mod definition;
mod recursion;
mod rules;
mod unfounded;

pub use recursion::Recursion;
pub use rules::Rules;
pub use unfounded::UnfoundedSets;
