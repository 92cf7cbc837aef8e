//! The law kit: property tests for a module of your own. It needs the `laws` feature.
//!
//! [`check`] tries every [`Law`] on every consistent state of a scope of up to 6 atoms. On a larger scope it draws
//! states along simulated searches. A [`Failure`] is shrunk, and names the law, your atoms and the seed.
//!
//! ```
//! use modsys::{Module, Scope, Vocabulary, laws::{self, Law}};
//! let x = Vocabulary::new().numbered("x", 20)?;
//! let at_most_two = |scope: Scope| {
//!     let x = x.clone();
//!     Module::checker("at_most_two", scope, move |s| s.true_atoms(&x).count() <= 2)
//! };
//! laws::check(at_most_two(Scope::negative(&x)))?;
//!
//! let failure = laws::check(at_most_two(Scope::positive(&x))).unwrap_err();
//! assert_eq!(failure.law(), Law::Polarity);
//! assert_eq!(failure.structure().literals().count(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cases;
mod comparison;
mod explanations;
mod functions;
mod incremental;
mod lowerings;
mod report;
mod subject;

use cases::Case;
use report::{Breach, Verdict};
pub use report::{Failure, Law, Report};
use subject::Subject;

use crate::{algebra::Module, structure::PartialStructure};

/// Checks all laws with the default settings. Use [`Laws`] to state the intended models too.
pub fn check(module: impl Into<Module>) -> Result<Report, Failure> {
    Laws::of(module).check()
}

type Statement<'a> = Box<dyn Fn(&PartialStructure) -> bool + 'a>;

/// A module to be tested, with the settings of the test.
///
/// ```
/// use modsys::{Vocabulary, laws::Laws, modules::Clauses};
/// let mut voc = Vocabulary::new();
/// let (p, q) = (voc.proposition("p")?, voc.proposition("q")?);
/// let report = Laws::of(Clauses::from_iter([[p, q]])).against(|s| s.holds(p) || s.holds(q)).check()?;
/// assert!(report.is_exhaustive());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Laws<'a> {
    module: Module,
    statement: Option<Statement<'a>>,
    examples: Vec<PartialStructure>,
    seed: u64,
    cases: usize,
}

/// Which cases a law is tried on.
#[derive(Clone, Copy)]
enum Reach {
    All,
    /// The law reads only the two-valued structure of a case.
    Total,
    /// Each case starts solvers.
    Few,
}

impl<'a> Laws<'a> {
    /// The default settings: seed 0, and 200 cases on a large scope.
    pub fn of(module: impl Into<Module>) -> Self {
        Self { module: module.into(), statement: None, examples: Vec::new(), seed: 0, cases: 200 }
    }

    /// States which two-valued structures should be models, for [`Law::Agreement`].
    #[must_use]
    pub fn against(self, is_model: impl Fn(&PartialStructure) -> bool + 'a) -> Self {
        Self { statement: Some(Box::new(is_model)), ..self }
    }

    /// Draws states around this structure too, in which unknown atoms count as false. This helps when models are
    /// hard to find.
    #[must_use]
    pub fn example(mut self, model: &PartialStructure) -> Self {
        self.examples.push(model.clone());
        self
    }

    /// Varies the states that are drawn on a large scope.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many states are drawn on a large scope.
    #[must_use]
    pub fn cases(self, cases: usize) -> Self {
        Self { cases, ..self }
    }

    /// Tries each [`Law`], and returns the first that fails.
    pub fn check(&self) -> Result<Report, Failure> {
        let mut subject = Subject::new(&self.module, self.module.scope()).map_err(|breach| self.failure(breach))?;
        let cases = self.draw(&mut subject);
        let agreement =
            |subject: &Subject<'_>, case: &Case| functions::agreement(subject, case, self.statement.as_deref());
        // A later law may fail merely because an earlier one does.
        self.try_law(&subject, &cases, Reach::All, functions::scope)?;
        self.try_law(&subject, &cases, Reach::All, functions::preservation)?;
        self.try_law(&subject, &cases, Reach::Total, agreement)?;
        self.try_law(&subject, &cases, Reach::Total, functions::polarity)?;
        self.try_law(&subject, &cases, Reach::All, functions::monotonicity)?;
        self.try_law(&subject, &cases, Reach::All, explanations::reasons)?;
        self.try_law(&subject, &cases, Reach::All, explanations::explanations)?;
        self.try_law(&subject, &cases, Reach::Total, explanations::explained_models)?;
        self.try_law(&subject, &cases, Reach::All, incremental::incremental)?;
        self.try_law(&subject, &cases, Reach::Few, lowerings::lowering)?;
        self.report(&subject, &cases)
    }

    fn draw(&self, subject: &mut Subject<'_>) -> Vec<Case> {
        let cases = cases::draw(subject, &self.examples, self.seed, self.cases);
        subject.collect_models(&cases);
        cases
    }

    fn try_law(
        &self,
        subject: &Subject<'_>,
        cases: &[Case],
        reach: Reach,
        law: impl Fn(&Subject<'_>, &Case) -> Verdict,
    ) -> Result<(), Failure> {
        let is_tried = |&(index, case): &(usize, &Case)| match reach {
            Reach::Total if subject.is_small() => case.len() == subject.atoms().len(),
            Reach::Few if subject.is_small() => case.len() == subject.atoms().len() || case.len() == 0,
            Reach::Few => index % 7 == 0,
            Reach::All | Reach::Total => true,
        };
        cases.iter().enumerate().filter(is_tried).try_for_each(|(_, case)| {
            law(subject, case).map_err(|breach| self.failure(case.shrink(breach, |case| law(subject, case))))
        })
    }

    fn report(&self, subject: &Subject<'_>, cases: &[Case]) -> Result<Report, Failure> {
        if !subject.is_small() && subject.models.is_empty() {
            let detail = format!("none of the {} states led to a model; give one with `Laws::example`", cases.len());
            return Err(self.failure(Breach::new(Law::Coverage, &PartialStructure::new(), detail)));
        }
        Ok(Report { is_exhaustive: subject.is_small(), states: cases.len(), models: subject.models.len() })
    }

    fn failure(&self, breach: Breach) -> Failure {
        Failure { breach, module: self.module.name(), seed: self.seed }
    }
}
