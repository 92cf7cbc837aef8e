//! Ground logic programs under the stable and the grounded semantics, as modules.
//!
//! A program becomes the product of its completion and, for each cycle of dependencies, the complement of "some set
//! of its atoms is unfounded".
//!
//! ```
//! use modsys::{Vocabulary, modules::Clauses, logics::program::{Program, Semantics}};
//!
//! let mut voc = Vocabulary::new();
//! let (switch, p, q) = (voc.proposition("switch")?, voc.proposition("p")?, voc.proposition("q")?);
//! let mut program = Program::new(&voc);
//! program.parameter(switch).rule([p], [q]).rule([q], [p]).rule([q], [switch]);
//!
//! // The loop cannot hold itself up.
//! let model = (program.module(Semantics::Stable)? * Clauses::from_iter([[p]])).solve()?.unwrap();
//! assert!(model.holds(switch));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod completion;
mod components;
mod equations;
mod loops;
mod read;
mod reify;
mod rules;
mod translation;

pub use builder::{Body, Program};
pub use translation::Translation;

/// Which models of a program count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// The answer sets: the models that are minimal for their own reduct.
    #[default]
    Stable,
    /// The supported models from which no atoms can be removed without the rules deriving one of them again. For
    /// programs without disjunctions.
    Grounded,
}

impl Semantics {
    /// The theory of this semantics, over [`Program::facts`]. [`Program::module`] and [`Program::translate`] have
    /// the same models, but do not ground it.
    pub fn theory(self) -> &'static str {
        match self {
            Self::Stable => include_str!("theories/stable.so"),
            Self::Grounded => include_str!("theories/grounded.so"),
        }
    }

    /// The theory of "Declarative Solver Development: Case Studies". It has no choice rules or weight bodies.
    pub fn paper_theory(self) -> &'static str {
        match self {
            Self::Stable => include_str!("theories/stable-paper.so"),
            Self::Grounded => include_str!("theories/grounded-paper.so"),
        }
    }
}
