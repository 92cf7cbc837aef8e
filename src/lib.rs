//! The Algebra of Modular Systems: compose modules from different fields, and solve any expression with one
//! conflict-driven solver.
//!
//! A [`Vocabulary`] declares relations. A [`Module`] is a set of structures over them, given by a [`Propagator`]:
//! one from [`modules`], a [`theory`], or your own. Modules combine by product (`*`), disjunction (`+`), complement
//! (`-`), [projection](Module::project) and [selection](Module::select), and [`ConflictDriven`] finds their models.
//! The [`tutorial`] writes a module of your own.
//!
//! ```
//! use modsys::{Module, Vocabulary, modules::Clauses};
//! let mut voc = Vocabulary::new();
//! let (lock, key) = (voc.proposition("lock")?, voc.proposition("key")?);
//! let mut opens = Clauses::new();
//! opens.add([key]).add([!lock]);
//! // The choices for the lock that no choice of key opens.
//! let safe = -Module::from(opens).project(lock);
//! assert_eq!(safe.solve()?.expect("it can be locked").to_string(), "{lock}");
//! # Ok::<(), modsys::Error>(())
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `cli` (default) | the `modsys` command |
//! | `bzip2-zstd` (with `cli`) | input that is packed by bzip2 or zstd, beside gzip and xz |
//! | `laws` | `modsys::laws`, property tests for propagators |
//! | `rustsat` | outside SAT solvers as modules |

mod algebra;
pub mod certificate;
mod checker;
mod engine;
mod error;
pub mod formats;
#[cfg(feature = "laws")]
pub mod laws;
pub mod logics;
#[cfg(doctest)]
mod manual;
pub mod modules;
pub mod proof;
mod propagator;
mod solver;
mod stack;
mod structure;
pub mod theory;
#[cfg(any(doc, doctest))]
pub mod tutorial;

pub use algebra::Module;
pub use engine::{Interrupt, LevelStatistics, Progress, Statistics, StepKind};
pub use error::{Error, Limit};
/// The version of petgraph whose graphs [`modules::Subgraph`] takes.
pub use petgraph;
pub use propagator::{
    Assignment, Context, ExplainingPropagator, Explanation, Incremental, Lowering, Priority, Propagator, Sense, Shape,
    Trailed, TrailedVec, Undo, Wake, Wire,
};
pub use solver::{
    Condition, ConflictDriven, DratSearch, Expansions, FactorSet, Factors, GenerateAndCheck, Improvements, Learning,
    Limits, MaximalModels, Models, Objective, Outcome, Propagating, Refuter, Search, Soft, Solution, Solver, TraceStep,
};
pub use structure::{
    Atom, Conflict, Inequality, Int, IntSum, IntoAtoms, IntoTerm, IntoTuple, Literal, LiteralList, Model, Number,
    PartialStructure, Polarity, Relation, Scope, Truth, Value, Vocabulary,
};
