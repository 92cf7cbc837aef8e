//! Everything that makes the command exit 1.

use std::io;

use modsys::{formats::ReadError, logics::LogicError, theory::TheoryErrorKind};

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error(transparent)]
    Theory(#[from] modsys::theory::TheoryError),
    #[error(transparent)]
    Logic(#[from] LogicError),
    #[error(transparent)]
    Solver(#[from] modsys::Error),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl Failure {
    /// Whether a limit or Ctrl-C ended the work, which is no error.
    pub fn is_stop(&self) -> bool {
        match self {
            Self::Theory(error) | Self::Logic(LogicError::Theory(error)) => {
                matches!(error.kind(), TheoryErrorKind::Stopped(_))
            }
            other => matches!(other, Self::Solver(modsys::Error::Stopped(_))),
        }
    }
}

impl From<clap::Error> for Failure {
    /// Keeps clap's message and tip, on one line.
    fn from(error: clap::Error) -> Self {
        let text = error.to_string();
        let lines = text.lines().map(str::trim).take_while(|l| !l.starts_with("Usage:") && !l.starts_with("For more"));
        let message = lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
        Self::Usage(format!("{} (see --help)", message.trim_start_matches("error: ").replace(" tip:", ";")))
    }
}
