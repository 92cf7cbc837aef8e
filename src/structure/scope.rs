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

    fn uniform(atoms: impl IntoAtoms, polarity: Polarity) -> Self {
        atoms.into_atoms().into_iter().map(|atom| (atom, polarity)).collect()
    }
}

/// The entries without most of their repetitions. Where they are many for the numbers of their atoms, a table by
/// those numbers is much faster than sorting them all, and smaller.
fn thinned(entries: impl Iterator<Item = (Atom, Polarity)>) -> Vec<(Atom, Polarity)> {
    let (mut listed, mut table): (Vec<(Atom, Polarity)>, Vec<Option<Polarity>>) = Default::default();
    let mut vocabulary: Option<u32> = None;
    for (count, (atom, polarity)) in entries.enumerate() {
        let (own, index): (u32, usize) = (*vocabulary.get_or_insert(atom.vocabulary), atom.index as usize);
        if atom.vocabulary != own || index >= table.len().max(count * TABLE_SLOTS_PER_ENTRY) {
            listed.push((atom, polarity));
            continue;
        }
        table.resize(table.len().max(index + 1), None);
        table[index] = Some(table[index].unwrap_or(Polarity::NONE) | polarity);
    }
    let atoms = vocabulary.into_iter().flat_map(|vocabulary| (0..).map(move |index| Atom { vocabulary, index }));
    listed.extend(atoms.zip(table).filter_map(|(atom, polarity)| Some((atom, polarity?))));
    listed
}

/// An atom that is listed twice gets the union of its polarities.
impl FromIterator<(Atom, Polarity)> for Scope {
    fn from_iter<I: IntoIterator<Item = (Atom, Polarity)>>(entries: I) -> Self {
        let mut entries: Vec<(Atom, Polarity)> = thinned(entries.into_iter());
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
            Err(scopes) => scopes.iter().flat_map(Self::iter).collect(),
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
