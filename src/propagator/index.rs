//! Numbers the atoms of a scope from 0, with constant-time lookup.

use rustc_hash::FxHashMap;

use crate::{
    engine::{Lit, Var},
    structure::{Atom, Literal, Scope},
};

const ABSENT: u32 = u32::MAX;

enum Table {
    /// The atoms have no gaps between them.
    Consecutive,
    /// By distance from the first atom.
    Dense(Atom, Vec<u32>),
    Sparse(FxHashMap<Atom, u32>),
}

pub(crate) struct AtomIndex {
    atoms: Vec<Atom>,
    table: Table,
}

impl AtomIndex {
    pub fn new(scope: &Scope) -> Self {
        let atoms: Vec<Atom> = scope.atoms().collect();
        let numbered = atoms.iter().copied().zip(0..);
        let table = match (atoms.first(), atoms.last()) {
            (Some(first), Some(last))
                if first.vocabulary == last.vocabulary && (last.index - first.index) as usize == atoms.len() - 1 =>
            {
                Table::Consecutive
            }
            (Some(first), Some(last))
                if first.vocabulary == last.vocabulary && (last.index - first.index) as usize <= 8 * atoms.len() =>
            {
                let mut slots = vec![ABSENT; (last.index - first.index) as usize + 1];
                numbered.for_each(|(atom, slot)| slots[(atom.index - first.index) as usize] = slot);
                Table::Dense(*first, slots)
            }
            _ => Table::Sparse(numbered.collect()),
        };
        Self { atoms, table }
    }

    pub fn atoms(&self) -> &[Atom] {
        &self.atoms
    }

    /// The literal over the atom's number, if the atom is in the scope.
    #[inline]
    pub fn encode(&self, literal: Literal) -> Option<Lit> {
        let atom = literal.atom();
        let slot = match &self.table {
            Table::Consecutive => {
                let slot = atom.index.wrapping_sub(self.atoms[0].index);
                ((slot as usize) < self.atoms.len() && atom.vocabulary == self.atoms[0].vocabulary).then_some(slot)?
            }
            Table::Dense(first, slots) => {
                let slot = *slots.get(atom.index.wrapping_sub(first.index) as usize)?;
                (slot != ABSENT && atom.vocabulary == first.vocabulary).then_some(slot)?
            }
            Table::Sparse(slots) => look_up(slots, atom)?,
        };
        Some(Var(slot).is(literal.is_positive()))
    }

    pub fn decode(&self, lit: Lit) -> Literal {
        self.atoms[lit.var().index()].is(lit.is_positive())
    }
}

/// Out of line, so that the dense case is small enough to be inlined into a propagator's loop.
#[inline(never)]
fn look_up(slots: &FxHashMap<Atom, u32>, atom: Atom) -> Option<u32> {
    slots.get(&atom).copied()
}
