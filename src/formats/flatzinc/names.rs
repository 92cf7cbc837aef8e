//! What the names of a file stand for, and the arguments that they make.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::syntax::{Expression, Set};
use crate::{
    Error, Int, Literal,
    formats::{ReadError, ReadErrorKind, Source, scanner::quote},
};

/// A fault in an item, without its place.
pub(super) struct Fault(pub ReadErrorKind, pub String);

impl Fault {
    pub fn malformed(cause: impl Into<String>) -> Self {
        Self(ReadErrorKind::Malformed, cause.into())
    }

    pub fn at(self, source: &Source, offset: usize) -> ReadError {
        ReadError::new(self.0, source.name(), Some(source.line_at(offset)), self.1)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let is_size: bool = matches!(error, Error::Overflow { .. } | Error::TooLarge { .. });
        Self(if is_size { ReadErrorKind::TooLarge } else { ReadErrorKind::Malformed }, error.to_string())
    }
}

/// A Boolean is an integer from 0 to 1.
#[derive(Clone)]
pub(super) enum Meaning {
    Scalar(Int),
    Array(Arc<[Int]>),
    Set(Set),
    /// No constraint takes an array of sets, but it may be declared.
    Sets,
}

#[derive(Default)]
pub(super) struct Names<'a>(pub FxHashMap<&'a str, Meaning>);

impl Names<'_> {
    pub fn int(&self, expression: &Expression<'_>) -> Result<Int, Fault> {
        match *expression {
            Expression::Bool(value) => Ok(Int::from(if value { Literal::TRUE } else { Literal::FALSE })),
            Expression::Int(value) => Ok(Int::constant(value)?),
            Expression::Entry(name, index) => {
                let array: Arc<[Int]> = self.ints(&Expression::Name(name))?;
                let entry: Option<&Int> = usize::try_from(index - 1).ok().and_then(|index| array.get(index));
                entry.cloned().ok_or_else(|| Fault::malformed(format!("{} has no entry {index}", quote(name))))
            }
            _ => match self.meaning(expression)? {
                Some(Meaning::Scalar(int)) => Ok(int.clone()),
                _ => Err(mismatch("an integer or a Boolean", expression)),
            },
        }
    }

    pub fn ints(&self, expression: &Expression<'_>) -> Result<Arc<[Int]>, Fault> {
        match (expression, self.meaning(expression)?) {
            (Expression::List(entries), _) => entries.iter().map(|entry| self.int(entry)).collect(),
            (_, Some(Meaning::Array(ints))) => Ok(Arc::clone(ints)),
            _ => Err(mismatch("an array of integers or Booleans", expression)),
        }
    }

    pub fn literal(&self, expression: &Expression<'_>) -> Result<Literal, Fault> {
        as_literal(&self.int(expression)?).ok_or_else(|| mismatch("a Boolean", expression))
    }

    pub fn literals(&self, expression: &Expression<'_>) -> Result<Vec<Literal>, Fault> {
        self.ints(expression)?
            .iter()
            .map(as_literal)
            .collect::<Option<_>>()
            .ok_or_else(|| mismatch("Booleans", expression))
    }

    pub fn constant(&self, expression: &Expression<'_>) -> Result<i64, Fault> {
        as_constant(&self.int(expression)?).ok_or_else(|| mismatch("a constant", expression))
    }

    pub fn constants(&self, expression: &Expression<'_>) -> Result<Vec<i64>, Fault> {
        self.ints(expression)?
            .iter()
            .map(as_constant)
            .collect::<Option<_>>()
            .ok_or_else(|| mismatch("constants", expression))
    }

    pub fn set(&self, expression: &Expression<'_>) -> Result<Set, Fault> {
        match (expression, self.meaning(expression)?) {
            (Expression::Set(set), _) | (_, Some(Meaning::Set(set))) => Ok(set.clone()),
            _ => Err(mismatch("a set of integers", expression)),
        }
    }

    fn meaning(&self, expression: &Expression<'_>) -> Result<Option<&Meaning>, Fault> {
        let Expression::Name(name) = *expression else { return Ok(None) };
        self.0.get(name).map(Some).ok_or_else(|| Fault::malformed(format!("{} is not declared", quote(name))))
    }
}

fn as_literal(int: &Int) -> Option<Literal> {
    (int.min() >= 0 && int.max() <= 1).then(|| int.at_least(1))
}

fn as_constant(int: &Int) -> Option<i64> {
    (int.min() == int.max()).then(|| int.min())
}

fn mismatch(wanted: &str, found: &Expression<'_>) -> Fault {
    let found: String = match *found {
        Expression::Bool(value) => format!("`{value}`"),
        Expression::Int(value) => format!("`{value}`"),
        Expression::Name(name) | Expression::Entry(name, _) | Expression::Call(name, _) => quote(name),
        Expression::Set(_) => "a set".to_owned(),
        Expression::List(_) => "another array".to_owned(),
        Expression::Other => return Fault(ReadErrorKind::Unsupported, "floats and strings are not supported".into()),
    };
    Fault::malformed(format!("expected {wanted}, found {found}"))
}
