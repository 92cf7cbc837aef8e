//! Solvers: from an expression and a partial structure to the models that expand it.

mod conflict_driven;
mod consequences;
mod cubes;
mod enumeration;
mod limits;
mod maximal;
mod objective;
mod optimization;
mod search;
mod shortcuts;
mod trace;
mod verify;

pub use conflict_driven::ConflictDriven;
pub use enumeration::Models;
pub use limits::Limits;
pub use maximal::MaximalModels;
pub use objective::Objective;
pub use optimization::{Improvements, Solution};
pub use search::{Outcome, Search};
pub use trace::TraceStep;
