//! Modules, operators and solvers as a user writes them, and the laws that they obey.

#[path = "../common/mod.rs"]
mod common;
mod kit;
mod ladder;
mod printing;
mod reasons;
