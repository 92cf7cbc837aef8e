//! Vocabularies of sparse relations.

use std::{borrow::Cow, fmt, sync::Arc};

use super::{
    Atom, Domain, IntoAtoms, IntoTuple, Value,
    symbols::{Applied, Symbol, Symbols, Tuples},
};
use crate::error::Error;

/// A growing set of named relations. A clone is another handle to the same vocabulary.
///
/// ```
/// let mut voc = modsys::Vocabulary::new();
/// let road = voc.relation("road", [("ghent", "liege"), ("liege", "namur")])?;
/// assert_eq!(road.at(("ghent", "liege"))?.to_string(), "road(ghent,liege)");
/// assert_eq!(road.get(("ghent", "namur")), None);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct Vocabulary(Arc<Symbols>);

/// A predicate symbol with the tuples that can hold. Each tuple is one [`Atom`]. Clones are cheap.
///
/// ```
/// use modsys::{PartialStructure, Value, Vocabulary};
/// let age = Vocabulary::new().relation("age", [("ann", 30), ("bo", 40)])?;
/// let known = PartialStructure::new().with(age.at(("bo", 40))?);
/// assert_eq!(*known.true_tuples(&age).next().unwrap(), [Value::from("bo"), Value::from(40)]);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct Relation {
    vocabulary: Vocabulary,
    symbol: Arc<Symbol>,
}

impl Vocabulary {
    /// A vocabulary without relations.
    pub fn new() -> Self {
        Self(Symbols::new())
    }

    /// Declares a relation with one atom for each distinct tuple.
    ///
    /// Fails if the name is taken, or if the tuples differ in length.
    pub fn relation(&mut self, name: &str, tuples: impl IntoIterator<Item: IntoTuple>) -> Result<Relation, Error> {
        let mut tuples = tuples.into_iter();
        let listed = Tuples::list(name, |values| tuples.next().map(|tuple| tuple.append_to(values)).is_some())?;
        Ok(self.wrap(self.0.declare(name, listed)?))
    }

    /// Declares the atoms `name(1)` to `name(count)`, in constant time and memory.
    pub fn numbered(&mut self, name: &str, count: usize) -> Result<Relation, Error> {
        self.ranged(name, 1, count)
    }

    pub(crate) fn ranged(&mut self, name: &str, first: i64, count: usize) -> Result<Relation, Error> {
        Ok(self.wrap(self.0.declare(name, Tuples::Range(first, count))?))
    }

    pub(super) fn integer(&mut self, name: &str, domain: Arc<Domain>) -> Result<Atom, Error> {
        Ok(Atom::plain(self.0.id, self.0.declare(name, Tuples::Integer(domain))?.first).integer())
    }

    /// Declares a relation without arguments, and returns its one atom.
    pub fn proposition(&mut self, name: &str) -> Result<Atom, Error> {
        Ok(self.relation(name, [()])?.atom_at(0))
    }

    /// `stem`, with a number appended if that is taken: a name for auxiliary atoms.
    pub fn unused_name(&self, stem: &str) -> String {
        let declared = self.0.declared();
        let mut name = stem.to_owned();
        // Counting on from the number of relations keeps many requests for one stem linear.
        let mut number = declared.relations.len();
        while declared.by_name.contains_key(&name) {
            number += 1;
            name = format!("{stem}'{number}");
        }
        name
    }

    /// The relation of this name.
    pub fn get(&self, name: &str) -> Option<Relation> {
        let declared = self.0.declared();
        Some(self.wrap(Arc::clone(&declared.relations[*declared.by_name.get(name)?]))).filter(Relation::is_plain)
    }

    /// The relations, in the order of their declaration.
    pub fn relations(&self) -> Vec<Relation> {
        self.0
            .declared()
            .relations
            .iter()
            .map(|symbol| self.wrap(Arc::clone(symbol)))
            .filter(Relation::is_plain)
            .collect()
    }

    /// The vocabulary of an atom, unless every handle to it is gone.
    pub(crate) fn of(atom: Atom) -> Option<Self> {
        Symbols::find(atom.vocabulary).map(Self)
    }

    fn wrap(&self, symbol: Arc<Symbol>) -> Relation {
        Relation { vocabulary: self.clone(), symbol }
    }
}

impl Relation {
    /// The relation's name.
    pub fn name(&self) -> &str {
        &self.symbol.name
    }

    /// The length of its tuples; 0 if it has none.
    pub fn arity(&self) -> usize {
        self.symbol.tuples.arity()
    }

    /// The number of its atoms.
    pub fn len(&self) -> usize {
        self.symbol.tuples.len()
    }

