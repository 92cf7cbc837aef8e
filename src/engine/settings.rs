//! What all engines of one solver share.

use super::sat::{Core, Schedule, Sink, Tracer};
use crate::proof::Prover;

#[derive(Clone)]
pub(crate) struct Settings {
    pub seed: u64,
    pub schedule: Schedule,
    pub restarts: bool,
    /// Whether inner blocks that are Horn skip the search.
    pub horn: bool,
    /// Whether the passes run.
    pub rewrites: bool,
    /// Whether branch and cut may settle a problem beside the search.
    pub scouts: bool,
    pub trace: Option<Sink>,
    pub prover: Option<Prover>,
}

impl Settings {
    pub fn new() -> Self {
        Self {
            seed: 0,
            schedule: Schedule::Shipped,
            restarts: true,
            horn: true,
            rewrites: true,
            scouts: true,
            trace: None,
            prover: None,
        }
    }

    /// A trace explains each step by the user's own clauses.
    pub(super) fn runs_passes(&self) -> bool {
        self.rewrites && self.trace.is_none()
    }

    pub(super) fn new_core(&self, depth: usize) -> Core {
        let mut core = Core::new(self.seed, self.schedule);
        core.allow_restarts(self.restarts);
        core.tracer = self.trace.clone().map(|sink| Box::new(Tracer::new(sink, depth)));
        core
    }
}
