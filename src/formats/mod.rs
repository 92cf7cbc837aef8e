//! Readers of exchange formats, and the one input layer below them.

mod aba;
mod adf;
mod aspif;
mod compression;
mod counting;
mod dimacs;
mod encoding;
mod error;
mod export;
mod expression;
mod flatzinc;
mod foreign;
mod framework;
mod game;
mod names;
mod numbering;
mod opb;
mod prefix;
mod problem;
mod qcir;
mod rows;
mod scanner;
mod source;
mod wcnf;
mod xcnf;
#[cfg(feature = "bzip2-zstd")]
mod zstd;

pub use aba::Aba;
pub use adf::Adf;
pub(crate) use adf::AdfNode;
pub use aspif::Aspif;
pub(crate) use aspif::{Body, External, Statement};
pub use dimacs::Cnf;
pub(crate) use encoding::is_word_character;
pub use error::{ReadError, ReadErrorKind, Warning};
pub use export::{Export, ExportError};
pub use flatzinc::FlatZinc;
pub use framework::{Framework, FrameworkFormat};
pub use game::Game;
pub use opb::Opb;
pub use prefix::Quantifier;
pub use problem::{Problem, ProblemFormat};
pub use qcir::Qcir;
pub use source::{Loader, Source};
pub use wcnf::Wcnf;
pub use xcnf::Xcnf;
