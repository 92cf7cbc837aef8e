//! The Algebra of Modular Systems.

mod algebra;
mod engine;
mod error;
pub mod formats;
#[cfg(feature = "laws")]
pub mod laws;
pub mod logics;
pub mod modules;
pub mod proof;
mod propagator;
mod solver;
mod structure;
pub mod theory;

pub use algebra::Module;
pub use engine::{Interrupt, LevelStatistics, Progress, Statistics, StepKind};
pub use error::{Error, Limit};
pub use propagator::{
    Context, ExplainingPropagator, Explanation, Incremental, Lowering, Propagator, Sense, Shape, Wire,
};
pub use solver::{ConflictDriven, Limits, MaximalModels, Models, Outcome, Search, TraceStep};
pub use solver::{Improvements, Objective, Solution};
pub use structure::{
    Atom, Conflict, IntoAtoms, IntoTuple, Literal, Model, PartialStructure, Polarity, Relation, Scope, Truth, Value,
    Vocabulary,
};
pub use structure::{Inequality, IntoTerm, Number};
