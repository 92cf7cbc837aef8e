//! Runs a certifying search, and hands its steps to whatever writes or follows them.

use std::{io, sync::mpsc, thread};

use super::obligation::{Obligation, Posed};
use crate::{
    algebra::Module,
    engine::{Budget, Interrupt, Statistics},
    error::Error,
    proof::{Journal, ProofSystem, step::Step},
    solver::{ConflictDriven, Conjecture, Objective},
    structure::Model,
};

/// So many batches of steps may wait for the sink.
const BACKLOG: usize = 64;
const STACK: usize = 8 << 20;

/// What a proof is to show: that there is no model, or that this is one, and optimal under the objective.
#[derive(Clone, Copy)]
pub(super) struct Heading<'a> {
    pub module: &'a Module,
    pub model: Option<&'a Model>,
    pub objective: Option<&'a Objective>,
}

pub(super) trait Sink {
    /// Returns whether it wants a proof that the model is one.
    fn open(&mut self, heading: Heading<'_>) -> Result<bool, Error>;

    fn begin(&mut self, posed: &mut Posed) -> Result<(), Error>;

    fn step(&mut self, step: &Step) -> io::Result<()>;

    /// All obligations are met.
    fn close(&mut self) -> io::Result<()>;

    fn is_for_strategy(&self) -> bool {
        false
    }
}

/// Returns the values of the scope in a model, if the obligation has one after all.
///
/// The engines of all levels write to one journal, which must own its outlet. So the search has a thread of its own,
/// and the sink, which may borrow, stays on this one.
pub(super) fn discharge<P: ProofSystem>(
    obligation: &Obligation,
    solver: &ConflictDriven<P>,
    sink: &mut dyn Sink,
    (budget, statistics): (&mut Budget, &mut Statistics),
) -> Result<Option<Vec<i64>>, Error> {
    let mut posed: Posed = obligation.lower(budget)?;
    sink.begin(&mut posed)?;
    let Posed { lowered, limit, .. } = { posed };
    let (sender, receiver) = mpsc::sync_channel::<Vec<Step>>(BACKLOG);
    let rows: u32 = lowered.problem.root.rows.len() as u32 + u32::from(limit.is_some());
    let journal = Journal::new(lowered.problem.vars, rows, Some(Box::new(move |steps| _ = sender.send(steps))));
    if sink.is_for_strategy() {
        journal.keep_to_strategies();
    }
    // The block of a given model has no choice to make.
    let conjecture = Conjecture { lowered, limit, first_depth: 1 + usize::from(obligation.is_of_model) };
    let has_failed = Interrupt::new();
    let mut own: Budget = budget.share(1, &has_failed);
    let outcome = thread::scope(|scope| {
        let own: &mut Budget = &mut own;
        let search = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || {
            let outcome = solver.refute(conjecture, &journal, (own, statistics));
            journal.close();
            outcome
        })?;
        let written: io::Result<()> = receiver.into_iter().flatten().try_for_each(|step| sink.step(&step));
        has_failed.raise();
        let outcome = search.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        written.map(|()| outcome)
    });
    budget.charge(&own);
    outcome.map_err(|error| Error::proof_output(&error))?
}
