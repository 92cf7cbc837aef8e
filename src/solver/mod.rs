//! Solvers: from an expression and a partial structure to the models that expand it.

mod backtracking;
mod branching;
mod conflict_driven;
mod consequences;
mod cores;
mod cubes;
mod descent;
mod drat;
mod enumeration;
mod extended_selection;
mod improved_negation;
mod limits;
mod maximal;
mod objective;
mod optimal;
mod optimization;
mod search;
mod shortcuts;
mod trace;
mod traits;
mod verify;

pub use backtracking::{GenerateAndCheck, Learning, Propagating};
pub use branching::Assignment;
pub use conflict_driven::ConflictDriven;
pub use drat::DratSearch;
pub use enumeration::Models;
pub use extended_selection::Condition;
pub use limits::Limits;
pub use maximal::MaximalModels;
pub use objective::Objective;
pub use optimization::{Improvements, Solution};
pub use search::{Outcome, Search};
pub use trace::TraceStep;
pub use traits::{Expansions, Solver};
