//! Linear constraints, proof systems, optima and consequences, against brute force.

mod certificates;
#[path = "../common/certified.rs"]
mod certified;
mod constraints;
mod optima;
mod programs;
mod proofs;
mod random;
mod totalizers;
