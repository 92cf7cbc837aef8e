//! Partial structures and their lattice.

use std::{
    borrow::Cow,
    cmp::Ordering,
    fmt,
    hash::{Hash, Hasher},
    panic::{RefUnwindSafe, UnwindSafe},
};

use super::{
    Atom, Int, IntoAtoms, Literal, Relation, Truth, Value,
    store::{Store, Stretch},
    truth::order_from,
};

/// The result of propagation when no model is left. It stands for every inconsistent structure at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("conflict")]
pub struct Conflict;

/// A four-valued structure: a [`Truth`] for every atom, unknown unless set. `<=` is the precision order.
///
/// Structures are persistent: a clone takes constant time, and shares memory with the original.
///
/// ```
/// use modsys::{PartialStructure, Vocabulary};
/// let mut voc = Vocabulary::new();
/// let (p, q) = (voc.proposition("p")?, voc.proposition("q")?);
/// let some = PartialStructure::new().with(p);
/// let more = some.with(!q);
/// assert!(some < more);
/// assert_eq!(more.to_string(), "{p, ~q}");
/// assert_eq!(more.restrict(p), some);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Default)]
pub struct PartialStructure {
    store: Store,
    observer: Option<Observer>,
}

/// Hears of each atom that is read, with its value, and gets `None` for a read of the whole.
type Observer = Box<dyn Fn(Option<(Atom, Truth)>) + Send + Sync + UnwindSafe + RefUnwindSafe>;

impl PartialStructure {
    /// The least precise structure, in which every atom is unknown.
    pub fn new() -> Self {
        Self::default()
    }

    /// The value of an atom or a literal.
    pub fn value(&self, literal: impl Into<Literal>) -> Truth {
        let literal: Literal = literal.into();
        let value: Truth = self.store.get(literal.atom());
        let atom: Atom = literal.atom().in_scope();
        if let Some(observer) = self.observer.as_ref().filter(|_| !atom.is_constant()) {
            observer(Some((atom, if atom == literal.atom() { value } else { self.store.get(atom) })));
        }
        if literal.is_positive() { value } else { !value }
    }

    /// Whether the literal's value is exactly true.
    #[doc(alias = "is_true")]
    pub fn holds(&self, literal: impl Into<Literal>) -> bool {
        self.value(literal) == Truth::TRUE
    }

    /// Overwrites the value of an atom. The other bounds of an integer follow; the whole can only be made unknown.
    pub fn set(&mut self, atom: Atom, value: Truth) {
        if atom.is_integer() && value == Truth::UNKNOWN {
            self.store.put_interval(atom, None);
        }
        self.store.update([(atom, value)], |_, new| new);
    }

    /// This structure with one more literal. If the literal was false, its atom becomes inconsistent.
    #[must_use]
    pub fn with(&self, literal: impl Into<Literal>) -> Self {
        let mut more = self.clone();
        more.extend([literal]);
        more
    }

    /// The least upper bound: all that either structure knows.
    #[must_use]
    pub fn lub(&self, other: &Self) -> Self {
        Self { store: self.whole().combine(&other.whole(), true), observer: None }
    }

    /// The greatest lower bound: what both structures know.
    #[must_use]
    pub fn glb(&self, other: &Self) -> Self {
        Self { store: self.whole().combine(&other.whole(), false), observer: None }
    }

    /// The structure that agrees with this one on the given atoms, and knows nothing else.
    #[must_use]
    pub fn restrict(&self, atoms: impl IntoAtoms) -> Self {
        let (integers, plain): (Vec<Atom>, Vec<Atom>) =
            atoms.into_atoms().into_iter().partition(|atom| atom.is_integer());
        let mut part: Self = plain.into_iter().map(|atom| (atom, self.value(atom))).collect();
        for integer in integers {
            self.value(integer);
            part.store.put_interval(integer, self.store.interval(integer));
        }
        part
    }

    /// Whether no atom is inconsistent.
    pub fn is_consistent(&self) -> bool {
        self.observe().is_consistent()
    }

    /// This structure if it is consistent, and a conflict if not.
    pub fn consistent(self) -> Result<Self, Conflict> {
        if self.is_consistent() { Ok(self) } else { Err(Conflict) }
    }

    /// Whether each of the given atoms is true or false.
    pub fn is_two_valued_on(&self, atoms: impl IntoAtoms) -> bool {
        atoms.into_atoms().into_iter().all(|atom| self.value(atom).to_bool().is_some())
    }

