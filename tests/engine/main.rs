//! The clause-learning core and its simplifications, against truth tables.
//!
//! Debug builds shorten every interval of the search, so these small formulas reach all of its techniques.

mod calls;
mod circuit;
mod drat;
