//! Renaming: the operand, about other relations.

use std::sync::Arc;

use super::{Module, explaining::explain_step};
use crate::{
    error::Error,
    propagator::{Context, Explanation, Lowering, Propagator, Sense, Shape, Wire, abort},
    structure::{Atom, Conflict, PartialStructure, Relation, Scope},
};

#[derive(Clone)]
pub(super) struct Renaming {
    operand: Arc<Module>,
    /// Old and new atoms, sorted, for the old ones in the operand's scope.
    pairs: Result<Arc<[(Atom, Atom)]>, Error>,
}

impl Renaming {
    pub fn new<'a>(operand: Module, relations: impl IntoIterator<Item = (&'a Relation, &'a Relation)>) -> Self {
        Self { pairs: pair_up(&operand.scope(), relations), operand: Arc::new(operand) }
    }

    /// The old atoms must be distinct.
    pub fn of_atoms(operand: Module, pairs: impl Iterator<Item = (Atom, Atom)>) -> Self {
        let scope: Scope = operand.scope();
        let mut pairs: Vec<(Atom, Atom)> = pairs.filter(|&(old, _)| scope.contains(old)).collect();
        pairs.sort_unstable();
        Self { pairs: Ok(pairs.into()), operand: Arc::new(operand) }
    }

    fn pairs(&self) -> &[(Atom, Atom)] {
        self.pairs.as_deref().unwrap_or_default()
    }

    fn seen_by_operand(&self, known: &PartialStructure) -> PartialStructure {
        let (integers, plain): (Vec<Atom>, Vec<Atom>) =
            self.operand.scope().atoms().partition(|atom| atom.is_integer());
        known.restrict(integers).lub(&plain.into_iter().map(|atom| (atom, known.value(self.renamed(atom)))).collect())
    }

    fn renamed(&self, atom: Atom) -> Atom {
        self.pairs().binary_search_by_key(&atom, |pair| pair.0).map_or(atom, |index| self.pairs()[index].1)
    }
}

fn pair_up<'a>(
    scope: &Scope,
    relations: impl IntoIterator<Item = (&'a Relation, &'a Relation)>,
) -> Result<Arc<[(Atom, Atom)]>, Error> {
    let mut pairs: Vec<(Atom, Atom)> = Vec::new();
    let mut renamed: Vec<&Relation> = Vec::new();
    for (old, new) in relations {
        if renamed.contains(&old) {
            let cause = format!("`{}` is renamed twice", old.name());
            return Err(Error::RelationMismatch { left: old.name().to_owned(), right: new.name().to_owned(), cause });
        }
        old.nth(0).zip(scope.atoms().next()).map_or(Ok(()), |(atom, own)| atom.check_beside(own))?;
        renamed.push(old);
        pairs.extend(old.zip(new)?.into_iter().filter(|&(old, _)| scope.contains(old)));
    }
    pairs.sort_unstable();
    Ok(pairs.into())
}

impl Propagator for Renaming {
    fn scope(&self) -> Scope {
        self.operand.scope().iter().map(|(atom, polarity)| (self.renamed(atom), polarity)).collect()
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        self.pairs.clone().map_err(abort)?;
        let before = self.seen_by_operand(known);
        let after = self.operand.apply(&before)?.iter().map(|(atom, value)| (self.renamed(atom), value)).collect();
        known.lub(&after).consistent()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let bind = |&(old, new): &(Atom, Atom)| Ok((old, to.wire(new)?));
        let bindings: Vec<(Atom, Wire)> = self.pairs.clone()?.iter().map(bind).collect::<Result<_, Error>>()?;
        to.with_bound(&bindings, |to| to.lower(&**self.operand, guard, sense))
    }

    fn explanation_rank(&self) -> u32 {
        self.operand.explanation_rank()
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        if self.explanation_rank() == 0 {
            return None;
        }
        let operand = Arc::new(explain_step(&**self.operand, &self.seen_by_operand(known))?);
        let scope = operand.scope();
        let pairs = self.pairs().iter().copied().filter(|&(old, _)| scope.contains(old)).collect();
        Some(Self { operand, pairs: Ok(pairs) }.into())
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Renaming(&**self.operand, self.pairs())
    }
}
