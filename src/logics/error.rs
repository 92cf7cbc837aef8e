//! What can go wrong when a semantics meets its input.

use crate::{
    Error,
    formats::ReadError,
    theory::{Ground, Theory, TheoryError},
};

/// A theory, a relation or a name that does not fit the logic that it is used with.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LogicError {
    /// The input is not a program, or has a rule that the semantics or the theory does not cover.
    #[error(transparent)]
    Input(#[from] ReadError),
    /// A theory or a formula could not be read or grounded.
    #[error(transparent)]
    Theory(#[from] TheoryError),
    /// A relation lacks a tuple, or could not be declared.
    #[error(transparent)]
    Module(#[from] Error),
    /// The theory declares an input that the logic has no facts for.
    #[error("there are no facts for the input `{input}`: the inputs are {known}")]
    #[non_exhaustive]
    UnknownInput {
        /// Its name and arity.
        input: String,
        /// The inputs that the logic has.
        known: String,
    },
    /// The outputs of the theory are not what the logic or the caller's relations need.
    #[error("the semantics must have {expected}")]
    #[non_exhaustive]
    Outputs {
        /// What is needed.
        expected: String,
    },
    /// The theory has a `minimize` item.
    #[error("`minimize` is not supported in a semantics: state the preference with `~?better/1: {{ ... }}.`")]
    Objective,
    /// A name or a tuple is not an atom of the formula.
    #[error("the formula has no atom `{}`", .atom.escape_debug())]
    #[non_exhaustive]
    UnknownAtom {
        /// The atom as it would print.
        atom: String,
    },
    /// Circumscription is given two roles for one atom.
    #[error("`{atom}` is both minimized and fixed")]
    #[non_exhaustive]
    MinimizedAndFixed {
        /// The atom's name.
        atom: String,
    },
}

impl LogicError {
    pub(super) fn check_inputs(theory: &Theory, known: &[(&str, usize)]) -> Result<(), Self> {
        let show = |&(name, arity): &(&str, usize)| format!("{name}/{arity}");
        theory.inputs().find(|input| !known.contains(input)).map_or(Ok(()), |input| {
            let known = known.iter().map(show).collect::<Vec<String>>().join(", ");
            Err(Self::UnknownInput { input: show(&input), known })
        })
    }

    pub(super) fn check_no_objective(ground: Ground) -> Result<Ground, Self> {
        if ground.objective().is_some() { Err(Self::Objective) } else { Ok(ground) }
    }
}
