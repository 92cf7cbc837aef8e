//! The atoms that a module is about, and how each can affect it.

use std::{fmt, ops::BitOr, sync::Arc};

use super::{Atom, IntoAtoms, Vocabulary};

/// Scanning this many slots of a table costs about as much as sorting one entry.
const TABLE_SLOTS_PER_ENTRY: usize = 8;

/// The changes of an atom that can turn a non-model into a model. Join polarities with `|`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Polarity(u8);

impl Polarity {
    /// No change can help: the atom does not matter.
    pub const NONE: Self = Self(0);
    /// Only turning true can help: a model stays a model when the atom turns true.
    pub const POSITIVE: Self = Self(1);
    /// Only turning false can help: a model stays a model when the atom turns false.
    pub const NEGATIVE: Self = Self(2);
    /// Either change can help, which is always safe to declare.
    pub const BOTH: Self = Self(3);

    /// The polarity of an atom that helps only by having this value.
    pub fn towards(value: bool) -> Self {
        if value { Self::POSITIVE } else { Self::NEGATIVE }
    }

    /// The polarity under a complement.
    #[must_use]
    pub fn flipped(self) -> Self {
        Self((self.0 & 1) << 1 | self.0 >> 1)
    }

    /// Whether each change that can help under `other` can help under this polarity.
    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self | other == self
    }
}

impl BitOr for Polarity {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl fmt::Debug for Polarity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["NONE", "POSITIVE", "NEGATIVE", "BOTH"][usize::from(self.0)])
    }
}

/// A set of atoms, each with its [`Polarity`]: the paper's vocabulary of a module. Join scopes with `|`.
///
/// ```
/// use modsys::{Polarity, Scope, Vocabulary};
/// let mut voc = Vocabulary::new();
/// let (open, broken) = (voc.numbered("open", 2)?, voc.proposition("broken")?);
/// let scope = Scope::positive(&open) | Scope::negative(broken);
/// assert_eq!(scope.polarity(broken), Some(Polarity::NEGATIVE));
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Scope {
    entries: Arc<[(Atom, Polarity)]>,
    /// Keeps the names of the atoms alive.
    vocabulary: Option<Vocabulary>,
}

impl Scope {
    /// Atoms about whose polarity nothing is promised.
    pub fn new(atoms: impl IntoAtoms) -> Self {
        Self::uniform(atoms, Polarity::BOTH)
    }

    /// Atoms that can turn true in any model, and leave it a model.
    pub fn positive(atoms: impl IntoAtoms) -> Self {
        Self::uniform(atoms, Polarity::POSITIVE)
    }

    /// Atoms that can turn false in any model, and leave it a model.
    pub fn negative(atoms: impl IntoAtoms) -> Self {
        Self::uniform(atoms, Polarity::NEGATIVE)
    }

    /// The scope of the complement.
    #[must_use]
    pub fn flipped(&self) -> Self {
        self.iter().map(|(atom, polarity)| (atom, polarity.flipped())).collect()
    }

    /// The number of atoms.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no atoms.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether the atom is in the scope.
    pub fn contains(&self, atom: Atom) -> bool {
        self.polarity(atom).is_some()
    }

    /// The polarity of an atom in the scope.
    pub fn polarity(&self, atom: Atom) -> Option<Polarity> {
        self.entries.binary_search_by_key(&atom, |entry| entry.0).ok().map(|index| self.entries[index].1)
    }

    /// The atoms, in the order of their declaration.
    pub fn atoms(&self) -> impl DoubleEndedIterator<Item = Atom> + ExactSizeIterator + IntoAtoms {
        self.entries.iter().map(|entry| entry.0)
    }

    /// The atoms with their polarities, in the order of their declaration.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Atom, Polarity)> {
        self.entries.iter().copied()
    }

    pub(crate) fn vocabulary(&self) -> Option<&Vocabulary> {
        self.vocabulary.as_ref()
    }

    /// Like `collect`, for entries that repeat a lot. One pass over a table is much faster than sorting them all,
    /// where the atoms lie close together.
    pub(crate) fn merged<I: Iterator<Item = (Atom, Polarity)>>(entries: impl Fn() -> I) -> Self {
        let Some((any, _)) = entries().next() else { return Self::default() };
        let widen = |(first, last, count): (Atom, Atom, usize), (atom, _)| (first.min(atom), last.max(atom), count + 1);
        let (first, last, count) = entries().fold((any, any, 0), widen);
        if first.vocabulary != last.vocabulary || (last.index - first.index) as usize / TABLE_SLOTS_PER_ENTRY > count {
            return entries().collect();
        }
        let mut table: Vec<Option<Polarity>> = vec![None; (last.index - first.index) as usize + 1];
        entries().for_each(|(atom, polarity)| {
            let slot = &mut table[(atom.index - first.index) as usize];
            *slot = Some(slot.unwrap_or(Polarity::NONE) | polarity);
        });
        let slots = (first.index..=last.index).zip(table);
        slots.filter_map(|(index, polarity)| Some((Atom { index, ..first }, polarity?))).collect()
    }

    fn uniform(atoms: impl IntoAtoms, polarity: Polarity) -> Self {
        atoms.into_atoms().into_iter().map(|atom| (atom, polarity)).collect()
    }
}

/// An atom that is listed twice gets the union of its polarities.
impl FromIterator<(Atom, Polarity)> for Scope {
    fn from_iter<I: IntoIterator<Item = (Atom, Polarity)>>(entries: I) -> Self {
        let mut entries: Vec<(Atom, Polarity)> = entries.into_iter().collect();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by(|later, first| {
            let is_repeated = later.0 == first.0;
            if is_repeated {
                first.1 = first.1 | later.1;
            }
            is_repeated
        });
        Self { vocabulary: entries.first().and_then(|entry| Vocabulary::of(entry.0)), entries: entries.into() }
    }
}

/// Like [`Scope::new`], for an iterator.
impl FromIterator<Atom> for Scope {
    fn from_iter<I: IntoIterator<Item = Atom>>(atoms: I) -> Self {
        atoms.into_iter().map(|atom| (atom, Polarity::BOTH)).collect()
    }
}

/// The union of scopes.
impl FromIterator<Scope> for Scope {
    fn from_iter<I: IntoIterator<Item = Self>>(scopes: I) -> Self {
        match <[Self; 1]>::try_from(scopes.into_iter().collect::<Vec<Self>>()) {
            Ok([only]) => only,
            Err(scopes) => Self::merged(|| scopes.iter().flat_map(Self::iter)),
        }
    }
}

impl BitOr for Scope {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        [self, other].into_iter().collect()
    }
}

impl IntoAtoms for Scope {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        atoms.extend(self.atoms());
    }
}

impl PartialEq for Scope {
    fn eq(&self, other: &Self) -> bool {
        self.entries == other.entries
    }
}

impl Eq for Scope {}

impl fmt::Debug for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
