//! Readers of exchange formats, and the one input layer below them.

mod compression;
mod encoding;
mod error;
mod source;

pub use error::{ReadError, ReadErrorKind, Warning};
pub use source::{Loader, Source};
