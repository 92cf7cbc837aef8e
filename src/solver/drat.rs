//! A search that writes a DRAT proof as it goes.

use std::io::{self, BufWriter, Write};

use super::{ConflictDriven, Limits, verify::Verifier};
use crate::{
    algebra::Module,
    engine::{Answer, Budget, Engine, Lowered, Schedule, Statistics, Var},
    error::Error,
    proof::{
        Journal,
        clausal::{Numbers, write_drat},
    },
    propagator::{Lowering, Propagator, Shape},
    structure::{Model, Relation, Scope},
};

/// The steps of this many conflicts wait in memory.
const BATCH_CONFLICTS: u64 = 1024;

/// A search that proves it if there is no model, from [`ConflictDriven::start_drat`].
pub struct DratSearch<W: Write> {
    engine: Engine,
    scope: Scope,
    limits: Limits,
    schedule: Schedule,
    /// The expression, if a model is to be checked against it.
    verified: Option<Module>,
    journal: Journal,
    numbers: Numbers,
    out: BufWriter<W>,
    /// A proof is not continued after its end, nor after a gap.
    end: Option<Result<(), Error>>,
}

impl ConflictDriven {
    /// Like [`start`](Self::start), for a search that writes a DRAT proof to `out`, as text. Atom `n - 1` of
    /// `variables` is variable `n` of the proof, as in [`Cnf::to_module`](crate::formats::Cnf::to_module).
    ///
    /// The module must be clauses or a product of them, and the search must have one thread, no trace and no
    /// heuristic of its own. Anything else is an [`Error::NoProof`].
    ///
    /// ```
    /// use modsys::{ConflictDriven, Vocabulary, formats::{Cnf, Source}};
    /// let cnf = Cnf::read(&Source::from_text("example", "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"))?;
    /// let (module, variables) = cnf.to_module(&mut Vocabulary::new())?;
    /// let mut proof: Vec<u8> = Vec::new();
    /// assert_eq!(ConflictDriven::new().start_drat(&module, &variables, &mut proof)?.solve()?, None);
    /// assert!(proof.ends_with(b"\n0\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn start_drat<W: Write>(&self, module: &Module, variables: &Relation, out: W) -> Result<DratSearch<W>, Error> {
        if self.threads > 1 {
            return Err(no_proof("the steps of several threads form no single sequence".to_owned()));
        }
        if self.observer.is_some() || self.heuristic.is_some() {
            return Err(no_proof("the search has a trace or a heuristic of its own".to_owned()));
        }
        check_clausal(&**module)?;
        let (scope, numbers): (Scope, Numbers) = (module.scope(), numbers(module, variables)?);
        let lowered: Lowered = Lowering::of(&**module, &scope)?;
        check_lowering(&lowered)?;
        let journal = Journal::new(lowered.problem.vars, 0, None);
        Ok(DratSearch {
            engine: Engine::certifying(lowered, (&self.settings, 1), &journal, &mut Budget::unlimited())?,
            journal,
            scope,
            limits: self.limits.clone(),
            schedule: self.settings.schedule,
            verified: self.verify.then(|| module.clone()),
            numbers,
            out: BufWriter::with_capacity(1 << 16, out),
            end: None,
        })
    }
}

impl<W: Write> DratSearch<W> {
    /// A model, or `None` once the whole proof is written and flushed. Only then does the output end in the empty
    /// clause. After an [`Error::Stopped`], the next call continues the search and the proof.
    pub fn solve(&mut self) -> Result<Option<Model>, Error> {
        if let Some(end) = &self.end {
            return end.clone().map(|()| None);
        }
        let mut budget = self.limits.start();
        let answer = loop {
            let mut batch = budget.part(std::time::Duration::MAX, self.schedule.pick(BATCH_CONFLICTS, 16));
            let answer = self.engine.resume(&mut batch);
            budget.charge(&batch);
            if let Err(error) = self.write(answer == Ok(Answer::NoModel)) {
                let error = Error::proof_output(&error);
                self.end = Some(Err(error.clone()));
                return Err(error);
            }
            match answer {
                Err(Error::Stopped(_)) => budget.check()?,
                answer => break answer?,
            }
        };
        if answer == Answer::NoModel {
            self.end = Some(Ok(()));
            return Ok(None);
        }
        let values = self.scope.atoms().zip(1..).map(|(atom, var)| atom.is(self.engine.holds(Var(var).is(true))));
        let model = Model::new(values.collect());
        if let Some(module) = &self.verified {
            Verifier { budget: &mut budget }.verify(&**module, &model)?;
        }
        Ok(Some(model))
    }

    /// The work of all calls so far.
    pub fn statistics(&self) -> Statistics {
        self.engine.statistics()
    }

    fn write(&mut self, is_last: bool) -> io::Result<()> {
        self.engine.log_facts();
        self.journal.take().iter().try_for_each(|step| write_drat(&mut self.out, step, &self.numbers, false))?;
        self.out.flush()?;
        if is_last {
            // Past the buffer, which would try again when it is dropped.
            self.out.get_mut().write_all(b"0\n")?;
            self.out.flush()?;
        }
        Ok(())
    }
}

/// The numbers that a relation gives to the atoms of a module's scope.
pub(crate) fn numbers(module: &Module, variables: &Relation) -> Result<Numbers, Error> {
    let number = |atom| match variables.position(atom) {
        Some(position) => Ok(position as i64 + 1),
        None => Err(no_proof(format!("`{atom}` is not among the numbered variables"))),
    };
    Ok(Numbers {
        given: module.scope().atoms().map(number).collect::<Result<_, _>>()?,
        declared: variables.len() as i64,
    })
}

pub(crate) fn check_lowering(Lowered { problem, .. }: &Lowered) -> Result<(), Error> {
    let is_plain: bool = problem.root.is_clausal() && problem.vars == problem.shown + 1;
    if is_plain { Ok(()) } else { Err(no_proof("a module is lowered to more than its clauses".to_owned())) }
}

fn check_clausal(module: &dyn Propagator) -> Result<(), Error> {
    let mut open = vec![module];
    while let Some(module) = open.pop() {
        match module.shape() {
            Shape::Clauses(_) => {}
            Shape::Product(factors) => open.extend(factors),
            _ => return Err(no_proof(format!("DRAT speaks of clauses only, and `{}` is none", module.name()))),
        }
    }
    Ok(())
}

fn no_proof(reason: String) -> Error {
    Error::NoProof { reason }
}
