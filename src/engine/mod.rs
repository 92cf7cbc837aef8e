//! The private search engine: a CDCL core, the theories that plug into it, and engines nested in engines.
//!
//! A lowering produces a [`Problem`]. [`Engine::new`] turns its outermost block into an engine, and each block under
//! a negation into a theory of the engine above it.

mod analyze;
mod compile;
mod exchange;
mod ir;
mod learn;
mod lookahead;
mod narrate;
mod nested;
mod passes;
mod race;
mod sat;
mod search;
mod theories;
mod theory;

pub(crate) use compile::Settings;
pub(crate) use ir::{Block, Part, Problem, Refutation};
pub(crate) use ir::{Circuit, Node};
pub(crate) use race::Race;
pub(crate) use sat::Budget;
pub use sat::StepKind;
pub(crate) use sat::{ClauseLog, Trail};
pub use sat::{Interrupt, Progress};
pub use sat::{LevelStatistics, Statistics};
pub(crate) use sat::{Lists, Lit, Var, normalize};
pub(crate) use sat::{Sink, Step};
pub(crate) use search::{Answer, Chooser, Engine};
pub(crate) use theories::linear::Batch;
pub(crate) use theory::{Event, Halt, Port, Priority, Theory};

/// Runs one step of a recursion whose depth the input decides, on a new stack segment if this one is nearly full.
pub(crate) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}