    /// The atoms that are not unknown with their values, in the order of their declaration. Of an integer,
    /// these are its two strongest bounds.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, Truth)> + use<> {
        self.whole().iter()
    }

    /// The literals that are at least true. An inconsistent atom gives two.
    pub fn literals(&self) -> impl Iterator<Item = Literal> + use<> {
        self.iter().flat_map(|(atom, value)| {
            [true, false].into_iter().filter(move |&sign| value >= sign.into()).map(move |sign| atom.is(sign))
        })
    }

    /// The true atoms of a relation.
    pub fn true_atoms<'a>(&'a self, relation: &Relation) -> impl Iterator<Item = Atom> + use<'a> {
        relation.atoms().filter(|&atom| self.holds(atom))
    }

    /// The tuples of a relation that are true.
    pub fn true_tuples<'a>(&'a self, relation: &'a Relation) -> impl Iterator<Item = Cow<'a, [Value]>> {
        relation.iter().filter(|&(_, atom)| self.holds(atom)).map(|(tuple, _)| tuple)
    }

    /// The true atoms of a relation as text: `path(1,2) path(2,3)`.
    pub fn show(&self, relation: &Relation) -> String {
        self.true_atoms(relation).map(|atom| atom.to_string()).collect::<Vec<String>>().join(" ")
    }

    pub(super) fn observed_by(self, observer: Observer) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// The least value of a literal as a number. `None` for an integer of which nothing is known.
    pub(crate) fn least(&self, literal: Literal) -> Option<i64> {
        let is_true: bool = self.value(literal) >= Truth::TRUE;
        if !literal.atom().is_integer() {
            return Some(is_true.into());
        }
        self.store.interval(literal.atom()).map(|known| if literal.is_positive() { known.low } else { 1 - known.high })
    }

    /// A literal that is unknown, of an atom of a scope that is. For an integer, it halves the bounds.
    pub(crate) fn split(&self, atom: Atom) -> Literal {
        if !atom.is_integer() {
            return atom.into();
        }
        let int = Int::from(atom);
        let (low, high): (i64, i64) = int.range(self).into_inner();
        int.at_most(low.midpoint(high).min(high - 1))
    }

    /// The first true atom among `len` from `first` on, by its position, if they are stored as one stretch.
    pub(crate) fn turn(&self, first: Atom, len: usize) -> Option<usize> {
        let stretch: Stretch = self.store.stretch(first).filter(|_| self.observer.is_none())?;
        (stretch.first == first && stretch.len as usize == len).then_some(stretch.turn as usize)
    }

    pub(crate) fn add_stretches(&mut self, stretches: Vec<Stretch>) {
        self.store.add_stretches(stretches);
    }

    fn whole(&self) -> Cow<'_, Store> {
        self.observe().spelt_out()
    }

    fn observe(&self) -> &Store {
        self.observer.iter().for_each(|observer| observer(None));
        &self.store
    }
}

impl Clone for PartialStructure {
    fn clone(&self) -> Self {
        Self { store: self.observe().clone(), observer: None }
    }
}

impl PartialEq for PartialStructure {
    fn eq(&self, other: &Self) -> bool {
        self.whole().is_equal(&other.whole())
    }
}

impl Eq for PartialStructure {}

/// Adds literals, as [`with`](PartialStructure::with) does.
impl<L: Into<Literal>> Extend<L> for PartialStructure {
    fn extend<I: IntoIterator<Item = L>>(&mut self, literals: I) {
        let values = literals.into_iter().map(|literal| {
            let literal: Literal = literal.into();
            (literal.atom(), literal.is_positive().into())
        });
        self.store.update(values, Truth::lub);
    }
}

impl<L: Into<Literal>> FromIterator<L> for PartialStructure {
    fn from_iter<I: IntoIterator<Item = L>>(literals: I) -> Self {
        let mut structure = Self::new();
        structure.extend(literals);
        structure
    }
}

/// An atom that is listed twice gets the least upper bound of its values.
impl FromIterator<(Atom, Truth)> for PartialStructure {
    fn from_iter<I: IntoIterator<Item = (Atom, Truth)>>(values: I) -> Self {
        let mut structure = Self::new();
        structure.store.update(values, Truth::lub);
        structure
    }
}

impl PartialOrd for PartialStructure {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let (own, others): (Cow<'_, Store>, Cow<'_, Store>) = (self.whole(), other.whole());
        order_from(own.is_within(&others), others.is_within(&own))
    }
}

impl Hash for PartialStructure {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.iter().for_each(|entry| entry.hash(state));
    }
}

/// Prints the known literals, as in `{p, ~q, x=3, y>=1}`. An inconsistent atom appears with both signs.
impl fmt::Display for PartialStructure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut set, mut fixed): (fmt::DebugSet<'_, '_>, Option<Atom>) = (f.debug_set(), None);
        for literal in self.literals() {
            let integer: Atom = literal.atom().integer();
            match self.store.interval(integer).filter(|known| known.low == known.high) {
                Some(_) if fixed.replace(integer) == Some(integer) => continue,
                Some(known) => set.entry(&format_args!("{integer}={}", known.low)),
                None => set.entry(&literal),
            };
        }
        set.finish()
    }
}

impl fmt::Debug for PartialStructure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
