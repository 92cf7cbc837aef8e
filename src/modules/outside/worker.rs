//! A thread that owns one outside solver.

use std::{
    sync::{
        Arc,
        mpsc::{self, Receiver, RecvTimeoutError, Sender},
    },
    thread,
    time::Duration,
};

use rustsat::{
    solvers::SolveIncremental,
    types::{Lit, Var},
};

use super::formula::{Answer, Formula};
use crate::Interrupt;

const BETWEEN_POLLS: Duration = Duration::from_millis(5);
/// Solvers are written for a main thread, and recurse.
const STACK_BYTES: usize = 8 << 20;

/// Dropping it ends the thread, once the solver returns.
pub(super) struct Worker {
    questions: Sender<Vec<Lit>>,
    answers: Receiver<Result<Answer, String>>,
    stop: Interrupt,
}

impl Worker {
    pub fn spawn<S: SolveIncremental>(
        formula: Arc<Formula>,
        start: impl Fn(Interrupt) -> S + Send + 'static,
        freeze: impl Fn(&mut S, Var) -> Result<(), String> + Copy + Send + 'static,
    ) -> Result<Self, String> {
        let ((questions, asked), (answered, answers)) = (mpsc::channel::<Vec<Lit>>(), mpsc::channel());
        let worker = Self { questions, answers, stop: Interrupt::new() };
        let stop = worker.stop.clone();
        let serve = move || {
            let mut running: Option<S> = None;
            let load = || load(start(stop.clone()), &formula, freeze);
            for assumptions in asked {
                // Whoever asked may have gone.
                let _ = answered.send(solve(&mut running, &formula, &assumptions, load));
            }
        };
        let thread = thread::Builder::new().name("outside solver".to_owned()).stack_size(STACK_BYTES).spawn(serve);
        thread.map(|_| worker).map_err(|error| format!("the solver's thread did not start: {error}"))
    }

    /// `None` if `should_stop` says so first. The worker must then not be asked again.
    pub fn ask(&self, assumptions: Vec<Lit>, should_stop: impl Fn() -> bool) -> Result<Option<Answer>, String> {
        // A thread that has ended is noticed below.
        let _ = self.questions.send(assumptions);
        while !should_stop() {
            match self.answers.recv_timeout(BETWEEN_POLLS) {
                Ok(answer) => return answer.map(Some),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Err("the solver panicked".to_owned()),
            }
        }
        Ok(None)
    }
}

fn load<S: SolveIncremental>(
    mut solver: S,
    formula: &Formula,
    freeze: impl Fn(&mut S, Var) -> Result<(), String>,
) -> Result<S, String> {
    // A solver that drops a tautology might otherwise not know a variable whose value is read.
    if let Some(last) = formula.clauses.iter().flatten().map(|lit| lit.var()).max() {
        solver.reserve(last).map_err(|error| error.to_string())?;
    }
    solver.add_cnf_ref(&formula.clauses).map_err(|error| error.to_string())?;
    formula.shared_variables().into_iter().try_for_each(|var| freeze(&mut solver, var))?;
    Ok(solver)
}

/// A solver that refuses a later call may have eliminated an assumed variable, so a new one gets that call.
fn solve<S: SolveIncremental>(
    running: &mut Option<S>,
    formula: &Formula,
    assumptions: &[Lit],
    load: impl FnOnce() -> Result<S, String>,
) -> Result<Answer, String> {
    if let Some(solver) = running
        && let Ok(result) = solver.solve_assumps(assumptions)
    {
        return formula.answer(solver, result, assumptions);
    }
    *running = None;
    let solver: &mut S = running.insert(load()?);
    let result = solver.solve_assumps(assumptions).map_err(|error| error.to_string())?;
    formula.answer(solver, result, assumptions)
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop.raise();
    }
}
