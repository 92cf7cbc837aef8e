//! FlatZinc from Rust, from the command and from MiniZinc.

mod cases;
#[cfg(feature = "cli")]
mod command;
mod constraints;
#[cfg(feature = "cli")]
mod minizinc;
mod reading;

use modsys::{
    Vocabulary,
    formats::{FlatZinc, ReadError, Source},
};

fn read(text: &str) -> Result<FlatZinc, ReadError> {
    FlatZinc::read(&Source::from_text("m.fzn", text), &mut Vocabulary::new())
}
