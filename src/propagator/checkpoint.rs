//! Takes an incremental state back to an earlier moment, in the way that the state has chosen.

use super::{Incremental, Undo};

/// A clone of the state, unless it has trailed fields. Checkpoints are gone back to in reverse order, none left out.
#[derive(Clone)]
pub(crate) struct Checkpoint(Option<Box<dyn Incremental>>);

impl Checkpoint {
    pub fn of(state: &mut Box<dyn Incremental>) -> Self {
        let mut undo = Undo { is_start: true, is_declined: false };
        state.trailed(&mut undo);
        Self(undo.is_declined.then(|| state.clone()))
    }

    pub fn restore(self, state: &mut Box<dyn Incremental>) {
        match self.0 {
            Some(clone) => *state = clone,
            None => state.trailed(&mut Undo { is_start: false, is_declined: false }),
        }
    }
}
