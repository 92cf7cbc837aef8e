//! Everything that makes the command exit 1.

use std::io::{self, Write};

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
    #[error("stopped by the time limit or a signal before the output was complete")]
    Unfinished,
}

impl Failure {
    /// Prints it, and gives the exit code.
    pub fn report(self) -> u8 {
        // Whoever reads the output has seen enough.
        if matches!(&self, Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe) {
            return 0;
        }
        // There is nowhere left to report a failure of standard error.
        let _ = writeln!(io::stderr(), "error: {self}");
        1
    }

    /// Whether a limit or Ctrl-C ended the work, which is no error.
    pub fn is_stop(&self) -> bool {
        match self {
            Self::Theory(error) | Self::Logic(LogicError::Theory(error)) => {
                matches!(error.kind(), TheoryErrorKind::Stopped(_))
            }
            Self::Solver(error) | Self::Logic(LogicError::Module(error)) => matches!(error, modsys::Error::Stopped(_)),
            _ => false,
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
