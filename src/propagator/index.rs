//! Numbers the atoms of a scope from 0, with constant-time lookup.

use rustc_hash::FxHashMap;

use crate::{
    engine::{Bound, Lit, Var},
    structure::{Atom, Int, Literal, Scope},
};

const ABSENT: u32 = u32::MAX;
const MAX_STRETCHES: usize = 4;

enum Table {
    /// The atoms have no gaps between them.
    Consecutive,
    /// By distance from the first atom.
    Dense(Atom, Vec<u32>),
    /// A few stretches without gaps: the place of the first atom of each, their count, and its number.
    Stretches(Vec<(u64, u32, u32)>),
    Sparse(FxHashMap<u64, u32>),
}

pub(crate) struct AtomIndex {
    atoms: Vec<Atom>,
    table: Table,
    /// By number, if any atom is an integer.
    integers: Vec<Option<Int>>,
    /// By literal, likewise: its least value.
    floors: Vec<i64>,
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
            _ => stretches(&atoms).map_or_else(
                || Table::Sparse(numbered.map(|(atom, slot)| (atom.place(), slot)).collect()),
                Table::Stretches,
            ),
        };
        let listed: &[Atom] = if scope.has_integers() { &atoms } else { &[] };
        let integers: Vec<Option<Int>> = listed.iter().map(|&atom| atom.is_integer().then(|| atom.into())).collect();
        let floors =
            integers.iter().flat_map(|int| int.as_ref().map_or([0, 0], |int| [int.min(), 1 - int.max()])).collect();
        Self { atoms, table, integers, floors }
    }

    pub fn has_integers(&self) -> bool {
        !self.integers.is_empty()
    }

    #[inline]
    pub fn is_integer(&self, lit: Lit) -> bool {
        matches!(self.integers.get(lit.var().index()), Some(Some(_)))
    }

    /// The least value of a literal as a number.
    #[inline]
    pub fn floor(&self, lit: Lit) -> i64 {
        self.floors.get(lit.index()).copied().unwrap_or(0)
    }

    /// Both literals of each atom.
    pub fn lits(&self) -> impl Iterator<Item = Lit> + Clone + use<> {
        (0..2 * self.atoms.len() as u32).map(Lit)
    }

    /// What a literal says of its atom's number, if that is in the scope. A whole integer says nothing.
    #[inline]
    pub fn bound(&self, literal: Literal) -> Option<Bound> {
        let lit: Lit = self.encode(literal)?;
        if literal.atom().is_plain() {
            return Some(lit.at_least(1));
        }
        let (most, int): (i64, &Int) = (literal.atom().bound()?, self.integers.get(lit.var().index())?.as_ref()?);
        let view: Lit = lit.var().is(true);
        Some(if lit.is_positive() { view.at_most(most) } else { view.at_least(int.domain()?.round_up(most + 1)) })
    }

    /// The inverse of [`bound`](Self::bound).
    #[inline]
    pub fn literal(&self, Bound { lit, least }: Bound) -> Literal {
        match self.integers.get(lit.var().index()) {
            Some(Some(int)) if lit.is_positive() => int.at_least(least),
            Some(Some(int)) => int.at_most(1 - least),
            _ => self.decode(lit),
        }
    }

    /// Moves a bound out of a gap of its domain.
    pub fn rounded(&self, bound: Bound) -> Bound {
        if self.is_integer(bound.lit) { self.bound(self.literal(bound)).unwrap_or(bound) } else { bound }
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
            Table::Stretches(stretches) => stretches.iter().find_map(|&(first, len, slot)| {
                let offset: u64 = atom.place().wrapping_sub(first);
                (offset < len.into()).then(|| slot + offset as u32)
            })?,
            Table::Sparse(slots) => look_up(slots, atom.place())?,
        };
        Some(Var(slot).is(literal.is_positive()))
    }

    pub fn decode(&self, lit: Lit) -> Literal {
        self.atoms[lit.var().index()].is(lit.is_positive())
    }
}

fn stretches(atoms: &[Atom]) -> Option<Vec<(u64, u32, u32)>> {
    let (all, mut slot) = (|| atoms.chunk_by(|a, b| a.place() + 1 == b.place()), 0);
    let entry = |own: &[Atom]| {
        slot += own.len() as u32;
        (own[0].place(), own.len() as u32, slot - own.len() as u32)
    };
    (all().count() <= MAX_STRETCHES).then(|| all().map(entry).collect())
}

/// Out of line, so that the dense case is small enough to be inlined into a propagator's loop.
#[inline(never)]
fn look_up(slots: &FxHashMap<u64, u32>, place: u64) -> Option<u32> {
    slots.get(&place).copied()
}
