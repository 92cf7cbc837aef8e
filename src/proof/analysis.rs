//! The walk back along the trail from a conflict.

use super::{Derivation, Variable};
use crate::error::Error;

/// What an analysis reads from its engine. Each method fills an empty derivation, and leaves out fixed literals.
pub(crate) trait Antecedents {
    fn has_inequalities(&self) -> bool;

    fn read_conflict(&mut self, into: &mut Derivation);

    /// Reads what implied the value of a variable, which was not decided.
    fn read_reason(&mut self, variable: Variable, into: &mut Derivation) -> Result<(), Error>;
}

/// A conflict under analysis, for [`ProofSystem::handle_conflict`](super::ProofSystem::handle_conflict).
pub struct Analysis<'a> {
    engine: &'a mut dyn Antecedents,
    conflict: &'a mut Derivation,
    reason: &'a mut Derivation,
    is_read: bool,
    /// The trail position of the latest pivot.
    reached: u32,
    is_left_to_resolution: bool,
    error: Option<Error>,
}

impl<'a> Analysis<'a> {
    pub(super) fn new(
        engine: &'a mut dyn Antecedents,
        conflict: &'a mut Derivation,
        reason: &'a mut Derivation,
    ) -> Self {
        Self { engine, conflict, reason, is_read: false, reached: u32::MAX, is_left_to_resolution: false, error: None }
    }

    /// Whether the engine holds any inequality that is not a clause.
    pub fn has_inequalities(&self) -> bool {
        self.engine.has_inequalities()
    }

    /// Has the engine learn the minimised clause of the first unique implication point, by its own fast route, in
    /// place of any derivation.
    pub fn leave_to_resolution(&mut self) {
        self.is_left_to_resolution = true;
    }

    /// Goes back to the last literal of the conflict to turn false. Returns the conflict, the reason of that
    /// literal and its variable, for [`combine`](super::ProofSystem::combine); or `None` once the conflict implies a
    /// literal on an earlier decision level.
    pub fn step_back(&mut self) -> Option<(&mut Derivation, &mut Derivation, Variable)> {
        self.read();
        if self.error.is_some() || self.conflict.has_overflowed {
            return None;
        }
        let (pivot, position) = self.next_pivot()?;
        self.reached = position;
        self.reason.entries.clear();
        self.reason.has_overflowed = false;
        self.error = self.engine.read_reason(pivot, self.reason).err();
        (self.conflict.now, self.reason.now) = (position + 1, position + 1);
        self.error.is_none().then_some((self.conflict, self.reason, pivot))
    }

    /// The derivation that will be learnt, seen from the decision level that the solver would now jump back to.
    pub fn at_backjump(&mut self) -> &mut Derivation {
        self.read();
        self.conflict.now = self.conflict.first_effect().map_or(self.reached, |(_, end)| end);
        self.conflict
    }

    /// Returns false if resolution is to handle the conflict.
    pub(super) fn finish(mut self) -> Result<bool, Error> {
        if !self.is_left_to_resolution {
            self.read();
        }
        self.error.map_or(Ok(!self.is_left_to_resolution && !self.conflict.has_overflowed), Err)
    }

    fn read(&mut self) {
        if !std::mem::replace(&mut self.is_read, true) {
            self.conflict.entries.clear();
            self.conflict.has_overflowed = false;
            self.engine.read_conflict(self.conflict);
        }
    }

    fn next_pivot(&mut self) -> Option<(Variable, u32)> {
        loop {
            let false_entries = self.conflict.entries.iter().filter(|entry| entry.is_false_before(self.reached));
            let last = false_entries.max_by_key(|entry| entry.assignment.position)?;
            // The slack and the heaviest open literal on the level before, and the weight that is lost since.
            let (mut slack, mut heaviest, mut lost) = (-self.conflict.degree, 0, 0);
            let mut first = last.assignment.position;
            for entry in &self.conflict.entries {
                if entry.assignment.level >= last.assignment.level {
                    slack += entry.weight;
                    heaviest = entry.weight.max(heaviest);
                    lost += if entry.is_false_before(self.reached) { entry.weight } else { 0 };
                    first = first.min(entry.assignment.position);
                } else if !entry.assignment.is_false {
                    slack += entry.weight;
                }
            }
            if slack >= 0 {
                // A decision alone violates only what has implied its opposite, so no pivot is a decision.
                return (heaviest <= slack && lost > slack).then_some((last.variable, last.assignment.position));
            }
            self.reached = first;
        }
    }
}
