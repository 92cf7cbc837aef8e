//! Domain atoms and their literals.

use std::{
    cmp::Ordering,
    collections, fmt,
    hash::{Hash, Hasher},
    iter,
    ops::{Not, Range},
};

use super::symbols::{Applied, MAX_ATOMS, Symbols};
use crate::error::Error;

/// What an atom of a relation has for its bound, and what the atom that stands for a whole integer has.
const PLAIN: i64 = i64::MAX;
const WHOLE: i64 = i64::MIN;
/// Marks a plain atom that a view counts in reverse, on its way into a scope.
const REVERSED: i64 = i64::MAX - 1;
/// Selectors and temporaries share the numbers that relations cannot have.
const MAX_SPARE: usize = MAX_ATOMS / 2 - 1;
/// The vocabulary of the atom that is always true.
pub(super) const NO_VOCABULARY: u32 = u32::MAX;

/// A relation applied to a tuple, such as `path(1,2)`, or a bound of an [`Int`](super::Int), such as `x<=5`. Atoms sort
/// in the order of their declaration.
///
/// In a scope, one atom stands for all bounds of an integer: see [`is_integer`](Self::is_integer).
///
/// An atom prints under its name while its vocabulary, a relation of it or a module over it is alive.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    pub(crate) vocabulary: u32,
    pub(crate) index: u32,
    bound: i64,
}

/// An atom or its negation, written `!atom`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Literal {
    vocabulary: u32,
    code: u32,
    bound: i64,
}

impl Atom {
    #[inline]
    pub(crate) fn plain(vocabulary: u32, index: u32) -> Self {
        Self { vocabulary, index, bound: PLAIN }
    }

    /// The literal which says that this atom has the given value.
    #[inline]
    pub fn is(self, value: bool) -> Literal {
        Literal { vocabulary: self.vocabulary, code: self.index << 1 | u32::from(!value), bound: self.bound }
    }

    /// Whether this atom stands for a whole [`Int`](super::Int), as it does in a scope. It counts as known once the
    /// integer is fixed, and cannot be set. In a sum it counts as the integer, and its negation as 1 minus that.
    #[inline]
    pub fn is_integer(self) -> bool {
        self.bound == WHOLE
    }

    #[inline]
    pub(crate) fn is_plain(self) -> bool {
        self.bound == PLAIN
    }

    #[inline]
    pub(crate) fn is_constant(self) -> bool {
        self.vocabulary == NO_VOCABULARY
    }

    /// Its place among the atoms of all vocabularies, which an integer shares with its bounds.
    #[inline]
    pub(crate) fn place(self) -> u64 {
        u64::from(self.vocabulary) << 32 | u64::from(self.index)
    }

    /// The `n` of an atom `x <= n`.
    #[inline]
    pub(crate) fn bound(self) -> Option<i64> {
        (!self.is_plain() && !self.is_integer()).then_some(self.bound)
    }

    /// The atom `x <= n` of this one's integer.
    #[inline]
    pub(crate) fn up_to(self, bound: i64) -> Self {
        Self { bound, ..self }
    }

    /// The atom that stands for the integer at this one's number.
    #[inline]
    pub(crate) fn integer(self) -> Self {
        Self { bound: WHOLE, ..self }
    }

    /// What stands for this atom in a scope.
    #[inline]
    pub(crate) fn in_scope(self) -> Self {
        if self.is_plain() || self.bound == REVERSED { Self { bound: PLAIN, ..self } } else { self.integer() }
    }

    /// An atom with the same place in a scope, and the opposite polarity.
    pub(super) fn reversed(self) -> Self {
        self.up_to(if self.is_plain() { REVERSED } else { 0 })
    }

    /// The atom that was declared so many after this one.
    #[inline]
    pub(crate) fn later(self, steps: u32) -> Self {
        Self { index: self.index + steps, ..self }
    }

    /// Atoms of this one's vocabulary that no relation has, for a search to switch parts of an expression by.
    pub(crate) fn selectors(self, count: usize) -> Result<impl Iterator<Item = Self>, Error> {
        self.spare(0..count, MAX_ATOMS, "named factors")
    }

    /// Others of that kind, for a lowering to name its wires by.
    pub(crate) fn temporaries(self, numbers: Range<usize>) -> Result<impl Iterator<Item = Self>, Error> {
        self.spare(numbers, MAX_ATOMS + MAX_SPARE, "wires with atoms")
    }

    fn spare(
        self,
        numbers: Range<usize>,
        first: usize,
        what: &'static str,
    ) -> Result<impl Iterator<Item = Self>, Error> {
        if numbers.end > MAX_SPARE {
            return Err(Error::TooLarge { what, limit: MAX_SPARE as u64 });
        }
        Ok(numbers.map(move |number| Self::plain(self.vocabulary, (first + number) as u32)))
    }

    pub(crate) fn is_selector(self) -> bool {
        (MAX_ATOMS..MAX_ATOMS + MAX_SPARE).contains(&(self.index as usize))
    }

    /// Fails unless this atom is of the same vocabulary as `other`.
    pub(crate) fn check_beside(self, other: Self) -> Result<(), Error> {
        if self.vocabulary == other.vocabulary || self.is_constant() || other.is_constant() {
            return Ok(());
        }
        Err(Error::ForeignAtom { atom: self.to_string(), other: other.to_string() })
    }
}

impl Literal {
    /// Always true, in any vocabulary. A bound that the domain of its integer decides is this or [`FALSE`](Self::FALSE).
    pub const TRUE: Self = Self { vocabulary: NO_VOCABULARY, code: 0, bound: PLAIN };
    /// Always false.
    pub const FALSE: Self = Self { code: 1, ..Self::TRUE };

    /// The atom that this literal is about.
    #[inline]
    pub fn atom(self) -> Atom {
        Atom { vocabulary: self.vocabulary, index: self.code >> 1, bound: self.bound }
    }

    /// Whether this literal says that its atom is true.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.code & 1 == 0
    }
}

/// A literal sorts right before its negation.
impl Ord for Literal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (self.atom(), self.code).cmp(&(other.atom(), other.code))
    }
}

impl PartialOrd for Literal {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Literal {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state
            .write_u64((u64::from(self.vocabulary) << 32 | u64::from(self.code)) ^ (self.bound as u64).rotate_left(32));
    }
}

impl Hash for Atom {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.is(true).hash(state);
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
        let symbols = Symbols::find(self.vocabulary).filter(|_| (self.index as usize) < MAX_ATOMS);
        match symbols.and_then(|symbols| symbols.owner(self.index)) {
            Some(owner) if owner.name.is_empty() && !self.is_plain() => write!(f, "#{}", self.index),
            Some(owner) => Applied(&owner.name, &owner.tuples.get((self.index - owner.first) as usize)).fmt(f),
            None if self.is_constant() => f.write_str("true"),
            None => write!(f, "#{}", self.index),
        }?;
        self.bound().map_or(Ok(()), |bound| write!(f, "<={bound}"))
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.is_positive(), self.atom().bound()) {
            (true, _) => write!(f, "{}", self.atom()),
            (false, Some(bound)) => write!(f, "{}>={}", self.atom().integer(), bound + 1),
            (false, None) if *self == Self::FALSE => f.write_str("false"),
            (false, None) => write!(f, "~{}", self.atom()),
        }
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

    /// The atoms, sorted and without repetitions. A bound counts as its whole integer.
    fn into_atoms(self) -> Vec<Atom> {
        let mut atoms = Vec::new();
        self.append_to(&mut atoms);
        atoms.retain_mut(|atom| {
            *atom = atom.in_scope();
            !atom.is_constant()
        });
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
