//! Rules, as users write them.

use crate::{Atom, IntoAtoms, Literal};

/// Rules `head <- body`, for [`Recursion`](super::Recursion) or [`UnfoundedSets`](super::UnfoundedSets).
///
/// An atom is *defined* if it is the head of a rule, or was passed to [`define`](Self::define). A defined atom in a
/// body is a *premise*: it must be derived before the head. Every other literal is only read from the structure.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub(super) defined: Vec<Atom>,
    pub(super) written: Vec<Written>,
}

#[derive(Clone, Debug)]
pub(super) struct Written {
    pub head: Atom,
    pub body: Vec<Literal>,
    /// The body literals from here on are never premises.
    pub conditions_from: usize,
}

impl Rules {
    /// No rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds "`head` follows from all of `body`".
    pub fn add(&mut self, head: Atom, body: impl IntoIterator<Item: Into<Literal>>) -> &mut Self {
        self.add_given(head, body, None::<Literal>)
    }

    /// Adds a rule with an empty body.
    pub fn add_fact(&mut self, head: Atom) -> &mut Self {
        self.add(head, None::<Literal>)
    }

    /// Adds a rule that also has `conditions`. They must be true, but need no derivation even if they are defined
    /// atoms, like `not not a` in a logic program.
    pub fn add_given(
        &mut self,
        head: Atom,
        body: impl IntoIterator<Item: Into<Literal>>,
        conditions: impl IntoIterator<Item: Into<Literal>>,
    ) -> &mut Self {
        let mut body: Vec<Literal> = body.into_iter().map(Into::into).collect();
        let conditions_from = body.len();
        body.extend(conditions.into_iter().map(Into::into));
        self.written.push(Written { head, body, conditions_from });
        self
    }

    /// Makes atoms defined, so that those without a rule are false.
    pub fn define(&mut self, atoms: impl IntoAtoms) -> &mut Self {
        atoms.append_to(&mut self.defined);
        self
    }
}
