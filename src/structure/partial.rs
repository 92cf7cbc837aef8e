//! Partial structures and their lattice.

use std::{
    borrow::Cow,
    cmp::Ordering,
    fmt,
    hash::{Hash, Hasher},
    panic::{RefUnwindSafe, UnwindSafe},
};

use super::{Atom, IntoAtoms, Literal, Relation, Truth, Value, store::Store, truth::order_from};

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
        self.observer.iter().for_each(|observer| observer(Some((literal.atom(), value))));
        if literal.is_positive() { value } else { !value }
    }

    /// Whether the literal's value is exactly true.
    #[doc(alias = "is_true")]
    pub fn holds(&self, literal: impl Into<Literal>) -> bool {
        self.value(literal) == Truth::TRUE
    }

    /// Overwrites the value of an atom.
    pub fn set(&mut self, atom: Atom, value: Truth) {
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
        Self { store: self.whole().combine(other.whole(), |a, b| a | b), observer: None }
    }

    /// The greatest lower bound: what both structures know.
    #[must_use]
    pub fn glb(&self, other: &Self) -> Self {
        Self { store: self.whole().combine(other.whole(), |a, b| a & b), observer: None }
    }

    /// The structure that agrees with this one on the given atoms, and knows nothing else.
    #[must_use]
    pub fn restrict(&self, atoms: impl IntoAtoms) -> Self {
        atoms.into_atoms().into_iter().map(|atom| (atom, self.value(atom))).collect()
    }

    /// Whether no atom is inconsistent.
    pub fn is_consistent(&self) -> bool {
        self.whole().words().all(|word| word.is_true & word.is_false == 0)
    }

    /// This structure if it is consistent, and a conflict if not.
    pub fn consistent(self) -> Result<Self, Conflict> {
        if self.is_consistent() { Ok(self) } else { Err(Conflict) }
    }

    /// Whether each of the given atoms is true or false.
    pub fn is_two_valued_on(&self, atoms: impl IntoAtoms) -> bool {
        atoms.into_atoms().into_iter().all(|atom| self.value(atom).to_bool().is_some())
    }

    /// The atoms that are not unknown with their values, in the order of their declaration.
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

    fn whole(&self) -> &Store {
        self.observer.iter().for_each(|observer| observer(None));
        &self.store
    }
}

impl Clone for PartialStructure {
    fn clone(&self) -> Self {
        Self { store: self.whole().clone(), observer: None }
    }
}

impl PartialEq for PartialStructure {
    fn eq(&self, other: &Self) -> bool {
        self.whole() == other.whole()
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
        order_from(self.whole().is_within(other.whole()), other.whole().is_within(self.whole()))
    }
}

impl Hash for PartialStructure {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.iter().for_each(|entry| entry.hash(state));
    }
}

/// Prints the known literals, as in `{p, ~q}`. An inconsistent atom appears with both signs.
impl fmt::Display for PartialStructure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.literals()).finish()
    }
}

impl fmt::Debug for PartialStructure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
