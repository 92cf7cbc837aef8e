//! What a user's function has read of the structure that it was given.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Atom, PartialStructure, Truth};

/// More reads than this count as a read of everything, which bounds the memory.
const MAX_READS: usize = 1 << 16;

pub(crate) struct Reads {
    /// In order, with repetitions. `None` if the structure was read as a whole.
    pub atoms: Option<Vec<Atom>>,
    /// The first atom that was read and is unknown.
    pub unknown: Option<Atom>,
}

impl Reads {
    pub fn during<T>(structure: PartialStructure, function: impl FnOnce(&PartialStructure) -> T) -> (T, Self) {
        let reads: Arc<Mutex<Self>> = Arc::new(Mutex::new(Self { atoms: Some(Vec::new()), unknown: None }));
        let shared: Arc<Mutex<Self>> = Arc::clone(&reads);
        let observer =
            move |read: Option<(Atom, Truth)>| shared.lock().unwrap_or_else(PoisonError::into_inner).note(read);
        let result: T = function(&structure.observed_by(Box::new(observer)));
        let mut reads = reads.lock().unwrap_or_else(PoisonError::into_inner);
        (result, Self { atoms: reads.atoms.take(), unknown: reads.unknown })
    }

    fn note(&mut self, read: Option<(Atom, Truth)>) {
        match (read, &mut self.atoms) {
            (Some((atom, Truth::UNKNOWN)), _) => _ = self.unknown.get_or_insert(atom),
            (Some((atom, _)), Some(atoms)) if atoms.len() < MAX_READS => atoms.push(atom),
            _ => self.atoms = None,
        }
    }
}
