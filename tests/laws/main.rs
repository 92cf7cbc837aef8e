//! Modules, operators and solvers as a user writes them, and the laws that they obey.

mod algebra;
mod built_in;
#[path = "../common/mod.rs"]
mod common;
mod contracts;
mod generators;
mod kit;
mod ladder;
mod operators;
mod paper;
mod patterns;
mod planted;
mod printing;
mod reasons;
mod solvers;
