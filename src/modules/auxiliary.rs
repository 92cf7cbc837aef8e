//! A supply of atoms that no user names.

use crate::{Atom, Error, Relation, Vocabulary};

/// Declares its atoms in batches, since how many are needed is not known in advance.
#[derive(Clone)]
pub(crate) struct Auxiliaries {
    pub vocabulary: Vocabulary,
    batch: Option<Relation>,
    taken: usize,
}

impl Auxiliaries {
    pub fn new(vocabulary: Vocabulary) -> Self {
        Self { vocabulary, batch: None, taken: 0 }
    }

    pub fn fresh(&mut self) -> Result<Atom, Error> {
        loop {
            if let Some(atom) = self.batch.as_ref().and_then(|batch| batch.nth(self.taken)) {
                self.taken += 1;
                return Ok(atom);
            }
            self.refill()?;
        }
    }

    /// A supply that hands out the latest batch once more.
    pub fn rewound(&self) -> Self {
        Self { taken: 0, ..self.clone() }
    }

    /// Starts a new, larger batch.
    fn refill(&mut self) -> Result<(), Error> {
        let size = self.batch.as_ref().map_or(64, |batch| (2 * batch.len()).min(1 << 16));
        // No name in a theory starts this way, so no output can clash with it.
        let name = self.vocabulary.unused_name("#aux");
        (self.batch, self.taken) = (Some(self.vocabulary.numbered(&name, size)?), 0);
        Ok(())
    }
}
