//! The private search engine. Imports point down this list:
//!
//! | layer | job |
//! |---|---|
//! | the files here | the loop that joins the layers, one engine for each independent part, threads, counting, and branch and cut |
//! | [`nested`] | the ways to decide a negated projection, and the choice among them |
//! | [`theories`] | constraints that are no clauses, behind one trait |
//! | [`passes`] | from `ir` to `ir` |
//! | [`ir`] | the circuit, and the tree of blocks with modules as leaves |
//! | [`sat`] | the CDCL core |

mod bounds;
mod certifying;
mod choices;
mod cliques;
mod compile;
mod counting;
mod derive;
mod equate;
mod exchange;
mod ir;
mod learn;
mod lookahead;
mod narrate;
mod nested;
mod parts;
mod passes;
mod preamble;
mod race;
mod sat;
mod search;
mod settings;
mod theories;
mod tree;

pub(crate) use choices::Choice;
pub(crate) use cliques::Exclusions;
pub(crate) use ir::{Block, Bound, Circuit, Leaf, Meaning, Node, Problem, Refutation, Row, deeper};
pub(crate) use nested::Answer;
pub(crate) use parts::{Component, PartId, Parts};
pub(crate) use sat::{
    Budget, Lists, Lit, Log, Schedule, Sink, Step, Trail, Var, cyclic_components, name_of, normalize,
};
pub use sat::{Interrupt, LevelStatistics, Progress, Statistics, StepKind};
pub(crate) use search::Engine;
pub(crate) use settings::Settings;
pub(crate) use theories::{
    Backoff, Build, Chooser, Difference, Event, Goal, Halt, Integers, Lowered, Past, Port, Reliance, Sum, Term, Theory,
    Turn, Why,
};
pub(crate) use tree::{Finding, Tree};
