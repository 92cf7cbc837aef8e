//! Linear inequalities.
//!
//! They are the rows of one theory, [`Linear`], and take part in cutting planes. One whose sums do not fit a machine
//! word becomes several rows; if it bounds an objective, and so will soon be replaced, it is a theory of its own.

mod cuts;
mod decomposition;
mod digits;
mod inverse;
mod learnt;
mod program;
mod propagate;
mod relaxation;
mod reserve;
mod rows;
mod separation;
mod simplex;
mod theory;
mod totalizer;
mod vector;
mod wide;

pub(in crate::engine) use cuts::Words;
pub(in crate::engine) use program::{Program, Verdict};
pub(in crate::engine) use rows::{ROWS, cancel};
pub(in crate::engine) use simplex::Basis;
pub(super) use theory::Linear;
pub(in crate::engine) use wide::Wide;

/// The name of inequalities in traces.
const NAME: &str = "Linear";
