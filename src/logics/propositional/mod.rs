//! Propositional formulas under classical and non-classical semantics.
//!
//! A [`Formula`] becomes facts about its subformulas, and each [`Semantics`] is a theory over those facts.
//!
//! ```
//! use modsys::{Vocabulary, logics::propositional::{Formula, Semantics}};
//!
//! let formula = Formula::parse("(~p => q) & (~q => p).")?;
//! let holds = Vocabulary::new().relation("holds", formula.atoms())?;
//! let classical = formula.module(Semantics::Classical, [&holds])?;
//! let equilibrium = formula.module(Semantics::Equilibrium, [&holds])?;
//! assert_eq!((classical * -equilibrium).solve()?.unwrap().show(&holds), "holds(p) holds(q)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod formula;
mod reify;
mod semantics;

pub use formula::Formula;
pub use semantics::Semantics;
