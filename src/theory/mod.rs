//! Second-order theories: write the semantics, get the module.
//!
//! ```
//! use modsys::theory::{Facts, Theory};
//!
//! let theory = Theory::parse(
//!     "input arc/2.  output kernel/1.
//!      !X: kernel(X) <=> ~?Y: arc(X,Y) & kernel(Y).",
//! )?;
//! let ground = theory.ground(&Facts::parse("arc(1,2). arc(2,3).")?)?;
//! let model = ground.module().solve()?.unwrap();
//! assert_eq!(model.show(ground.relation("kernel").unwrap()), "kernel(1) kernel(3)");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod facts;
mod files;
mod ground;
mod grounding;
mod logic;
mod profile;
mod propositions;
mod pulse;
mod syntax;
mod translate;

use crate::stack::deeper;
use std::{fmt, path::Path, sync::Arc};

pub use error::{TheoryError, TheoryErrorKind};
pub use facts::Facts;
pub use grounding::{Ground, Grounding};
pub(crate) use profile::Profile;
pub(crate) use propositions::{Proposition, Propositions};

use self::{
    files::Files,
    logic::{Logic, Role},
};
use crate::{formats::Source, solver::Limits};

/// A parsed and checked theory, ready for any number of sets of facts. Clones are cheap.
///
/// ```
/// use modsys::theory::{Facts, Theory};
/// let theory = Theory::parse("input item/1.  output pick/1.  #{X: pick(X)} = 2.")?;
/// assert_eq!(theory.ground(&Facts::parse("item(1..4).")?)?.module().count_models()?, 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Theory(Arc<Logic>, Limits);

impl Theory {
    /// How deep formulas, terms and imports may nest, and how many variables may be in scope.
    const NESTING_LIMIT: usize = 1000;

    /// The most arguments of a relation.
    const ARITY_LIMIT: usize = 100;

    /// Parses a string. Its imports are looked for from the current folder.
    pub fn parse(text: &str) -> Result<Self, TheoryError> {
        Self::read(&Source::from_text("<theory>", text))
    }

    /// Parses a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, TheoryError> {
        Self::read(&Source::open(path)?)
    }

    /// Parses a source. Its imports are looked for from the folder in its name.
    pub fn read(source: &Source) -> Result<Self, TheoryError> {
        let (files, items) = Files::load(source)?;
        Ok(Self(Logic::new(files, &items)?.into(), Limits::new()))
    }

    /// Bounds each grounding of this theory, also one that other code starts. See [`Grounding::limits`].
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self(self.0, limits)
    }

    /// The names and arities of the inputs. A function has the arity of its facts, whose last argument is its value.
    pub fn inputs(&self) -> impl Iterator<Item = (&str, usize)> {
        self.0.inputs().map(|(_, input)| (input.name.as_str(), input.arity()))
    }

    /// The names and arities of the outputs that are relations.
    pub fn outputs(&self) -> impl Iterator<Item = (&str, usize)> {
        let relations = self.0.symbols_in(Role::Output).filter(|(_, output)| !output.is_function());
        relations.map(|(_, output)| (output.name.as_str(), output.arity()))
    }

    /// Grounds the theory in a new vocabulary.
    pub fn ground(&self, facts: &Facts) -> Result<Ground, TheoryError> {
        self.grounding(facts).finish()
    }

    /// Prepares to ground the theory with a vocabulary, relations, Rust modules or limits of the caller's.
    pub fn grounding<'a>(&'a self, facts: &'a Facts) -> Grounding<'a> {
        Grounding::new(self, facts).limits(self.1.clone())
    }
}

impl fmt::Debug for Theory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (inputs, outputs) = (Vec::from_iter(self.inputs()), Vec::from_iter(self.outputs()));
        f.debug_struct("Theory").field("inputs", &inputs).field("outputs", &outputs).finish_non_exhaustive()
    }
}
