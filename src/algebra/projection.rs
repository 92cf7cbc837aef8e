//! Projection: the structures that some values of the hidden atoms turn into models of the operand.

use std::sync::Arc;

use super::{
    Module,
    explaining::{as_clauses, explain_step},
};
use crate::{
    error::Error,
    propagator::{Context, DepthFirst, Explanation, Lowering, Propagator, Sense, Shape, Wire},
    structure::{Atom, Conflict, PartialStructure, Polarity, Scope},
};

type Entries = Vec<(Atom, Polarity)>;

#[derive(Clone)]
pub(super) struct Projection {
    operand: Arc<Module>,
    shown: Scope,
    hidden: Arc<[Atom]>,
}

impl Projection {
    /// `atoms` must be sorted.
    pub fn onto(operand: Module, atoms: &[Atom]) -> Self {
        let scope = operand.scope();
        let (mut kept, hidden): (Entries, Entries) = split(&scope, atoms);
        if kept.len() < atoms.len() {
            kept = atoms.iter().map(|&atom| (atom, scope.polarity(atom).unwrap_or(Polarity::NONE))).collect();
        }
        let (shown, hidden) = (kept.into_iter().collect(), hidden.into_iter().map(|entry| entry.0).collect());
        Self { operand: Arc::new(operand), shown, hidden }
    }

    /// `atoms` must be sorted.
    pub fn hiding(operand: Module, atoms: &[Atom]) -> Self {
        let scope = operand.scope();
        let (found, shown): (Entries, Entries) = split(&scope, atoms);
        // Atoms of another vocabulary stay in the list, for the lowering to refuse.
        let is_foreign = |atom: Atom| scope.atoms().next().is_some_and(|own| own.vocabulary != atom.vocabulary);
        let is_listed = |&atom: &Atom| found.len() == atoms.len() || scope.contains(atom) || is_foreign(atom);
        let hidden = atoms.iter().copied().filter(is_listed).collect();
        Self { operand: Arc::new(operand), shown: shown.into_iter().collect(), hidden }
    }

    fn lower_over_copies(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        to.lower_hiding(&self.hidden, &**self.operand, guard)
    }
}

/// The entries of the scope that are among the sorted atoms, and the others.
fn split(scope: &Scope, atoms: &[Atom]) -> (Entries, Entries) {
    let mut atoms = atoms.iter().peekable();
    scope.iter().partition(|(atom, _)| {
        while atoms.next_if(|&other| other < atom).is_some() {}
        atoms.peek() == Some(&atom)
    })
}

impl Propagator for Projection {
    fn scope(&self) -> Scope {
        self.shown.clone()
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        let visible = known.restrict(&self.shown);
        let derived = self.operand.apply(&visible)?;
        if visible.is_two_valued_on(&self.shown) {
            DepthFirst::new(&self.operand.scope(), visible, |node| self.operand.apply(node)).first()?;
        }
        known.lub(&derived.restrict(&self.shown)).consistent()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            _ if self.hidden.is_empty() => to.lower(&**self.operand, guard, sense),
            Sense::Holds => self.lower_over_copies(to, guard),
            Sense::Fails => to.refute(guard, |inner| self.lower_over_copies(inner, Wire::TRUE)),
        }
    }

    fn explanation_rank(&self) -> u32 {
        self.operand.explanation_rank()
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        if self.explanation_rank() == 0 {
            return None;
        }
        let visible = known.restrict(&self.shown);
        // Only the search for hidden values failed, and the operand has nothing to say about that.
        if self.operand.apply(&visible).is_ok() && self.apply(&visible).is_err() {
            return Some(as_clauses(&visible, Err(Conflict)).into());
        }
        Some(explain_step(&**self.operand, &visible)?.project(&self.shown).into())
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Projection(&**self.operand, &self.hidden)
    }
}
