//! The constraints that are no clauses, behind one trait, and the scheduler that runs them beside a core.

mod backoff;
mod horn;
mod integers;
mod least_model;
mod lemmas;
mod linear;
mod scheduler;
mod theory;

pub(crate) use backoff::Backoff;
pub(super) use horn::HornState;
pub(super) use integers::Declaration;
pub(crate) use integers::{Difference, Goal, Integers, Past, Sum, Term, Why};
pub(super) use linear::{Basis, Program, Verdict, Wide, Words, cancel};
pub(super) use scheduler::Theories;
pub(super) use theory::Lemma;
pub(crate) use theory::{Build, Chooser, Event, Halt, Lowered, Port, Reliance, Theory, Turn};