    /// Whether it has no atoms.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The vocabulary that declared it.
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// The atom for a tuple. Fails if the arity is wrong or the tuple was not declared.
    pub fn at(&self, tuple: impl IntoTuple) -> Result<Atom, Error> {
        let values = values_of(tuple);
        self.find(&values).ok_or_else(|| {
            if values.len() == self.arity() || self.is_empty() {
                Error::UnknownTuple { atom: Applied(self.name(), &values).to_string() }
            } else {
                Error::Arity { relation: self.name().to_owned(), expected: self.arity(), found: values.len() }
            }
        })
    }

    /// The atom for a tuple, if the relation has one.
    pub fn get(&self, tuple: impl IntoTuple) -> Option<Atom> {
        self.find(&values_of(tuple))
    }

    /// The atom of the tuple that was declared at this position, counting from 0.
    pub fn nth(&self, position: usize) -> Option<Atom> {
        (position < self.len()).then(|| self.atom_at(position))
    }

    /// The inverse of [`nth`](Self::nth); `None` for an atom of another relation.
    pub fn position(&self, atom: Atom) -> Option<usize> {
        let position = atom.index.checked_sub(self.symbol.first)? as usize;
        (atom.vocabulary == self.vocabulary.0.id && position < self.len()).then_some(position)
    }

    /// The tuple of an atom; `None` for an atom of another relation.
    pub fn tuple(&self, atom: Atom) -> Option<Cow<'_, [Value]>> {
        Some(self.symbol.tuples.get(self.position(atom)?))
    }

    /// The atoms, in the order in which their tuples were declared.
    pub fn atoms(&self) -> impl DoubleEndedIterator<Item = Atom> + ExactSizeIterator + Clone + IntoAtoms + use<> {
        let (vocabulary, first) = (self.vocabulary.0.id, self.symbol.first);
        (first..first + self.len() as u32).map(move |index| Atom::plain(vocabulary, index))
    }

    /// Each tuple with its atom.
    pub fn iter(&self) -> impl Iterator<Item = (Cow<'_, [Value]>, Atom)> {
        self.atoms().enumerate().map(|(position, atom)| (self.symbol.tuples.get(position), atom))
    }

    /// Pairs each atom with the atom of `other` for the same tuple. Fails unless both have the same tuples.
    pub fn zip(&self, other: &Self) -> Result<Vec<(Atom, Atom)>, Error> {
        let mismatch = |cause: String| Error::RelationMismatch {
            left: self.name().to_owned(),
            right: other.name().to_owned(),
            cause,
        };
        if self.vocabulary != other.vocabulary {
            return Err(Error::ForeignAtom { atom: other.name().to_owned(), other: self.name().to_owned() });
        }
        if self.arity() != other.arity() && !self.is_empty() && !other.is_empty() {
            return Err(mismatch(format!("their arities are {} and {}", self.arity(), other.arity())));
        }
        let (larger, smaller) = if self.len() >= other.len() { (self, other) } else { (other, self) };
        let pair = |(tuple, atom): (Cow<'_, [Value]>, Atom)| match smaller.find(&tuple) {
            Some(partner) => Ok((atom, partner)),
            None => Err(mismatch(format!("`{atom}` has no counterpart in `{}`", smaller.name()))),
        };
        // With a larger `other` some tuple fails, so the pairs that are returned always start with `self`.
        larger.iter().map(pair).collect()
    }

    fn find(&self, tuple: &[Value]) -> Option<Atom> {
        self.symbol.tuples.position(tuple).map(|position| self.atom_at(position))
    }

    fn atom_at(&self, position: usize) -> Atom {
        Atom::plain(self.vocabulary.0.id, self.symbol.first + position as u32)
    }

    fn is_plain(&self) -> bool {
        !matches!(self.symbol.tuples, Tuples::Integer(_))
    }
}

fn values_of(tuple: impl IntoTuple) -> Vec<Value> {
    let mut values = Vec::new();
    tuple.append_to(&mut values);
    values
}

impl Default for Vocabulary {
    fn default() -> Self {
        Self::new()
    }
}

impl PartialEq for Vocabulary {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Vocabulary {}

impl PartialEq for Relation {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.symbol, &other.symbol)
    }
}

impl Eq for Relation {}

impl IntoAtoms for Relation {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        atoms.extend(self.atoms());
    }
}

impl IntoAtoms for Vocabulary {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        IntoAtoms::append_to(self.relations(), atoms);
        let is_named_integer = |symbol: &&Arc<Symbol>| match &symbol.tuples {
            Tuples::Integer(domain) => !symbol.name.is_empty() && domain.len() > 1,
            _ => false,
        };
        let declared = self.0.declared();
        atoms.extend(
            declared.relations.iter().filter(is_named_integer).map(|s| Atom::plain(self.0.id, s.first).integer()),
        );
    }
}

impl fmt::Debug for Vocabulary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.relations()).finish()
    }
}

impl fmt::Debug for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.name(), self.arity())
    }
}
