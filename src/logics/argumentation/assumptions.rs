//! A flat assumption-based framework as facts.

use crate::{
    Relation, Value,
    formats::Aba,
    logics::LogicError,
    theory::{Facts, Ground, Theory},
};

const INPUTS: &[(&str, usize)] = &[("atom", 1), ("assumption", 1), ("contrary", 2), ("head", 2), ("body", 2)];

/// The atoms have the numbers of the file, and the rules are numbered after them.
pub(super) fn ground(framework: &Aba, theory: &Theory, holds: &Relation) -> Result<Ground, LogicError> {
    LogicError::check_inputs(theory, INPUTS)?;
    if !theory.outputs().any(|output| output == ("holds", 1)) {
        return Err(LogicError::Outputs { expected: "the output `holds/1`".to_owned() });
    }
    let atoms: u32 = framework.atoms() as u32;
    let mut facts = Facts::over((1..=framework.atoms() + framework.heads.len()).map(Value::from));
    facts.add_numbered("atom", (0..atoms).map(|atom| [atom]));
    facts.add_numbered("assumption", framework.assumptions().iter().map(|&atom| [atom]));
    facts.add_numbered("contrary", framework.contraries.iter().copied());
    facts.add_numbered("head", (atoms..).zip(&framework.heads).map(|(rule, &head)| [rule, head]));
    facts.add_numbered("body", framework.bodies.iter().map(|&[rule, atom]| [atoms + rule, atom]));
    LogicError::check_no_objective(theory.grounding(&facts).bind("holds", holds).finish()?)
}
