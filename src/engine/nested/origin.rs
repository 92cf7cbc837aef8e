//! A refutation's place in a certificate, and the steps that are about it.

use crate::proof::{
    Journal, normalized,
    step::{Name, Step, Witness},
};

#[derive(Clone)]
pub(in crate::engine) struct Origin {
    pub journal: Journal,
    /// The block that holds the refutation, and the one that must have no model.
    pub host: u32,
    pub block: u32,
    pub guard: Name,
}

impl Origin {
    /// Records that the block has a model wherever the `needed` literals are true. Returns the host's new clause.
    pub(super) fn witness(
        &self,
        needed: impl Iterator<Item = Name>,
        choices: Vec<Name>,
        values: Vec<(Name, i64)>,
    ) -> Option<Vec<Name>> {
        let clause: Vec<Name> = normalized(needed.chain([self.guard]).map(|name| -name))?;
        let witness = Witness { block: self.block, clause: clause.clone(), choices, values };
        self.journal.record(self.host, Step::Witness(witness));
        Some(clause)
    }

    /// Records that the block has no model until one of the triggers is true. Only the host's own witnesses need that.
    pub(super) fn core(&self, triggers: impl Iterator<Item = Name>) {
        if self.host > 0 {
            self.journal.record(self.block, Step::Core(triggers.collect()));
        }
    }
}
