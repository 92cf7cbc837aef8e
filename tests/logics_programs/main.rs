//! Logic programs against the definitions of their semantics, and against the theories that state them.

#[cfg(feature = "cli")]
mod command;
mod examples;
#[cfg(feature = "cli")]
#[path = "../common/command.rs"]
#[allow(dead_code)]
mod process;
mod random;
mod spec;

use modsys::{formats::Source, logics::program::Program};

fn read(aspif: &str) -> Program {
    Program::read(&Source::from_text("test.aspif", aspif)).unwrap()
}
