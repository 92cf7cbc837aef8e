//! Builds the ready-made modules as a user would have to: in another crate, on the public interface alone.
#![allow(dead_code, unused_imports, reason = "it is enough that they compile")]

use modsys::*;

#[path = "../src/modules"]
mod modules {
    pub mod branching;
    pub mod clauses;
    pub mod cuts;
    pub mod fixpoint;
    pub mod graph;
    pub mod integer;
    pub mod linear;
    #[cfg(feature = "rustsat")]
    pub mod outside;
    pub mod try_first;

    pub use modsys::modules::{Clauses, Linear, Recursion, Rules};
}

/// These define no propagator, but for the circuit, which is the public face of the engine's own.
const LEFT_OUT: [&str; 5] = ["auxiliary", "circuit", "conversions", "mod", "sink"];

#[test]
fn no_module_escapes() {
    for file in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/modules")).unwrap() {
        let name = file.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned();
        assert!(LEFT_OUT.contains(&&*name) || include_str!("door.rs").contains(&format!("pub mod {name};")), "{name}");
    }
}
