//! The law kit: property tests for a module of your own. It needs the `laws` feature.
//!
//! [`check`] tries every [`Law`] on every consistent state of a scope of up to 6 atoms, and on every two-valued
//! structure of up to 16. Beyond that it draws states along simulated searches, and steers towards those in which the
//! module does something new. A [`Failure`] is shrunk, and names the law, your atoms and the seed. [`AnyStructure`] and
//! [`AnyExpression`] serve laws of your own.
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

mod boxes;
mod cases;
mod comparison;
mod decision_tree;
mod explanations;
mod features;
mod functions;
mod generators;
mod incremental;
mod integers;
mod lowerings;
mod report;
mod steering;
mod subject;
mod totals;
mod truth_table;

use cases::Case;
pub use generators::{AnyExpression, AnyStructure};
use incremental::Baseline;
/// The version of quickcheck that the generators are for.
pub use quickcheck;
use report::{Breach, Verdict};
pub use report::{Failure, Law, Report};
use steering::Findings;
use subject::{Statement, Subject, catching, sample};

use crate::{algebra::Module, structure::PartialStructure};

/// With the default of 200 cases, this suffices for 16 atoms.
const TOTALS_PER_CASE: usize = 328;
/// The reasons of all rows are kept until the table is whole.
const MAX_TABLE_ATOMS: u32 = 22;

/// Checks all laws with the default settings. Use [`Laws`] to state the intended models too.
pub fn check(module: impl Into<Module>) -> Result<Report, Failure> {
    Laws::of(module).check()
}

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
    statement: Option<Box<Statement<'a>>>,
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

    /// How many states are drawn on a large scope. All other effort is in proportion: twice as many cases try all
    /// two-valued structures of one more atom.
    #[must_use]
    pub fn cases(self, cases: usize) -> Self {
        Self { cases, ..self }
    }

    /// Tries each [`Law`], and returns the first that fails.
    pub fn check(&self) -> Result<Report, Failure> {
        self.guarded(|| {
            let mut subject = Subject::new(&self.module, self.statement.as_deref(), self.module.scope())?;
            self.check_laws(&mut subject).map_err(|breach| subject.hidden_state(&breach).unwrap_or(breach))
        })
    }

    fn check_laws(&self, subject: &mut Subject<'_>) -> Result<Report, Breach> {
        if subject.index.has_integers() {
            return integers::check(subject, &self.examples, self.seed, self.cases);
        }
        let baseline = Baseline::new(subject);
        let Findings { cases, runs, leaves } = self.explore(subject).map_err(|breach| {
            // A call has failed outright. The first law makes such calls too, and so can shrink the state.
            let shrunk = Case::of(&subject.values(&breach.structure)).check(subject, functions::scope).err();
            shrunk.filter(|shrunk| shrunk.law == breach.law).unwrap_or(breach)
        })?;
        // A later law may fail merely because an earlier one does.
        try_law(subject, &cases, Reach::All, functions::scope)?;
        try_law(subject, &cases, Reach::All, functions::preservation)?;
        try_law(subject, &cases, Reach::Total, functions::agreement)?;
        try_law(subject, &cases, Reach::Total, functions::polarity)?;
        try_law(subject, &cases, Reach::All, functions::monotonicity)?;
        try_law(subject, &cases, Reach::All, explanations::reasons)?;
        try_law(subject, &cases, Reach::All, explanations::explanations)?;
        try_law(subject, &cases, Reach::Total, explanations::explained_models)?;
        let ordered = incremental::incremental(subject, &cases, &baseline, self.cases, self.seed)?;
        try_law(subject, &cases, Reach::Few, lowerings::lowering)?;
        Ok(Report {
            steered: runs,
            leaves,
            ordered,
            lacks_statement: self.statement.is_none(),
            ..coverage(subject, &cases)?
        })
    }

    /// The drawn cases, and those that a look at many more states has singled out.
    fn explore(&self, subject: &mut Subject<'_>) -> Result<Findings, Breach> {
        let mut suspects: Vec<Case> = Vec::new();
        let affordable: u32 = self.cases.saturating_mul(TOTALS_PER_CASE).max(1).ilog2().min(MAX_TABLE_ATOMS);
        if subject.is_small() || subject.atoms().len() <= affordable as usize {
            let (table, found) = totals::tabulate(subject)?;
            let rows: Vec<usize> = table.models().collect();
            let models = sample(&rows, 8).map(|&row| subject.structure(&table.values(row))).collect();
            (subject.table, subject.models, suspects) = (Some(table), models, found);
        }
        let drawn: Vec<Case> = self.draw(subject)?;
        if subject.is_small() {
            return Ok(Findings { cases: drawn, runs: 0, leaves: None });
        }
        let findings: Findings = steering::steer(subject, &drawn, self.seed)?;
        Ok(Findings { cases: [drawn, suspects, findings.cases].concat(), ..findings })
    }

    fn draw(&self, subject: &mut Subject<'_>) -> Result<Vec<Case>, Breach> {
        let cases: Vec<Case> = cases::draw(subject, &self.examples, self.seed, self.cases)?;
        subject.collect_models(cases.iter().map(|case| case.total(subject)).collect())?;
        Ok(cases)
    }

    /// Also catches the panics that belong to no state, such as one in `scope`.
    fn guarded<T>(&self, test: impl FnOnce() -> Result<T, Breach>) -> Result<T, Failure> {
        catching(PartialStructure::new, test).map_err(|breach| self.failure(breach))
    }

    fn failure(&self, breach: Breach) -> Failure {
        Failure { breach, module: self.module.name(), seed: self.seed }
    }
}

fn try_law(
    subject: &Subject<'_>,
    cases: &[Case],
    reach: Reach,
    law: impl Fn(&Subject<'_>, &Case) -> Verdict,
) -> Verdict {
    let is_tried = |&(index, case): &(usize, &Case)| match reach {
        Reach::Total if subject.is_small() => case.len() == subject.atoms().len(),
        Reach::Few if subject.is_small() => case.len() == subject.atoms().len() || case.len() == 0,
        Reach::Few => index % 7 == 0,
        Reach::All | Reach::Total => true,
    };
    cases.iter().enumerate().filter(is_tried).try_for_each(|(_, case)| case.check(subject, &law))
}

fn coverage(subject: &Subject<'_>, cases: &[Case]) -> Result<Report, Breach> {
    if !subject.is_small() && subject.models.is_empty() {
        let detail: String = match subject.table {
            Some(_) => "it has no model, so most laws hold for no good reason".to_owned(),
            None => format!("none of the {} states led to a model; give one with `Laws::example`", cases.len()),
        };
        return Err(Breach::new(Law::Coverage, &PartialStructure::new(), detail));
    }
    Ok(Report {
        is_exhaustive: subject.is_small(),
        states: cases.len(),
        models: subject.table.as_ref().map_or(subject.models.len(), |table| table.models().count()),
        atoms: subject.atoms().len(),
        has_all_totals: subject.is_small() || subject.table.is_some(),
        steered: 0,
        leaves: None,
        ordered: None,
        lacks_statement: false,
        has_integers: false,
    })
}
