//! What operators build their explanations from.

use super::Module;
use crate::{
    error::Error,
    propagator::{Context, Explanation, Lowering, Propagator, Sense, Shape, Wire, abort, check_explanation},
    structure::{Conflict, Literal, PartialStructure, Polarity, Scope},
};

/// A module that repeats what `operand` derives from `known`, and ranks lower if anything does. `None` if the operand
/// derives nothing.
pub(super) fn explain_step(operand: &dyn Propagator, known: &PartialStructure) -> Option<Module> {
    let result = operand.apply(known);
    if result.as_ref() == Ok(known) {
        return None;
    }
    if operand.explanation_rank() == 0 {
        return Some(Explanation(operand.boxed()).into());
    }
    let scope = operand.scope();
    let Some(explanation) = operand.explanation(known) else {
        return Some(as_clauses(&known.restrict(&scope), result.map(|more| more.restrict(&scope))));
    };
    if let Err(error) = check_explanation(operand, &*explanation, |atom| scope.contains(atom)) {
        abort(error);
    }
    Some(explanation.into())
}

/// "`known` implies `result`": the explanation of last resort.
pub(super) fn as_clauses(known: &PartialStructure, result: Result<PartialStructure, Conflict>) -> Module {
    let clause = |derived: Option<Literal>| Clause(known.literals().map(|literal| !literal).chain(derived).collect());
    match result {
        Ok(more) => Module::product(more.literals().filter(|&literal| !known.holds(literal)).map(Some).map(clause)),
        Err(Conflict) => clause(None).into(),
    }
}

#[derive(Clone)]
struct Clause(Vec<Literal>);

impl Propagator for Clause {
    fn scope(&self) -> Scope {
        self.0.iter().map(|literal| (literal.atom(), Polarity::towards(literal.is_positive()))).collect()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        match self.0.iter().filter(|&literal| !cx.is_false(literal)).take(2).collect::<Vec<&Literal>>()[..] {
            [] => Err(Conflict),
            [unit] => cx.set(unit),
            _ => Ok(()),
        }
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let wires: Vec<Wire> = self.0.iter().map(|literal| to.wire(literal)).collect::<Result<_, Error>>()?;
        match sense {
            Sense::Holds => to.clause(guard, wires),
            Sense::Fails => wires.into_iter().try_for_each(|wire| to.clause(guard, [!wire])),
        }
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Clauses(vec![&self.0])
    }
}
