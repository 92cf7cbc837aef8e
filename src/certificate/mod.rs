//! Answers that can be checked: certificates for any expression, proofs in standard formats, and winning strategies.
//!
//! A [`Certifier`] writes, and a [`Certificate`] is read and checked. The checker trusts the lowering of the expression,
//! and each module's `propagate` and polarities. It trusts no reason, and nothing of the search.
//!
//! ```
//! use modsys::{ConflictDriven, Module, Vocabulary, modules::Linear};
//! use modsys::certificate::{Certificate, Certifier, Claim};
//! let x = Vocabulary::new().numbered("x", 5)?;
//! let module = Module::from(Linear::at_least(x.atoms(), 3)) * Linear::at_most(x.atoms(), 2);
//! let mut text: Vec<u8> = Vec::new();
//! assert_eq!(Certifier::new(&mut text).refute(&ConflictDriven::new(), &module)?, None);
//! assert_eq!(Certificate::open(&text[..])?.check(&module, None)?, Claim::NoModel);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod aiger;
mod certifier;
mod clausal;
mod obligation;
mod reader;
mod sink;
mod strategy;
mod text;
mod veripb;

pub use aiger::StrategyCircuit;
pub use certifier::Certifier;
pub use reader::{Certificate, Claim, Rejection};
pub use strategy::Strategy;
