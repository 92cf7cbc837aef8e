//! The ready-made modules against brute force.

mod fixpoints;
mod oracle;
