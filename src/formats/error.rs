//! What a reader says about bad or doubtful input.

use std::fmt;

/// Input that could not be read. Prints as `file:line: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(Box<Fault>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Fault {
    kind: ReadErrorKind,
    file: String,
    line: Option<usize>,
    cause: String,
}

/// The sort of a [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The bytes could not be fetched or unpacked.
    Io,
    /// The text breaks the rules of its format or encoding.
    Malformed,
    /// The input uses a feature that this library lacks.
    Unsupported,
    /// The input is past a stated limit.
    TooLarge,
}

/// Input that was read as written, but may not be what its author meant. Prints as `file:line: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    file: String,
    line: usize,
    message: String,
}

impl ReadError {
    pub(crate) fn new(kind: ReadErrorKind, file: &str, line: Option<usize>, cause: impl Into<String>) -> Self {
        Self(Box::new(Fault { kind, file: file.to_owned(), line, cause: cause.into() }))
    }

    /// The sort of fault.
    pub fn kind(&self) -> ReadErrorKind {
        self.0.kind
    }

    /// The name of the input.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, counting from 1, unless the fault is in the input as a whole.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What is wrong, in words.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl Warning {
    pub(crate) fn new(file: &str, line: usize, message: impl Into<String>) -> Self {
        Self { file: file.to_owned(), line, message: message.into() }
    }

    /// The name of the input.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line, counting from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// What is doubtful, in words.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file, self.cause),
            None => write!(f, "{}: {}", self.file, self.cause),
        }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.message)
    }
}
