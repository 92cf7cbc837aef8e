//! The front ends for particular logics.

mod argumentation;
mod dialectical;
mod program;
mod propositional;

use std::error::Error as StdError;

use modsys::{Error, formats::ReadError, logics::LogicError, theory::TheoryError};

pin! {
    LogicError where [Clone + StdError + From<Error> + From<ReadError> + From<TheoryError> + Eq + Send + Sync] {}
}

variants! { LogicError:
    LogicError::Input(error) => [error: ReadError],
    LogicError::Theory(error) => [error: TheoryError],
    LogicError::Module(error) => [error: Error],
    LogicError::UnknownInput { input, known, .. } => [input: String, known: String],
    LogicError::Outputs { expected, .. } => [expected: String],
    LogicError::Objective,
    LogicError::UnknownAtom { atom, .. } => [atom: String],
    LogicError::MinimizedAndFixed { atom, .. } => [atom: String],
}

implements!(LogicError: From<Error> + From<ReadError> + From<TheoryError>);
