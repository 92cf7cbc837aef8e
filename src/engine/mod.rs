//! The private search engine: a CDCL core, the theories that plug into it, and engines nested in engines.
//!
//! A lowering produces a [`Problem`]. [`Engine::new`] turns its outermost block into an engine, and each block under
//! a negation into a theory of the engine above it.

mod analyze;
mod budget;
mod cdcl;
mod compile;
mod exchange;
mod learn;
mod linear;
mod lit;
mod lookahead;
mod narrate;
mod nested;
mod problem;
mod race;
mod rewrite;
mod search;
mod statistics;
mod theory;
mod trace;

pub(crate) use budget::Budget;
pub use budget::{Interrupt, Progress};
pub(crate) use cdcl::{ClauseLog, Trail};
pub(crate) use compile::Settings;
pub(crate) use linear::Batch;
pub(crate) use lit::{Lit, Var, normalize};
pub(crate) use problem::{Block, Part, Problem, Refutation};
pub(crate) use race::Race;
pub(crate) use search::{Answer, Chooser, Engine};
pub use statistics::{LevelStatistics, Statistics};
pub(crate) use theory::{Event, Halt, Port, Priority, Theory};
pub use trace::StepKind;
pub(crate) use trace::{Sink, Step};

/// Runs one step of a recursion whose depth the input decides, on a new stack segment if this one is nearly full.
pub(crate) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}
