//! The laws, and the outcome of checking them.

use std::fmt;

use crate::{error::Error, propagator::OUTSIDE_SCOPE, structure::PartialStructure};

/// Something that the kit checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Law {
    /// No operator is misused, and all atoms are of one vocabulary.
    WellFormed,
    /// Atoms outside the scope are neither read nor set.
    Scope,
    /// The result knows all that the input knew, and is a conflict if either is inconsistent.
    Preservation,
    /// On two-valued structures, `propagate`, `apply` and the stated module accept the same ones.
    Agreement,
    /// A model stays a model under the changes that the declared polarities call harmless.
    Polarity,
    /// Knowing more never derives less.
    Monotonicity,
    /// Each reason, eager, lazy or derived, is true, and implies its literal in every model.
    Reason,
    /// An explanation holds in every model.
    ExplanationSound,
    /// An explanation derives all that the propagator did.
    ExplanationSufficient,
    /// An explanation ranks lower than the propagator.
    ExplanationSimpler,
    /// All completions of what `explain_model` returns are models.
    ExplainedModel,
    /// The incremental state reaches the same fixpoints as `propagate`, in any order of the changes and after going
    /// back to a clone. Neither clones nor calls of `propagate` share data.
    Incremental,
    /// The engine finds the models of the reference reading: in both senses, under a guard, and when nested.
    Lowering,
    /// Two expressions have the same models.
    SameModels,
    /// One expression derives at least what another does.
    Strength,
    /// The test was not empty: on a large scope, some model was among the states.
    Coverage,
    /// No call panics.
    NoPanic,
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::WellFormed => "well-formedness",
            Self::Scope => "scope",
            Self::Preservation => "information preservation",
            Self::Agreement => "agreement",
            Self::Polarity => "polarity",
            Self::Monotonicity => "monotonicity",
            Self::Reason => "sound reasons",
            Self::ExplanationSound => "sound explanations",
            Self::ExplanationSufficient => "sufficient explanations",
            Self::ExplanationSimpler => "simpler explanations",
            Self::ExplainedModel => "explained models",
            Self::Incremental => "incremental state",
            Self::Lowering => "lowering",
            Self::SameModels => "same models",
            Self::Strength => "propagation strength",
            Self::Coverage => "coverage",
            Self::NoPanic => "no panics",
        })
    }
}

#[derive(Clone)]
pub(super) struct Breach {
    pub law: Law,
    pub structure: Box<PartialStructure>,
    detail: String,
}

pub(super) type Verdict = Result<(), Breach>;

impl Breach {
    pub fn new(law: Law, structure: &PartialStructure, detail: String) -> Self {
        Self { law, structure: Box::new(structure.clone()), detail }
    }

    pub fn noting(self, note: &str) -> Self {
        Self { detail: format!("{}; {note}", self.detail), ..self }
    }

    pub fn blamed_on(self, law: Law) -> Self {
        Self { law, ..self }
    }

    /// The error of a run on `known`. A faulty module breaks `law`, unless it left its scope or panicked.
    pub fn of_error(error: &Error, law: Law, known: &PartialStructure) -> Self {
        let law = match error {
            Error::FaultyModule { fault, .. } if fault.ends_with(OUTSIDE_SCOPE) => Law::Scope,
            Error::FaultyModule { fault, .. } if fault.starts_with("panicked") => Law::NoPanic,
            Error::FaultyModule { .. } => law,
            _ => Law::WellFormed,
        };
        Self::new(law, known, format!("on {known}: {error}"))
    }
}

pub(super) fn require(holds: bool, law: Law, structure: &PartialStructure, detail: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(Breach::new(law, structure, detail())) }
}

/// A broken law, with a small case that shows it. `Debug` prints the same text as `Display`.
#[derive(Clone)]
pub struct Failure {
    pub(super) breach: Breach,
    pub(super) module: String,
    pub(super) seed: u64,
}

impl Failure {
    /// The law that does not hold.
    pub fn law(&self) -> Law {
        self.breach.law
    }

    /// The state on which it fails. Of a two-valued structure, only the true atoms are given.
    pub fn structure(&self) -> &PartialStructure {
        &self.breach.structure
    }

    /// The seed that finds this failure again.
    pub fn seed(&self) -> u64 {
        self.seed
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` breaks the law of {} (seed {}): {}", self.module, self.law(), self.seed, self.breach.detail)
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}

/// How much a test that passed has covered. It prints all of that.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub(super) is_exhaustive: bool,
    pub(super) states: usize,
    pub(super) models: usize,
    pub(super) atoms: usize,
    pub(super) has_all_totals: bool,
    /// The further runs of `propagate` that were screened.
    pub(super) steered: usize,
    /// The leaves of the decision tree, if all were visited.
    pub(super) leaves: Option<usize>,
    /// How many literals the state, if there is one, was told in all their orders.
    pub(super) ordered: Option<usize>,
    pub(super) lacks_statement: bool,
    pub(super) has_integers: bool,
}

impl Report {
    /// Whether every consistent state was tried, and an incremental state was told each in every order.
    pub fn is_exhaustive(&self) -> bool {
        self.is_exhaustive
    }

    /// Whether every two-valued structure was tried, so that the module has exactly the stated models.
    pub fn covers_all_totals(&self) -> bool {
        self.has_all_totals
    }

    /// Whether `propagate` was run on each sequence of answers that its context can give.
    pub fn covers_all_paths(&self) -> bool {
        self.is_exhaustive || self.leaves.is_some()
    }

    /// The number of states on which the laws were tried.
    pub fn states(&self) -> usize {
        self.states
    }

    /// The number of different models that were met.
    pub fn models(&self) -> usize {
        self.models
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (all, drawn) = if self.is_exhaustive { ("all ", "") } else { ("", "drawn ") };
        write!(f, "passed on {all}{} {drawn}states, with {} models", self.states, self.models)?;
        if self.has_integers {
            f.write_str("; tried only some values of the integers")?;
        } else if !self.is_exhaustive {
            let share: &str = if self.has_all_totals { "all" } else { "only some" };
            write!(f, "; tried {share} of the 2^{} two-valued structures", self.atoms)?;
        }
        match self.leaves {
            Some(leaves) => write!(f, "; screened {} more states, on all {leaves} paths of `propagate`", self.steered)?,
            None if self.steered > 0 => {
                write!(f, "; screened {} more states, on some paths of `propagate`", self.steered)?
            }
            None => {}
        }
        match self.ordered {
            Some(count) if count == self.atoms => f.write_str("; told its state all orders of changes")?,
            Some(count @ 2..) => write!(f, "; told its state all orders of the first {count} changes")?,
            Some(_) => f.write_str("; told its state some orders of changes")?,
            None => {}
        }
        if self.lacks_statement {
            f.write_str("; no meaning was stated with `against`, so it is only consistent with itself")?;
        }
        Ok(())
    }
}
