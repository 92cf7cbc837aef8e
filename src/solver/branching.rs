//! A branching heuristic of the user's own.

use std::sync::Arc;

use crate::{
    engine::{Chooser, Lit, Trail},
    error::Error,
    propagator::AtomIndex,
    structure::{Atom, Literal, Scope},
};

pub(super) type Heuristic = Arc<dyn Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync>;

/// The values of the expression's scope at a decision, for [`ConflictDriven::branch`](super::ConflictDriven::branch).
pub struct Assignment<'a> {
    trail: &'a Trail,
    index: &'a AtomIndex,
    /// The engine's literal for each atom of the index.
    lits: &'a [Lit],
}

impl Assignment<'_> {
    /// The value of an atom or a literal; `None` while it is unknown, or if it is outside the scope.
    pub fn value(&self, literal: impl Into<Literal>) -> Option<bool> {
        let lit = self.lit(literal.into())?;
        self.trail.is_assigned(lit.var()).then(|| self.trail.is_true(lit))
    }

    /// The atoms of the scope that are unknown, in the order of their declaration.
    pub fn unknown(&self) -> impl DoubleEndedIterator<Item = Atom> {
        self.index.atoms().iter().copied().filter(|atom| self.value(atom).is_none())
    }

    fn lit(&self, literal: Literal) -> Option<Lit> {
        self.index.encode(literal).map(|lit| self.lits[lit.var().index()].is(lit.is_positive()))
    }
}

pub(super) fn chooser(heuristic: Heuristic, scope: &Scope, lits: Vec<Lit>) -> Chooser {
    let index = AtomIndex::new(scope);
    Arc::new(move |trail: &Trail| {
        let assignment = Assignment { trail, index: &index, lits: &lits };
        let Some(literal) = heuristic(&assignment) else { return Ok(None) };
        let fault = match assignment.lit(literal) {
            Some(lit) if !trail.is_assigned(lit.var()) => return Ok(Some(lit)),
            Some(_) => format!("chose `{literal}`, whose value is known"),
            None => format!("chose `{literal}`, which is outside the scope"),
        };
        Err(Error::FaultyModule { module: "branching heuristic".to_owned(), fault })
    })
}
