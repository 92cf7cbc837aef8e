//! Disjunction: the structures that are models of some alternative.

use std::{collections::VecDeque, sync::Arc};

use super::{Module, explaining::explain_step};
use crate::{
    error::Error,
    propagator::{Context, Explanation, Lowering, Propagator, Sense, Shape, Wire},
    structure::{Conflict, Literal, PartialStructure, Scope},
};

#[derive(Clone)]
pub(super) struct Disjunction {
    pub alternatives: VecDeque<Arc<Module>>,
}

impl Disjunction {
    fn alternatives(&self) -> impl Iterator<Item = &dyn Propagator> {
        self.alternatives.iter().map(|alternative| &***alternative)
    }
}

impl Propagator for Disjunction {
    fn scope(&self) -> Scope {
        self.alternatives().map(Propagator::scope).collect()
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        let surviving = self.alternatives().filter_map(|alternative| alternative.apply(known).ok());
        surviving.reduce(|shared, result| shared.glb(&result)).ok_or(Conflict)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            Sense::Holds => lower_any(to, guard, self.alternatives(), sense),
            Sense::Fails => self.alternatives().try_for_each(|alternative| to.lower(alternative, guard, sense)),
        }
    }

    fn explanation_rank(&self) -> u32 {
        self.alternatives().map(Propagator::explanation_rank).max().unwrap_or(0)
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        if self.explanation_rank() == 0 {
            return None;
        }
        let steps: Option<Vec<Module>> = self.alternatives().map(|each| explain_step(each, known)).collect();
        Some(Module::disjunction(steps?).into())
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Disjunction(self.alternatives().collect())
    }
}

/// Installs "if `guard` is true, one of the operands holds (or fails)": a guard each, and a clause over the guards.
pub(super) fn lower_any<'a>(
    to: &mut Lowering,
    guard: Wire,
    operands: impl Iterator<Item = &'a dyn Propagator>,
    sense: Sense,
) -> Result<(), Error> {
    let mut clause: Vec<Wire> = [!guard].into_iter().filter(|_| guard != Wire::TRUE).collect();
    let mut compound: Vec<&dyn Propagator> = Vec::new();
    for operand in operands {
        match as_clause(operand, sense) {
            Some(literals) => {
                literals.into_iter().try_for_each(|literal| to.wire(literal).map(|wire| clause.push(wire)))?
            }
            None => compound.push(operand),
        }
    }
    // An implication needs no guard of its own: its condition is one.
    if let ([only], [] | [_]) = (&compound[..], &clause[..]) {
        return to.lower(*only, clause.first().map_or(Wire::TRUE, |&other| !other), sense);
    }
    for operand in compound {
        let chosen = to.fresh();
        to.lower(operand, chosen, sense)?;
        clause.push(chosen);
    }
    to.clause(Wire::TRUE, clause)
}

/// The operand, in the given sense, as one clause.
fn as_clause(operand: &dyn Propagator, sense: Sense) -> Option<Vec<Literal>> {
    let Shape::Clauses(clauses) = operand.shape() else { return None };
    match (sense, &clauses[..]) {
        (Sense::Holds, [only]) => Some(only.to_vec()),
        (Sense::Holds, _) => None,
        (Sense::Fails, _) => {
            clauses.iter().map(|clause| if let [unit] = clause { Some(!*unit) } else { None }).collect()
        }
    }
}
