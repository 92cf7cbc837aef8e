//! What the logics share that are a reader and some theories.

use crate::{
    Error, Value,
    theory::{Facts, Ground, Grounding, Theory, TheoryError},
};

/// Grounds a theory of this crate. Those are linear in their facts, so they need no limit on their instances.
pub(super) fn built_in(
    text: &str,
    facts: &Facts,
    adjust: impl for<'g> FnOnce(Grounding<'g>) -> Grounding<'g>,
) -> Result<Ground, Error> {
    let theory: Theory = Theory::parse(text).expect("the tests parse each built-in theory");
    adjust(theory.grounding(facts).instance_limit(u64::MAX)).finish().map_err(TheoryError::into_error)
}

/// The constant that a theory would write for a name in a file. Different names give different values.
pub(super) fn constant(name: &str) -> Value {
    let number = name.parse().ok().map(Value::Int);
    let text = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(|text| Value::Text(text.into()));
    number.or(text).filter(|value| value.to_string() == name).unwrap_or_else(|| Value::from(name))
}
