//! Selection: the models of the operand in which two relations are equal.

use std::sync::Arc;

use super::{Module, explaining::explain_step};
use crate::{
    error::Error,
    propagator::{Context, Explanation, Lowering, Propagator, Sense, Shape, Wire, abort},
    structure::{Atom, Conflict, PartialStructure, Relation, Scope},
};

#[derive(Clone)]
pub(super) struct Selection {
    operand: Arc<Module>,
    pairs: Result<Arc<[(Atom, Atom)]>, Error>,
    scope: Scope,
}

impl Selection {
    pub fn new(operand: Module, left: &Relation, right: &Relation) -> Self {
        let scope = operand.scope() | Scope::new([left, right]);
        Self { operand: Arc::new(operand), pairs: left.zip(right).map(Arc::from), scope }
    }

    fn pairs(&self) -> &[(Atom, Atom)] {
        self.pairs.as_deref().unwrap_or_default()
    }
}

impl Propagator for Selection {
    fn scope(&self) -> Scope {
        self.scope.clone()
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        let pairs = self.pairs.clone().map_err(abort)?;
        let mut result = self.operand.apply(known)?;
        for &(left, right) in pairs.iter() {
            let joint = result.value(left).lub(result.value(right));
            result.set(left, joint);
            result.set(right, joint);
        }
        result.consistent()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let mut ways_to_fail: Vec<Wire> = Vec::new();
        for &(left, right) in self.pairs.clone()?.iter() {
            let (left, right) = (to.wire(left)?, to.wire(right)?);
            let (guard, right) = if sense == Sense::Holds { (guard, right) } else { (to.fresh(), !right) };
            to.clause(guard, [!left, right])?;
            to.clause(guard, [left, !right])?;
            ways_to_fail.push(guard);
        }
        if sense == Sense::Holds {
            return to.lower(&**self.operand, guard, sense);
        }
        let operand_fails = to.fresh();
        to.lower(&**self.operand, operand_fails, sense)?;
        to.clause(guard, ways_to_fail.into_iter().chain([operand_fails]))
    }

    fn explanation_rank(&self) -> u32 {
        self.operand.explanation_rank()
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        if self.explanation_rank() == 0 {
            return None;
        }
        let derived = self.operand.apply(known).unwrap_or_default();
        let differs = |&(left, right): &(Atom, Atom)| derived.value(left) != derived.value(right);
        let pairs: Vec<(Atom, Atom)> = self.pairs().iter().copied().filter(differs).collect();
        let operand = Arc::new(explain_step(&**self.operand, known).unwrap_or_else(Module::top));
        let scope = operand.scope() | Scope::new(&pairs);
        Some(Self { operand, pairs: Ok(pairs.into()), scope }.into())
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Selection(&**self.operand, self.pairs())
    }
}
