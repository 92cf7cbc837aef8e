//! Errors that point into a theory or its facts.

use std::{fmt, ops::Range};

use crate::{
    Error, Limit,
    formats::{ReadError, ReadErrorKind, Source},
};

/// How many characters of a long line are shown on each side of the caret.
const CONTEXT: usize = 60;

/// A fault in a theory, in its facts, or in the way they were put together; or a grounding that was stopped.
///
/// It prints as the cause, the place with a caret under it, and a hint:
///
/// ```text
/// `arc` takes 2 arguments, but 3 are given
///  --> path.so:5:19
///   |
/// 5 | !X: path(X,X) => ~arc(X,X,X).
///   |                   ^^^
/// help: it is declared as `arc/2` on line 2
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TheoryError(Box<Report>);

/// The sort of a [`TheoryError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TheoryErrorKind {
    /// A file could not be fetched or unpacked.
    Io,
    /// The text breaks the rules of the language, or does not fit the relations and modules that it is given.
    Invalid,
    /// The input or its grounding is past a stated limit.
    TooLarge,
    /// Grounding reached one of its [`limits`](super::Grounding::limits). The theory may well be right.
    Stopped(Limit),
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Report {
    kind: TheoryErrorKind,
    cause: String,
    place: Option<Place>,
    help: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    file: String,
    line: usize,
    column: usize,
    excerpt: String,
    carets: String,
}

impl TheoryError {
    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Report { kind: TheoryErrorKind::Invalid, cause: cause.into(), place: None, help: None }))
    }

    /// An error about a range of bytes.
    pub(super) fn at(source: &Source, range: Range<usize>, cause: impl Into<String>) -> Self {
        let mut error = Self::new(cause);
        error.0.place = Some(Place::new(source, range));
        error
    }

    pub(super) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// For a theory that is known to be right, and so can only have been stopped or have outgrown a circuit.
    pub(crate) fn into_error(self) -> Error {
        match self.kind() {
            TheoryErrorKind::Stopped(limit) => Error::Stopped(limit),
            _ => Error::TooLarge { what: "atoms and gates in a ground theory", limit: 1 << 30 },
        }
    }

    pub(super) fn too_large(self) -> Self {
        self.of_kind(TheoryErrorKind::TooLarge)
    }

    pub(super) fn of_kind(mut self, kind: TheoryErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// The sort of fault.
    pub fn kind(&self) -> TheoryErrorKind {
        self.0.kind
    }

    /// What is wrong, in words.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// A way out, if one is known.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The name of the input, the line and the column, counting from 1, if the fault is at one place in a text.
    pub fn place(&self) -> Option<(&str, usize, usize)> {
        self.0.place.as_ref().map(|place| (place.file.as_str(), place.line, place.column))
    }
}

impl Place {
    fn new(source: &Source, range: Range<usize>) -> Self {
        let (before, after) = source.text().split_at(range.start);
        let line = 1 + before.matches('\n').count();
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let column = before.chars().count();
        let shown = before.chars().skip(column.saturating_sub(CONTEXT)).chain(after.chars().take(CONTEXT));
        let width = after[..range.len().min(after.len())].chars().count().clamp(1, CONTEXT);
        Self {
            file: source.name().to_owned(),
            line,
            column: column + 1,
            excerpt: shown.map(|letter| if letter.is_control() { ' ' } else { letter }).collect(),
            carets: " ".repeat(column.min(CONTEXT)) + &"^".repeat(width),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        if let Some(Place { file, line, column, excerpt, carets }) = &self.place {
            let margin = " ".repeat(line.to_string().len());
            write!(f, "\n{margin}--> {file}:{line}:{column}\n{margin} |\n{line} | {excerpt}\n{margin} | {carets}")?;
        }
        self.help.iter().try_for_each(|help| write!(f, "\nhelp: {help}"))
    }
}

impl From<ReadError> for TheoryError {
    fn from(error: ReadError) -> Self {
        Self::new(error.to_string()).of_kind(match error.kind() {
            ReadErrorKind::Io => TheoryErrorKind::Io,
            ReadErrorKind::TooLarge => TheoryErrorKind::TooLarge,
            ReadErrorKind::Malformed | ReadErrorKind::Unsupported => TheoryErrorKind::Invalid,
        })
    }
}

impl From<Error> for TheoryError {
    fn from(error: Error) -> Self {
        match error {
            Error::Stopped(limit) => {
                Self::new(format!("grounding stopped: {limit}")).of_kind(TheoryErrorKind::Stopped(limit))
            }
            Error::TooLarge { .. } => Self::new(error.to_string()).too_large(),
            _ => Self::new(error.to_string()),
        }
    }
}

/// The candidate whose name takes the fewest edits to become `name`. Ties go to the first in the alphabet.
pub(super) fn nearest<'a, T>(name: &str, candidates: impl Iterator<Item = (&'a str, T)>) -> Option<(&'a str, T)> {
    // Edit distance is quadratic, and the start of a name tells enough.
    let start = |name: &str| name.chars().take(64).collect::<String>();
    let name = start(name);
    candidates.min_by_key(|(candidate, _)| (strsim::osa_distance(&name, &start(candidate)), *candidate))
}
