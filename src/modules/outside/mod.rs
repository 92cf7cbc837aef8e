//! Another SAT solver as a module, through rustsat's traits.

mod formula;
mod worker;

use std::{
    fmt,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use rustsat::{
    instances::Cnf,
    solvers::{FreezeVar, SolveIncremental},
    types::Var,
};

use self::{
    formula::{Answer, Formula},
    worker::Worker,
};
use crate::{Atom, Conflict, Context, Interrupt, Literal, PartialStructure, Propagator, Scope};

/// Clauses that another SAT solver decides. It needs the `rustsat` feature.
///
/// Some variables stand for atoms, and the others stay hidden in that solver. The models are the structures under
/// which it can satisfy the clauses. It is asked under the known atoms as assumptions: its core explains a conflict,
/// and its model explains a conflict of the complement. Polarities are read off the clauses.
///
/// Clones are cheap, and share the running solver with all that it has learnt.
///
/// ```
/// use modsys::{Module, Vocabulary, modules::OutsideSolver};
/// use rustsat::{clause, instances::Cnf, lit};
/// use rustsat_batsat::BasicSolver;
/// let x = Vocabulary::new().numbered("x", 2)?;
/// // Variable 2 has no atom.
/// let cnf = Cnf::from_iter([clause![lit![0], lit![2]], clause![lit![1], !lit![2]]]);
/// let either = OutsideSolver::new(cnf, |var| x.nth(var.idx()), |_| BasicSolver::default());
/// assert_eq!(Module::from(either).count_models()?, 3);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct OutsideSolver(Arc<Shared>);

struct Shared {
    formula: Arc<Formula>,
    hire: Box<dyn Fn() -> Result<Worker, String> + Send + Sync>,
    /// There are as many workers as threads have asked at once.
    idle: Mutex<Vec<Worker>>,
    /// What the last model needed. While none of it is false, there is nothing to ask.
    witness: Mutex<Option<Vec<Literal>>>,
}

impl OutsideSolver {
    /// The module for `clauses`, in which a variable stands for the atom that `atom_of` gives it, if any.
    ///
    /// `start` makes a solver without clauses. It runs on a thread of its own, so the solver need not be `Send`, and
    /// a search that reaches a limit does not wait for it. That solver is then given up, and the [`Interrupt`] that
    /// `start` got is raised: tie it to the solver's way of stopping, or the call runs on until it has its answer.
    ///
    /// A solver that refuses a call after its first is replaced by a new one, and what it has learnt is lost. If it
    /// eliminates variables, use [`freezing`](Self::freezing).
    pub fn new<S: SolveIncremental>(
        clauses: Cnf,
        atom_of: impl FnMut(Var) -> Option<Atom>,
        start: impl Fn(Interrupt) -> S + Send + Sync + 'static,
    ) -> Self {
        Self::with_freeze(clauses, atom_of, start, |_, _| Ok(()))
    }

    /// Like [`new`](Self::new), for a solver that eliminates variables, such as MiniSat with its simplifier. The
    /// variables that stand for atoms are frozen before the first call.
    pub fn freezing<S: SolveIncremental + FreezeVar>(
        clauses: Cnf,
        atom_of: impl FnMut(Var) -> Option<Atom>,
        start: impl Fn(Interrupt) -> S + Send + Sync + 'static,
    ) -> Self {
        Self::with_freeze(clauses, atom_of, start, |solver, var| solver.freeze_var(var).map_err(|e| e.to_string()))
    }

    fn with_freeze<S: SolveIncremental>(
        clauses: Cnf,
        atom_of: impl FnMut(Var) -> Option<Atom>,
        start: impl Fn(Interrupt) -> S + Send + Sync + 'static,
        freeze: impl Fn(&mut S, Var) -> Result<(), String> + Copy + Send + Sync + 'static,
    ) -> Self {
        let (formula, start) = (Arc::new(Formula::new(clauses, atom_of)), Arc::new(start));
        Self(Arc::new(Shared {
            formula: Arc::clone(&formula),
            hire: Box::new(move || {
                let start = Arc::clone(&start);
                Worker::spawn(Arc::clone(&formula), move |stop| start(stop), freeze)
            }),
            idle: Mutex::default(),
            witness: Mutex::default(),
        }))
    }

    /// `None` if the search has stopped.
    fn ask(&self, cx: &Context<'_>) -> Result<Option<Answer>, String> {
        if cx.should_stop() {
            return Ok(None);
        }
        let idle = lock(&self.0.idle).pop();
        let worker = idle.map_or_else(&self.0.hire, Ok)?;
        let answer = worker.ask(self.0.formula.assumptions(cx), || cx.should_stop())?;
        lock(&self.0.idle).extend(answer.is_some().then_some(worker));
        Ok(answer)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Propagator for OutsideSolver {
    fn scope(&self) -> Scope {
        self.0.formula.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        if lock(&self.0.witness).as_ref().is_some_and(|needed| !needed.iter().any(|literal| cx.is_false(literal))) {
            return Ok(());
        }
        match self.ask(cx).map_err(|cause| cx.report_fault(format_args!("got no answer: {cause}")))? {
            Some(Answer::Core(literals)) => return Err(cx.fail_because(literals)),
            Some(Answer::Model(needed)) => *lock(&self.0.witness) = Some(needed),
            None => {}
        }
        Ok(())
    }

    fn explain_model(&self, model: &PartialStructure) -> Option<PartialStructure> {
        let witness = lock(&self.0.witness);
        let needed = witness.as_ref().filter(|needed| needed.iter().all(|literal| model.holds(literal)))?;
        Some(needed.iter().collect())
    }
}

impl fmt::Debug for OutsideSolver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OutsideSolver").field("scope", &self.0.formula.scope).finish_non_exhaustive()
    }
}
