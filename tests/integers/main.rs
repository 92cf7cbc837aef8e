//! Integers, their constraints and their optimisation, against arithmetic.

mod certificates;
#[path = "../common/certified.rs"]
mod certified;
mod constraints;
#[cfg(feature = "laws")]
mod laws;
mod nesting;
mod optima;
mod released;
mod sizes;
mod world;
