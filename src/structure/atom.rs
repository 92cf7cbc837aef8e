//! Domain atoms and their literals.

use std::{fmt, ops::Not};

use super::symbols::{Applied, Symbols};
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

/// Some atoms: one atom, a relation, a vocabulary or a scope, or an array, slice, vector or pair of those.
#[diagnostic::on_unimplemented(
    note = "pass a relation by reference, and collect an iterator of atoms into a `Vec` or a `Scope`"
)]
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
