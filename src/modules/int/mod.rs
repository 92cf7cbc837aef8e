//! Constraints on [`Int`](crate::Int)s. Comparisons of sums are methods of [`IntSum`](crate::IntSum).
//!
//! An argument may be an integer, a view such as `&x + 3`, a constant or a literal. A sum of several integers is an
//! [`Error::NotAView`](crate::Error::NotAView). Positions count from 0, so pass `&index - 1` where they start at 1.
//!
//! ```
//! use modsys::{Int, Vocabulary, modules::int};
//! let mut voc = Vocabulary::new();
//! let queens: Vec<Int> = (0..6).map(|row| Int::new(&mut voc, &format!("q{row}"), 0..=5)).collect::<Result<_, _>>()?;
//! let apart = |slope: i64| int::all_different(queens.iter().zip(0..).map(|(queen, row)| queen + slope * row));
//! assert_eq!((apart(0)? * apart(1)? * apart(-1)?).count_models()?, 4);
//! # Ok::<(), modsys::Error>(())
//! ```

mod all_different;
mod arithmetic;
mod circuit;
mod constraint;
mod cumulative;
mod edge_finding;
mod element;
mod equation;
mod extremum;
mod hall;
mod inverse;
mod matching;
mod no_overlap;
mod regular;
mod table;
mod task;

pub use all_different::all_different;
pub use arithmetic::{division, product, remainder};
pub use circuit::{circuit, subcircuit};
pub use cumulative::cumulative;
pub use element::element;
pub(super) use equation::{equal, nonnegative};
pub use extremum::{abs, max, min};
pub use inverse::inverse;
pub use no_overlap::no_overlap;
pub use regular::regular;
pub use table::table;
pub use task::Task;
