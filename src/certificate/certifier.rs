//! The searches that write proofs.

use std::io::Write;

use super::{
    clausal::{Drat, Lrat},
    obligation::{Obligation, structure, values, widened},
    sink::{Heading, Sink, discharge},
    text::Text,
    veripb::VeriPb,
};
use crate::{
    algebra::Module,
    engine::{Budget, Statistics},
    error::Error,
    formats::{Cnf, Opb},
    proof::ProofSystem,
    solver::{ConflictDriven, Objective},
    structure::{Model, Relation, Scope},
};

/// Writes one proof, in one of four formats. The output is whole, and flushed, only if the call says so.
///
/// The search runs on one thread, without the solver's patterns, trace and heuristic. Its limits hold for the whole call.
pub struct Certifier<'a> {
    sink: Box<dyn Sink + 'a>,
    statistics: Statistics,
    is_used: bool,
}

impl<'a> Certifier<'a> {
    /// For a [`Certificate`](super::Certificate), which covers any expression.
    pub fn new(out: impl Write + 'a) -> Self {
        Self::about("", out)
    }

    /// Like [`new`](Self::new), with a line that [tells the reader](super::Certificate::about) what was asked.
    pub fn about(question: &str, out: impl Write + 'a) -> Self {
        Self::of(Text::new(question, out))
    }

    /// For a DRAT refutation of the module that [`Cnf::to_module`] has returned with these variables.
    pub fn drat(variables: &Relation, is_binary: bool, out: impl Write + 'a) -> Self {
        Self::of(Drat::new(variables, is_binary, out))
    }

    /// Like [`drat`](Self::drat), for LRAT. That numbers the clauses as the file has them.
    pub fn lrat(cnf: &'a Cnf, variables: &Relation, is_binary: bool, out: impl Write + 'a) -> Self {
        Self::of(Lrat::new(cnf, Drat::new(variables, is_binary, out)))
    }

    /// For a VeriPB proof about what [`Opb::to_module`] has returned. The file must have no products and no soft
    /// constraints.
    pub fn veripb(opb: &'a Opb, variables: &Relation, out: impl Write + 'a) -> Self {
        Self::of(VeriPb::new(opb, variables, out))
    }

    /// Proves that there is no model, and returns `None`. If it finds one, what it has written is no proof.
    pub fn refute<P: ProofSystem>(
        &mut self,
        solver: &ConflictDriven<P>,
        module: &Module,
    ) -> Result<Option<Model>, Error> {
        self.start()?;
        refute(solver, module, &mut *self.sink, (&mut solver.limits.start(), &mut self.statistics))
    }

    /// Proves that a structure is a model. Under an objective, it also proves that no model is better. If that is not
    /// so, this is an [`Error::NoProof`].
    pub fn certify<P: ProofSystem>(
        &mut self,
        solver: &ConflictDriven<P>,
        module: &Module,
        model: &Model,
        objective: Option<&Objective>,
    ) -> Result<(), Error> {
        self.start()?;
        let heading = Heading { module, model: Some(model), objective };
        certify(solver, heading, &mut *self.sink, (&mut solver.limits.start(), &mut self.statistics))
    }

    /// The work of the search.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    fn of(sink: impl Sink + 'a) -> Self {
        Self { sink: Box::new(sink), statistics: Statistics::default(), is_used: false }
    }

    fn start(&mut self) -> Result<(), Error> {
        let reason = || "this certifier has been used: each proof needs its own".to_owned();
        if std::mem::replace(&mut self.is_used, true) { Err(Error::NoProof { reason: reason() }) } else { Ok(()) }
    }
}

pub(super) fn refute<P: ProofSystem>(
    solver: &ConflictDriven<P>,
    module: &Module,
    sink: &mut dyn Sink,
    (budget, statistics): (&mut Budget, &mut Statistics),
) -> Result<Option<Model>, Error> {
    sink.open(Heading { module, model: None, objective: None })?;
    let Some(values) = discharge(&Obligation::no_model(module), solver, sink, (budget, statistics))? else {
        return sink.close().map(|()| None).map_err(|error| Error::proof_output(&error));
    };
    let model: Model = structure(&module.scope(), &values).expect("the engine keeps each integer in its domain");
    solver.verify_if_asked(module, &model, budget).map(|()| Some(model))
}

pub(super) fn certify<P: ProofSystem>(
    solver: &ConflictDriven<P>,
    heading: Heading<'_>,
    sink: &mut dyn Sink,
    (budget, statistics): (&mut Budget, &mut Statistics),
) -> Result<(), Error> {
    let module: Module = widened(heading.module, heading.objective);
    let (scope, refusal): (Scope, _) = (module.scope(), |reason: &str| Error::NoProof { reason: reason.to_owned() });
    let values: Vec<i64> = values(&scope, heading.model.ok_or_else(|| refusal("there is no model"))?)?;
    let model: Model = structure(&scope, &values).ok_or_else(|| refusal("a value is outside its domain"))?;
    let proves_model: bool = sink.open(Heading { module: &module, model: Some(&model), ..heading })?;
    for obligation in Obligation::of_model(&module, &model, heading.objective) {
        if (proves_model || !obligation.is_of_model)
            && discharge(&obligation, solver, sink, (budget, statistics))?.is_some()
        {
            return Err(refusal(if obligation.is_of_model {
                "the structure is no model"
            } else {
                "a better model exists"
            }));
        }
    }
    sink.close().map_err(|error| Error::proof_output(&error))
}
