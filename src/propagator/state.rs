//! An incremental state in step with the trail.

use super::{
    AtomIndex, Checkpoint, Context, Incremental,
    wires::{GUARD, Wired},
};
use crate::{
    engine::{Event, Lit, Trail},
    structure::{Conflict, Literal},
};

#[derive(Clone)]
pub(super) struct State {
    state: Box<dyn Incremental>,
    /// How many of the events it has seen.
    told: usize,
    /// What to go back to when the trail is cut to the given length, with the events that it had seen then.
    checkpoints: Vec<(usize, Checkpoint, usize)>,
    /// The literals that have woken the module, with their trail positions.
    events: Vec<(Lit, u32)>,
    changes: Vec<Literal>,
}

impl State {
    pub fn new(state: Box<dyn Incremental>) -> Self {
        Self { state, told: 0, checkpoints: Vec::new(), events: Vec::new(), changes: Vec::new() }
    }

    /// Starts anew, with all that has happened still to be told.
    pub fn restart(&mut self, state: Box<dyn Incremental>) {
        *self = Self { events: std::mem::take(&mut self.events), ..Self::new(state) };
    }

    pub fn note(&mut self, events: &[Event]) {
        self.events
            .extend(events.iter().filter(|event| event.key != GUARD).map(|event| (Lit(event.key), event.position)));
    }

    /// Gets ready for an update with the events that are new to it. An integer is told by its bound as it is now.
    pub fn prepare(&mut self, now: Wired<'_>, index: &AtomIndex, trail: &Trail) {
        if let Some(below) = trail.level().checked_sub(1).map(|level| trail.len_at(level))
            && self.checkpoints.last().is_none_or(|checkpoint| checkpoint.0 != below)
        {
            self.checkpoints.push((below, Checkpoint::of(&mut self.state), self.told));
        }
        self.changes.clear();
        self.changes.extend(self.events[self.told..].iter().map(|&(lit, _)| index.literal(lit.at_least(now.low(lit)))));
        self.told = self.events.len();
    }

    pub fn update(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.state.update(&self.changes, cx)
    }

    pub fn backtrack(&mut self, kept: usize) {
        while self.events.pop_if(|event| event.1 as usize >= kept).is_some() {}
        while let Some((_, checkpoint, told)) = self.checkpoints.pop_if(|checkpoint| checkpoint.0 >= kept) {
            checkpoint.restore(&mut self.state);
            self.told = told;
        }
    }
}
