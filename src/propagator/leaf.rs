//! What all copies of a watched propagator share, whichever engine they run in.

use std::sync::Arc;

use super::{AtomIndex, Priority, Propagator, Wake, context::OUTSIDE_SCOPE, faulty};
use crate::{
    engine::{Lit, Lowered},
    error::Error,
    structure::{Literal, Scope},
};

/// Says what to lower in the place of a part of an expression.
pub(crate) type Pattern = Arc<dyn Fn(&dyn Propagator) -> Option<Box<dyn Propagator>> + Send + Sync>;

/// What a solver asks of its lowerings.
#[derive(Clone, Default)]
pub(crate) struct Options {
    pub patterns: Vec<Pattern>,
    pub checks_reasons: bool,
}

/// Lowers a module under a guard, which is the variable after those of its scope.
pub(super) type LowerGuarded = fn(&dyn Propagator, &Scope, &Options) -> Result<Lowered, Error>;

pub(super) struct Watched {
    pub scope: Scope,
    pub index: Arc<AtomIndex>,
    /// The literals that wake it, unless all do.
    pub chosen: Option<Vec<Lit>>,
    pub priority: Priority,
    pub rank: u32,
    pub options: Options,
    pub lower_explanation: LowerGuarded,
}

impl Watched {
    pub fn new(
        propagator: &dyn Propagator,
        scope: Scope,
        options: Options,
        lower_explanation: LowerGuarded,
    ) -> Result<Self, Error> {
        let (index, Wake { literals, priority }) = (Arc::new(AtomIndex::new(&scope)), propagator.wake());
        let stray = |literal: Literal| faulty(propagator, format!("wakes on `{}`, {OUTSIDE_SCOPE}", literal.atom()));
        let encode = |literal: Literal| index.encode(literal).ok_or_else(|| stray(literal));
        let chosen: Option<Vec<Lit>> = literals.map(|all| all.into_iter().map(encode).collect()).transpose()?;
        Ok(Self { scope, index, chosen, priority, rank: propagator.explanation_rank(), options, lower_explanation })
    }
}
