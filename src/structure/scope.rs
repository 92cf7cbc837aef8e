//! The atoms that a module is about, and how each can affect it.

use std::{fmt, ops::BitOr, sync::Arc};

use super::{
    Atom, IntoAtoms, Polarity, Vocabulary,
    runs::{Entries, Run, thinned, united},
};

/// A set of atoms, each with its [`Polarity`]: the paper's vocabulary of a module. Join scopes with `|`.
///
/// An [`Int`](super::Int) is in a scope as [one atom](Atom::is_integer), and so is each of its bounds.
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
    runs: Arc<[Run]>,
    len: usize,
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
        let runs = self.runs.iter().map(|run| Run::new(run.first(), run.len(), run.polarity.flipped()));
        Self { runs: runs.collect(), ..self.clone() }
    }

    /// The number of atoms.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no atoms.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether the atom is in the scope.
    pub fn contains(&self, atom: Atom) -> bool {
        self.polarity(atom).is_some()
    }

    /// The polarity of an atom in the scope.
    pub fn polarity(&self, atom: Atom) -> Option<Polarity> {
        let run: &Run = self.runs_from(atom).first().filter(|run| run.span().0 <= atom.place())?;
        Some(if atom.bound().is_some() { run.polarity.flipped() } else { run.polarity })
    }

    /// The atoms, in the order of their declaration.
    pub fn atoms(&self) -> impl DoubleEndedIterator<Item = Atom> + ExactSizeIterator + IntoAtoms {
        Entries::new(&self.runs, self.len).map(|entry| entry.0)
    }

    /// The atoms with their polarities, in the order of their declaration.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Atom, Polarity)> {
        Entries::new(&self.runs, self.len)
    }

    /// The vocabulary of the atoms, unless there are none.
    pub fn vocabulary(&self) -> Option<&Vocabulary> {
        self.vocabulary.as_ref()
    }

    pub(crate) fn of_runs(runs: Vec<Run>) -> Self {
        let runs: Vec<Run> = united(runs);
        let vocabulary: Option<Vocabulary> = runs.first().and_then(|run| Vocabulary::of(run.first()));
        Self { len: runs.iter().map(|run| run.len() as usize).sum(), runs: runs.into(), vocabulary }
    }

    pub(crate) fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// The runs that do not end before an atom.
    pub(crate) fn runs_from(&self, atom: Atom) -> &[Run] {
        &self.runs[self.runs.partition_point(|run| run.span().1 <= atom.place())..]
    }

    pub(crate) fn has_integers(&self) -> bool {
        self.runs.iter().any(|run| run.first().is_integer())
    }

    fn uniform(atoms: impl IntoAtoms, polarity: Polarity) -> Self {
        let mut listed: Vec<Atom> = Vec::new();
        atoms.append_to(&mut listed);
        listed.into_iter().map(|atom| (atom, polarity)).collect()
    }
}

/// An atom that is listed twice gets the union of its polarities.
impl FromIterator<(Atom, Polarity)> for Scope {
    fn from_iter<I: IntoIterator<Item = (Atom, Polarity)>>(entries: I) -> Self {
        Self::of_runs(thinned(entries.into_iter()))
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
            Err(scopes) => Self::of_runs(scopes.iter().flat_map(|scope| scope.runs.iter().copied()).collect()),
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
        self.runs == other.runs
    }
}

impl Eq for Scope {}

impl fmt::Debug for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}
