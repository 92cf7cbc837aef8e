//! The operators. Each file gives a meaning, its reference reading and its lowering.

mod bottom;
mod complement;
mod disjunction;
mod module;
mod product;
mod projection;
mod renaming;
mod selection;

pub use module::Module;
