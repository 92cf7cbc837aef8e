//! Builds the ready-made modules as a user would have to: in another crate, on the public interface alone.
#![allow(dead_code, unused_imports, reason = "it is enough that they compile")]

use modsys::*;

#[path = "../src/modules"]
mod modules {
    pub mod branching;
    pub mod clauses;
    pub mod cuts;
    pub mod decide_first;
    pub mod fixpoint;
    pub mod graph;
    pub mod int;
    pub mod linear;
    #[cfg(feature = "rustsat")]
    pub mod outside;
    pub mod parity;
    pub mod try_first;

    pub use modsys::modules::{Clauses, Integer, Linear, Recursion, Rules};
}

/// These define no propagator, but for two: the circuit is the public face of the engine's own, and `Integer` hands its
/// atoms over to an `Int`.
const LEFT_OUT: [&str; 6] = ["auxiliary", "circuit", "conversions", "integer", "mod", "sink"];

#[test]
fn no_module_escapes() {
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/modules")).unwrap() {
        let name = file.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned();
        assert!(
            LEFT_OUT.contains(&&*name) || include_str!("outside_crate.rs").contains(&format!("pub mod {name};")),
            "{name}"
        );
    }
}
