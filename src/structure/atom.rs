//! Domain atoms and their literals.

use std::{collections, fmt, iter, ops::Not};

use super::symbols::{Applied, MAX_ATOMS, Symbols};
use crate::error::Error;

/// A relation applied to a tuple, such as `path(1,2)`. Atoms sort in the order of their declaration.
///
/// An atom prints under its name while its vocabulary, a relation of it or a module over it is alive.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom {
    pub(crate) vocabulary: u32,
    pub(crate) index: u32,
}

/// An atom or its negation, written `!atom`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    vocabulary: u32,
    code: u32,
}

impl Atom {
    /// The literal which says that this atom has the given value.
    #[inline]
    pub fn is(self, value: bool) -> Literal {
        Literal { vocabulary: self.vocabulary, code: self.index << 1 | u32::from(!value) }
    }

    /// Atoms of this one's vocabulary that no relation has, for a search to switch parts of an expression by.
    pub(crate) fn selectors(self, count: usize) -> Result<impl Iterator<Item = Self>, Error> {
        if count > MAX_ATOMS {
            return Err(Error::TooLarge { what: "named factors", limit: MAX_ATOMS as u64 });
        }
        Ok((MAX_ATOMS..MAX_ATOMS + count).map(move |index| Self { index: index as u32, ..self }))
    }

    pub(crate) fn is_selector(self) -> bool {
        self.index as usize >= MAX_ATOMS
    }

    /// Fails unless this atom is of the same vocabulary as `other`.
    pub(crate) fn check_beside(self, other: Self) -> Result<(), Error> {
        if self.vocabulary == other.vocabulary {
            return Ok(());
        }
        Err(Error::ForeignAtom { atom: self.to_string(), other: other.to_string() })
    }
}

impl Literal {
    /// The atom that this literal is about.
    #[inline]
    pub fn atom(self) -> Atom {
        Atom { vocabulary: self.vocabulary, index: self.code >> 1 }
    }

    /// Whether this literal says that its atom is true.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.code & 1 == 0
    }
}

/// A `Vec` of literals from a mix of atoms and literals, which an array cannot hold.
///
/// ```
/// use modsys::{Module, Vocabulary, literals, modules::Clauses};
/// let mut voc = Vocabulary::new();
/// let (rain, wet) = (voc.proposition("rain")?, voc.proposition("wet")?);
/// let clauses = Clauses::from_iter([literals![!rain, wet], literals![rain]]);
/// assert_eq!(Module::from(clauses).to_string(), "((~rain | wet) & rain)");
/// # Ok::<(), modsys::Error>(())
/// ```
#[macro_export]
macro_rules! literals {
    ($($literal:expr),* $(,)?) => {
        ::std::vec::Vec::<$crate::Literal>::from([$(::std::convert::Into::<$crate::Literal>::into($literal)),*])
    };
}

impl From<Atom> for Literal {
    #[inline]
    fn from(atom: Atom) -> Self {
        atom.is(true)
    }
}

impl From<&Atom> for Literal {
    #[inline]
    fn from(atom: &Atom) -> Self {
        atom.is(true)
    }
}

impl From<&Literal> for Literal {
    #[inline]
    fn from(literal: &Literal) -> Self {
        *literal
    }
}

impl Not for Atom {
    type Output = Literal;

    #[inline]
    fn not(self) -> Literal {
        self.is(false)
    }
}

impl Not for Literal {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self { code: self.code ^ 1, ..self }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_selector() {
            return write!(f, "#selector({})", self.index as usize - MAX_ATOMS + 1);
        }
        match Symbols::find(self.vocabulary).and_then(|symbols| symbols.owner(self.index)) {
            Some(owner) => Applied(&owner.name, &owner.tuples.get((self.index - owner.first) as usize)).fmt(f),
            None => write!(f, "#{}", self.index),
        }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_positive() { "" } else { "~" }, self.atom())
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Some atoms: one atom, a relation, a vocabulary or a scope, or an array, slice, vector or pair of those. So are
/// [`Relation::atoms`](crate::Relation::atoms) and the usual iterators of the standard library over those.
#[diagnostic::on_unimplemented(note = "if this is an iterator of atoms, collect it into a `Vec` or a `Scope`")]
pub trait IntoAtoms: Sized {
    /// Appends the atoms.
    fn append_to(self, atoms: &mut Vec<Atom>);

    /// The atoms, sorted and without repetitions.
    fn into_atoms(self) -> Vec<Atom> {
        let mut atoms = Vec::new();
        self.append_to(&mut atoms);
        atoms.sort();
        atoms.dedup();
        atoms
    }
}

impl IntoAtoms for Atom {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        atoms.push(self);
    }
}

impl<T: IntoAtoms + Clone> IntoAtoms for &T {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        self.clone().append_to(atoms);
    }
}

impl<T: IntoAtoms + Clone> IntoAtoms for &[T] {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        self.iter().for_each(|part| part.append_to(atoms));
    }
}

impl<T: IntoAtoms, const N: usize> IntoAtoms for [T; N] {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        self.into_iter().for_each(|part| part.append_to(atoms));
    }
}

impl<T: IntoAtoms> IntoAtoms for Vec<T> {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        self.into_iter().for_each(|part| part.append_to(atoms));
    }
}

impl<A: IntoAtoms, B: IntoAtoms> IntoAtoms for (A, B) {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        self.0.append_to(atoms);
        self.1.append_to(atoms);
    }
}

/// One implementation for every `Iterator` would overlap with those above, and with those for users' own types.
macro_rules! iterators {
    ($([$($parameters:tt)*] $iterator:ty,)*) => {$(
        impl<$($parameters)*> IntoAtoms for $iterator
        where
            Self: Iterator<Item: IntoAtoms>,
        {
            fn append_to(self, atoms: &mut Vec<Atom>) {
                self.for_each(|part| part.append_to(atoms));
            }
        }
    )*};
}

iterators! {
    [A, B] iter::Chain<A, B>,
    [I] iter::Cloned<I>,
    [I] iter::Copied<I>,
    [I, P] iter::Filter<I, P>,
    [I, F] iter::FilterMap<I, F>,
    [I, U: IntoIterator, F] iter::FlatMap<I, U, F>,
    [I: Iterator<Item: IntoIterator>] iter::Flatten<I>,
    [I, F] iter::Map<I, F>,
    [I] iter::Rev<I>,
    [I] iter::Skip<I>,
    [I, P] iter::SkipWhile<I, P>,
    [I] iter::StepBy<I>,
    [I] iter::Take<I>,
    [I, P] iter::TakeWhile<I, P>,
    [T, const N: usize] std::array::IntoIter<T, N>,
    [T] std::slice::Iter<'_, T>,
    [T] std::vec::IntoIter<T>,
    [T] collections::btree_set::Iter<'_, T>,
    [T] collections::hash_set::Iter<'_, T>,
}
