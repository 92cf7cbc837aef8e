//! Names in files as constants of theories.

use crate::Value;

/// The constant that a theory would write for a name in a file. Different names give different values.
pub(super) fn constant(name: &str) -> Value {
    let number = name.parse().ok().map(Value::Int);
    let text = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(|text| Value::Text(text.into()));
    number.or(text).filter(|value| value.to_string() == name).unwrap_or_else(|| Value::from(name))
}
