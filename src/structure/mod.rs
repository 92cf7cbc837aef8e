//! Four-valued partial structures, and the vocabularies that they interpret.

mod atom;
mod domain;
mod inequality;
mod int;
mod interval;
mod model;
mod number;
mod partial;
mod polarity;
mod reads;
mod runs;
mod scope;
mod store;
mod sum;
mod symbols;
mod truth;
mod value;
mod vocabulary;

pub use atom::{Atom, IntoAtoms, Literal};
pub(crate) use domain::{Domain, MAX_VALUE};
pub(crate) use inequality::InequalityOver;
pub use inequality::{Inequality, IntoTerm};
pub use int::Int;
pub use model::Model;
pub use number::Number;
pub use partial::{Conflict, PartialStructure};
pub use polarity::Polarity;
pub(crate) use reads::Reads;
pub(crate) use runs::Run;
pub use scope::Scope;
pub(crate) use store::Stretch;
pub use sum::IntSum;
pub use truth::Truth;
pub use value::{IntoTuple, Value};
pub use vocabulary::{Relation, Vocabulary};
