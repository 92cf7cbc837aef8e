//! The values that a term of a fact stands for.

use crate::Value;

/// A compound value such as `f(a,(1,2))` is a name, spelt as clingo prints it.
pub(super) enum Term {
    One(Value),
    /// With both ends.
    Interval(i64, i64),
    Pool(Vec<Value>),
}

impl Term {
    /// Saturates.
    pub fn len(&self) -> usize {
        match self {
            Self::One(_) => 1,
            Self::Interval(low, high) => {
                usize::try_from((i128::from(*high) - i128::from(*low) + 1).max(0)).unwrap_or(usize::MAX)
            }
            Self::Pool(values) => values.len(),
        }
    }

    pub fn get(&self, index: usize) -> Value {
        match self {
            Self::One(value) => value.clone(),
            Self::Interval(low, _) => Value::Int(low + index as i64),
            Self::Pool(values) => values[index].clone(),
        }
    }

    /// The number of ways to choose a value from each term. Saturates.
    pub fn combinations<'a>(terms: impl IntoIterator<Item = &'a Self>) -> usize {
        terms.into_iter().map(Self::len).fold(1, usize::saturating_mul)
    }

    /// The function `name`, or without a name the tuple, of one of the [combinations](Self::combinations).
    pub fn apply(name: &str, arguments: &[Self], mut combination: usize) -> Value {
        let mut parts: Vec<String> = Vec::with_capacity(arguments.len());
        for term in arguments.iter().rev() {
            parts.push(term.get(combination % term.len()).to_string());
            combination /= term.len();
        }
        parts.reverse();
        match (name, &parts[..]) {
            ("", [only]) => format!("({only},)").into(),
            (_, []) if !name.is_empty() => name.into(),
            _ => format!("{name}({})", parts.join(",")).into(),
        }
    }

    /// `None` if a value is a string, or its negation does not fit.
    pub fn negated(&self) -> Option<Self> {
        let negate = |index: usize| match self.get(index) {
            Value::Int(number) => number.checked_neg().map(Value::Int),
            Value::Name(name) => Some(name.strip_prefix('-').map_or_else(|| format!("-{name}").into(), Value::from)),
            Value::Text(_) => None,
        };
        (0..self.len()).map(negate).collect::<Option<Vec<Value>>>().map(Self::from)
    }
}

impl From<Vec<Value>> for Term {
    fn from(values: Vec<Value>) -> Self {
        <[Value; 1]>::try_from(values).map_or_else(Self::Pool, |[only]| Self::One(only))
    }
}
