//! The ready-made modules against brute force.

mod circuits;
mod clauses;
mod fixpoints;
mod graphs;
mod integers;
mod oracle;
#[cfg(feature = "rustsat")]
mod outside;
