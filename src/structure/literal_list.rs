//! Literals in four bytes each, where a [`Literal`] takes sixteen.

use std::{fmt, ops::Range};

use super::{Atom, Literal, Polarity, Scope};

/// The codes from this one on stand for the literals that are kept whole.
const FIRST_WHOLE: u32 = 1 << 31;

/// A list for modules that hold millions of literals. Those of one vocabulary take a quarter of the memory that they
/// would in a `Vec`. Bounds of integers and constants take a quarter more, and a list holds up to 2^31 of them.
///
/// ```
/// use modsys::{LiteralList, Scope, Vocabulary};
/// let mut voc = Vocabulary::new();
/// let (p, q) = (voc.proposition("p")?, voc.proposition("q")?);
/// let mut list = LiteralList::default();
/// list.extend([p.into(), !q, !q]);
/// assert_eq!(format!("{list:?}"), "[p, ~q, ~q]");
/// assert_eq!(list.scope(), Scope::positive(p) | Scope::negative(q));
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct LiteralList {
    /// For a plain atom of the first vocabulary: twice its index, plus one if negated.
    codes: Vec<u32>,
    vocabulary: Option<u32>,
    whole: Vec<Literal>,
}

impl LiteralList {
    /// The number of literals.
    pub fn len(&self) -> usize {
        self.codes.len()
    }

    /// Whether there are no literals.
    pub fn is_empty(&self) -> bool {
        self.codes.is_empty()
    }

    /// The literals, as they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Literal> {
        self.codes.iter().map(|&code| self.decode(code))
    }

    /// The atoms, each with the polarity of the signs in which it occurs.
    pub fn scope(&self) -> Scope {
        let mut seen: Table<()> = self.table();
        let is_new = |code: &&u32| seen.entry(**code).is_none_or(|entry| entry.replace(()).is_none());
        let literals = self.codes.iter().filter(is_new).map(|&code| self.decode(code));
        literals.map(|literal| (literal.atom(), Polarity::towards(literal.is_positive()))).collect()
    }

    /// The image of each literal, such as its [wire](crate::Lowering::wire), or the first error. A literal that occurs
    /// again may get its earlier image without a call.
    pub fn try_map<T: Copy, E>(&self, mut image: impl FnMut(Literal) -> Result<T, E>) -> Result<Vec<T>, E> {
        let (mut known, mut images): (Table<T>, Vec<T>) = (self.table(), Vec::with_capacity(self.len()));
        for &code in &self.codes {
            images.push(match known.entry(code) {
                Some(&mut Some(earlier)) => earlier,
                Some(unknown) => *unknown.insert(image(self.decode(code))?),
                None => image(self.decode(code))?,
            });
        }
        Ok(images)
    }

    /// It has no entries if it would be longer than the list.
    fn table<T: Copy>(&self) -> Table<T> {
        let own = || self.codes.iter().copied().filter(|&code| code < FIRST_WHOLE);
        let codes: Range<u32> = own().min().zip(own().max()).map_or(0..0, |(min, max)| min..max + 1);
        Table { first: codes.start, entries: vec![None; if codes.len() <= self.len() { codes.len() } else { 0 }] }
    }

    #[inline]
    fn decode(&self, code: u32) -> Literal {
        match code.checked_sub(FIRST_WHOLE) {
            Some(place) => self.whole[place as usize],
            None => Atom::plain(self.vocabulary.unwrap_or_default(), code >> 1).is(code & 1 == 0),
        }
    }

    #[inline]
    fn push(&mut self, literal: Literal) {
        let atom: Atom = literal.atom();
        let is_own: bool = atom.is_plain()
            && !atom.is_constant()
            && atom.index < FIRST_WHOLE / 2
            && *self.vocabulary.get_or_insert(atom.vocabulary) == atom.vocabulary;
        let code: u32 = if is_own { atom.index << 1 | u32::from(!literal.is_positive()) } else { self.keep(literal) };
        self.codes.push(code);
    }

    fn keep(&mut self, literal: Literal) -> u32 {
        let code: u32 = u32::try_from(FIRST_WHOLE as usize + self.whole.len()).expect("capacity overflow");
        self.whole.push(literal);
        code
    }
}

impl<L: Into<Literal>> Extend<L> for LiteralList {
    #[inline]
    fn extend<I: IntoIterator<Item = L>>(&mut self, literals: I) {
        literals.into_iter().for_each(|literal| self.push(literal.into()));
    }
}

impl fmt::Debug for LiteralList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// Something for each of a range of codes.
struct Table<T> {
    first: u32,
    entries: Vec<Option<T>>,
}

impl<T> Table<T> {
    #[inline]
    fn entry(&mut self, code: u32) -> Option<&mut Option<T>> {
        self.entries.get_mut(code.wrapping_sub(self.first) as usize)
    }
}
