//! An incremental state in step with the trail.

use super::{AtomIndex, Checkpoint, Context, Incremental};
use crate::{
    engine::{Lit, Trail},
    structure::{Conflict, Literal},
};

#[derive(Clone)]
pub(super) struct State {
    state: Box<dyn Incremental>,
    /// How many of its module's events it has seen.
    told: usize,
    /// What to go back to when the trail is cut to the given length, with the events that it had seen then.
    checkpoints: Vec<(usize, Checkpoint, usize)>,
    changes: Vec<Literal>,
}

impl State {
    pub fn new(state: Box<dyn Incremental>) -> Self {
        Self { state, told: 0, checkpoints: Vec::new(), changes: Vec::new() }
    }

    /// Gets ready for an update with the `events` that are new to it.
    pub fn prepare(&mut self, events: &[(Lit, u32)], index: &AtomIndex, trail: &Trail) {
        if let Some(below) = trail.level().checked_sub(1).map(|level| trail.len_at(level))
            && self.checkpoints.last().is_none_or(|checkpoint| checkpoint.0 != below)
        {
            self.checkpoints.push((below, Checkpoint::of(&mut self.state), self.told));
        }
        self.changes.clear();
        self.changes.extend(events[self.told..].iter().map(|&(lit, _)| index.decode(lit)));
        self.told = events.len();
    }

    pub fn update(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.state.update(&self.changes, cx)
    }

    pub fn backtrack(&mut self, kept: usize) {
        while let Some((_, checkpoint, told)) = self.checkpoints.pop_if(|checkpoint| checkpoint.0 >= kept) {
            checkpoint.restore(&mut self.state);
            self.told = told;
        }
    }
}
