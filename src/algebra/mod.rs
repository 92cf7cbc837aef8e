//! The operators. Each file gives a meaning, its reference reading and its lowering.

mod bottom;
mod checker;
mod closure;
mod complement;
mod composition;
mod disjunction;
mod explaining;
mod maximal;
mod module;
mod printing;
mod product;
mod projection;
mod recursion;
mod renaming;
mod selection;
mod verdicts;

pub use module::Module;
