//! What a lowering produces: a tree of blocks over one numbering of variables.

use std::sync::Arc;

use super::{
    deeper,
    lit::{Lists, Lit, Var},
    theory::Theory,
};
use crate::structure::Polarity;

#[derive(Clone)]
pub(crate) struct Problem {
    /// One more than the highest variable.
    pub vars: u32,
    pub root: Block,
}

/// "Some values of `vars` satisfy the clauses and the parts, and no refutation whose guard holds has a model."
///
/// A block may mention its own variables and those of the blocks around it.
#[derive(Clone, Default)]
pub(crate) struct Block {
    pub vars: Vec<Var>,
    /// Normalised: sorted, without constants, repetitions or tautologies.
    pub clauses: Lists<Lit>,
    pub parts: Vec<Part>,
    pub refutations: Vec<Refutation>,
    /// Values to try first.
    pub preferred: Vec<Lit>,
}

/// "If `guard` holds, `block` has no model."
#[derive(Clone)]
pub(crate) struct Refutation {
    pub guard: Lit,
    pub block: Block,
}

/// Makes the theory of a part from its guard and its wires, both in the numbering of one engine.
pub(crate) type Build = Arc<dyn Fn(Lit, Vec<Lit>) -> Box<dyn Theory> + Send + Sync>;

/// A constraint that is not a clause, and holds if `guard` does.
#[derive(Clone)]
pub(crate) struct Part {
    pub guard: Lit,
    pub wires: Vec<(Lit, Polarity)>,
    pub build: Build,
}

impl Block {
    pub fn is_clausal(&self) -> bool {
        self.parts.is_empty() && self.refutations.is_empty()
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        deeper(|| self.refutations.clear());
    }
}
