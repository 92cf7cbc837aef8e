//! The readers, through the public API.

mod games;
mod input;
mod quirks;

use modsys::formats::Source;

fn source(text: &str) -> Source {
    Source::from_text("test", text)
}
