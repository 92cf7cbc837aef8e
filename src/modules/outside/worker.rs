//! A thread that owns one outside solver.

use std::{
    sync::{
        Arc,
        mpsc::{self, Receiver, RecvTimeoutError, Sender},
    },
    thread,
    time::Duration,
};

use rustsat::{solvers::SolveIncremental, types::Lit};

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
        start: impl FnOnce(Interrupt) -> S + Send + 'static,
    ) -> Result<Self, String> {
        let ((questions, asked), (answered, answers)) = (mpsc::channel(), mpsc::channel());
        let worker = Self { questions, answers, stop: Interrupt::new() };
        let stop = worker.stop.clone();
        let serve = move || {
            let mut solver = start(stop);
            let loaded = solver.add_cnf_ref(&formula.clauses).map_err(|error| error.to_string());
            for assumptions in asked {
                // Whoever asked may have gone.
                let _ = answered.send(loaded.clone().and_then(|()| formula.solve(&mut solver, &assumptions)));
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

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop.raise();
    }
}
