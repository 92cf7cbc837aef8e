//! Four-valued partial structures, and the vocabularies that they interpret.

mod atom;
mod inequality;
mod model;
mod number;
mod partial;
mod reads;
mod scope;
mod store;
mod symbols;
mod truth;
mod value;
mod vocabulary;

pub use atom::{Atom, IntoAtoms, Literal};
pub(crate) use inequality::InequalityOver;
pub use inequality::{Inequality, IntoTerm};
pub use model::Model;
pub use number::Number;
pub use partial::{Conflict, PartialStructure};
pub(crate) use reads::Reads;
pub use scope::{Polarity, Scope};
pub use truth::Truth;
pub use value::{IntoTuple, Value};
pub use vocabulary::{Relation, Vocabulary};
