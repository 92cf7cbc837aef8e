//! The constraints that are no clauses.

pub(super) mod linear;
