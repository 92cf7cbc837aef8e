//! The Algebra of Modular Systems.

mod error;
pub mod formats;
mod structure;
pub mod theory;

pub use error::{Error, Limit};
pub use structure::{
    Atom, Conflict, IntoAtoms, IntoTuple, Literal, Model, PartialStructure, Relation, Truth, Value, Vocabulary,
};
