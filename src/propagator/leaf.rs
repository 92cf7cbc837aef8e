//! What all copies of a watched propagator share, whichever engine they run in.

use std::sync::Arc;

use super::{AtomIndex, Priority, Propagator, Wake, context::OUTSIDE_SCOPE, faulty, support::Probe};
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
    /// Whether integers may stand in for ladders. A trace, a heuristic or an export needs the atoms themselves.
    pub uses_ladders: bool,
    /// Whether a certificate is written or checked.
    pub is_certified: bool,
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
    /// Other constraints imply it, so no model needs its consent.
    pub is_implied: bool,
    pub options: Options,
    pub lower_explanation: LowerGuarded,
}

impl Watched {
    pub fn probe(&self) -> Probe {
        let mut probe = Probe::new(&self.scope, Arc::clone(&self.index));
        probe.asks_module = !self.options.is_certified;
        probe
    }

    pub fn new(
        propagator: &dyn Propagator,
        scope: Scope,
        is_implied: bool,
        options: Options,
        lower_explanation: LowerGuarded,
    ) -> Result<Self, Error> {
        let (index, Wake { literals, priority }) = (Arc::new(AtomIndex::new(&scope)), propagator.wake());
        let stray = |literal: Literal| faulty(propagator, format!("wakes on `{}`, {OUTSIDE_SCOPE}", literal.atom()));
        // A bound `x <= n` turns true when the negated integer rises.
        let encode = |literal: Literal| {
            index.encode(literal).map(|lit| lit.is(literal.atom().bound().is_none())).ok_or_else(|| stray(literal))
        };
        let lits =
            |all: Vec<Literal>| all.into_iter().filter(|literal| !literal.atom().is_constant()).map(encode).collect();
        let mut chosen: Option<Vec<Lit>> = literals.map(lits).transpose()?;
        if let Some(lits) = &mut chosen {
            lits.sort_unstable();
            lits.dedup();
        }
        let rank: u32 = propagator.explanation_rank();
        Ok(Self { scope, index, chosen, priority, rank, is_implied, options, lower_explanation })
    }
}
