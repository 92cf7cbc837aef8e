//! Linear constraints, proof systems, optima and consequences, against brute force.

mod constraints;
mod optima;
mod programs;
mod proofs;
mod random;
