//! Linear inequalities.
//!
//! Those whose sums fit a machine word are the rows of one theory, [`Linear`], and take part in cutting planes. Each
//! of the others is a theory of its own.

mod learnt;
mod program;
mod propagate;
mod relaxation;
mod rows;
mod simplex;
mod theory;
mod wide;

pub(in crate::engine) use rows::ROWS;
pub(super) use theory::Linear;
pub(super) use wide::Wide;

/// The name of inequalities in traces.
const NAME: &str = "Linear";
