//! `--proof`: answers a question, and leaves a whole proof of the answer in a file or nothing.

mod file;
mod flags;
mod verdict;

use std::sync::Arc;

pub use file::{ProofFile, check_path};
pub use flags::{ProofFlags, refused};
use modsys::{
    Error, Model, Module, Objective, PartialStructure, Search, Solution, Statistics, certificate::Certifier,
    proof::CuttingPlanes,
};
pub use verdict::verify;

use crate::{
    failure::Failure,
    options::{Options, ProofFormat, ProofRequest, Proofs, warn},
    report::{End, Report, Style},
    watchdog::Pending,
};

/// Makes the writer of a standard format.
pub type Standard<'a> = &'a dyn Fn(&'a ProofFile) -> Certifier<'a>;

pub struct Prover<'a> {
    file: &'a ProofFile,
    about: &'a str,
    standard: Option<Standard<'a>>,
    /// DRAT and LRAT cannot.
    shows_models: bool,
    options: &'a Options,
    proofs: Proofs,
    pub statistics: Statistics,
}

/// Creates the file. A format other than that of certificates must have its writer.
pub fn create(request: &ProofRequest, has_writer: bool) -> Result<Arc<ProofFile>, Failure> {
    if !has_writer && request.format.is_some_and(|format| format != ProofFormat::Certificate) {
        return Err(refused("DRAT and LRAT are for plain DIMACS, and VeriPB is for OPB: leave out --proof-format"));
    }
    ProofFile::create(&request.path)
}

impl<'a> Prover<'a> {
    pub fn new(file: &'a ProofFile, request: &'a ProofRequest, usual: Proofs, options: &'a Options) -> Self {
        let (proofs, statistics) = (options.proof_system.unwrap_or(usual), Statistics::default());
        Self { file, about: &request.about, standard: None, shows_models: true, options, proofs, statistics }
    }

    pub fn writing(self, standard: Standard<'a>, shows_models: bool) -> Self {
        Self { standard: Some(standard), shows_models, ..self }
    }

    /// A model or none, with the proof of either.
    pub fn decide(&mut self, module: &Module) -> Result<Option<Model>, Failure> {
        // A pipe cannot take back a refutation that fails.
        let asks_first: bool = self.shows_models && !self.file.is_regular;
        let found: Option<Model> =
            asks_first.then(|| self.options.start(module, self.proofs)?.solve()).transpose()?.flatten();
        let Some(model) = found.map_or_else(|| self.write(module, None), |model| Ok(Some(model)))? else {
            return Ok(None);
        };
        if self.shows_models {
            (!asks_first).then(|| self.file.start_again()).transpose()?;
            match self.write(module, Some((&model, None))) {
                Err(failure) if failure.is_stop() => warn(&["the search for the proof was stopped, so there is none"]),
                outcome => _ = outcome?,
            }
        }
        Ok(Some(model))
    }

    /// Reports the answer as a search without a proof does, but only once the proof is whole.
    pub fn report<S: Style>(mut self, module: &Module, objective: Option<&Objective>, style: S) -> Result<u8, Failure> {
        let report: Pending<Report<S>> = Report::new(Arc::new(style), self.options).pending();
        let outcome: Result<Option<Model>, Failure> = match objective {
            Some(objective) => self.optimize(module, objective, &report),
            None => self.decide(module),
        };
        let end: End = match outcome {
            Ok(None) => End::Exhausted,
            Ok(Some(model)) => report.update(|report| report.add(&model)).map(|()| End::Stopped)?,
            Err(failure) if failure.is_stop() => End::Stopped,
            Err(failure) => return Err(failure),
        };
        report.finish(|report| report.finish(end, self.options.wants_statistics().then_some(self.statistics)))
    }

    /// The usual search finds the optimum, and a second one shows that it is.
    fn optimize<S: Style>(
        &mut self,
        module: &Module,
        objective: &Objective,
        report: &Pending<Report<S>>,
    ) -> Result<Option<Model>, Failure> {
        let (mut search, mut best): (Search, Option<Solution>) = (self.options.start(module, self.proofs)?, None);
        for solution in search.improvements(objective, &PartialStructure::new())? {
            let solution: &Solution = best.insert(solution?);
            report.update(|report| report.improve(solution.clone()))?;
        }
        self.statistics = search.statistics();
        drop(search);
        if self.write(module, best.as_ref().map(|best| (best.model(), Some(objective))))?.is_some() {
            return Err(Failure::Usage(
                "two searches disagree on whether there is a model: please report this".to_owned(),
            ));
        }
        report.update(|report| report.is_optimal = best.is_some());
        Ok(best.map(|best| best.model().clone()))
    }

    /// Proves that there is no model, or what is claimed of one. Returns a model that stands in the way of the first.
    fn write(
        &mut self,
        module: &Module,
        claim: Option<(&Model, Option<&Objective>)>,
    ) -> Result<Option<Model>, Failure> {
        let mut certifier: Certifier<'a> =
            self.standard.map_or_else(|| Certifier::about(self.about, self.file), |standard| standard(self.file));
        let (resolving, cutting) = (self.options.solver(), self.options.solver().proof_system(CuttingPlanes));
        let outcome: Result<Option<Model>, Error> = match (claim, self.proofs) {
            (None, Proofs::Resolution) => certifier.refute(&resolving, module),
            (None, Proofs::CuttingPlanes) => certifier.refute(&cutting, module),
            (Some((model, goal)), Proofs::Resolution) => {
                certifier.certify(&resolving, module, model, goal).map(|()| None)
            }
            (Some((model, goal)), Proofs::CuttingPlanes) => {
                certifier.certify(&cutting, module, model, goal).map(|()| None)
            }
        };
        self.statistics += certifier.statistics();
        drop(certifier);
        let found: Option<Model> = outcome.map_err(|error| self.file.blame(error))?;
        found.is_none().then(|| self.file.keep()).transpose().map(|_| found)
    }
}
