//! Integers whose size costs nothing, and views of them.

use std::{fmt, ops::RangeInclusive, sync::Arc};

use super::{Atom, Domain, IntSum, IntoAtoms, Literal, Number, PartialStructure, Vocabulary, domain::MAX_VALUE};
use crate::error::Error;

/// An integer, a constant, a literal as 0 or 1, or a *view* `a * x + b` of one of those. Clones are cheap.
///
/// An integer `x` is its atoms `x <= n`, but they always describe a number, and only those exist that a search needs.
/// Values lie within ±(2⁶³ − 8).
///
/// `+`, `-` and `*` give an [`IntSum`], which compares with others, and which converts to a view if it has one term.
///
/// ```
/// use modsys::{Int, Vocabulary};
/// let mut voc = Vocabulary::new();
/// let (hens, rabbits) = (Int::new(&mut voc, "hens", 0..=1 << 60)?, Int::new(&mut voc, "rabbits", 0..=1 << 60)?);
/// let farm = (&hens + &rabbits).equals(35) * (2 * &hens + 4 * &rabbits).equals(94);
/// let model = farm.solve()?.expect("the puzzle has an answer");
/// assert_eq!((hens.value(&model), model.to_string()), (Some(23), "{hens=23, rabbits=12}".to_owned()));
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct Int {
    /// The value is `scale * base + offset`, where a negated base counts as 1 minus its atom.
    base: Literal,
    /// 0 just for a constant.
    scale: i64,
    offset: i128,
    min: i64,
    max: i64,
    /// Of a base that is an integer. The vocabulary keeps it findable from the atoms.
    domain: Option<(Arc<Domain>, Option<Vocabulary>)>,
}

impl Int {
    /// Declares an integer. Fails if the name is taken, or if the range is empty or too wide.
    pub fn new(vocabulary: &mut Vocabulary, name: &str, range: RangeInclusive<i64>) -> Result<Self, Error> {
        Self::with_ranges(vocabulary, name, [range])
    }

    /// Declares an integer that takes one of these values.
    pub fn with_values(
        vocabulary: &mut Vocabulary,
        name: &str,
        values: impl IntoIterator<Item = i64>,
    ) -> Result<Self, Error> {
        Self::with_ranges(vocabulary, name, values.into_iter().map(|value| value..=value))
    }

    /// Declares an integer that lies in one of these ranges. The empty name may be used any number of times.
    pub fn with_ranges(
        vocabulary: &mut Vocabulary,
        name: &str,
        ranges: impl IntoIterator<Item = RangeInclusive<i64>>,
    ) -> Result<Self, Error> {
        let ranges: Vec<(i64, i64)> = ranges.into_iter().map(RangeInclusive::into_inner).collect();
        let (min, max): (i64, i64) = ranges.first().copied().unwrap_or((1, 0));
        let domain: Domain = Domain::of(ranges.into_iter()).ok_or_else(|| Error::empty_domain(name, min, max))?;
        if domain.min() < -MAX_VALUE || domain.max() > MAX_VALUE {
            return Err(Error::overflow(format_args!("the domain of `{name}`")));
        }
        let domain: Arc<Domain> = Arc::new(domain);
        let atom: Atom = vocabulary.integer(name, Arc::clone(&domain))?;
        if domain.min() == domain.max() {
            return Self::constant(domain.min());
        }
        Ok(Self::over(atom.into(), domain, Some(vocabulary.clone())))
    }

    /// An integer with one value, which is in no scope.
    pub fn constant(value: i64) -> Result<Self, Error> {
        Self::try_from(IntSum::from(value))
    }

    /// The least value of the domain.
    #[inline]
    pub fn min(&self) -> i64 {
        self.min
    }

    /// The greatest value of the domain.
    #[inline]
    pub fn max(&self) -> i64 {
        self.max
    }

    /// The number of values in the domain.
    pub fn size(&self) -> u64 {
        self.domain.as_ref().map_or(1 + u64::from(self.scale > 0), |(domain, _)| domain.len())
    }

    /// The values of the domain, from the least up.
    pub fn values(&self) -> impl Iterator<Item = i64> {
        std::iter::successors(Some(self.min), |&value| {
            (value < self.max).then(|| self.scaled(self.round_up(self.base_from(i128::from(value) + 1))))
        })
    }

    /// Whether the value is in the domain.
    pub fn contains(&self, value: i64) -> bool {
        let [from, up_to]: [Literal; 2] = self.exactly(value);
        from != !up_to && from != Literal::FALSE && up_to != Literal::FALSE
    }

    /// The literal `self >= least`.
    #[inline]
    pub fn at_least(&self, least: impl Into<i128>) -> Literal {
        let least: i128 = least.into();
        if least <= self.min.into() || least > self.max.into() {
            return if least > self.max.into() { Literal::FALSE } else { Literal::TRUE };
        }
        let (least, atom): (i64, Atom) = (self.base_from(least), self.base.atom());
        match &self.domain {
            None => self.base,
            Some((domain, _)) if self.base.is_positive() => !atom.up_to(domain.round_down(least - 1)),
            Some((domain, _)) => atom.up_to(domain.round_down(1 - least)).into(),
        }
    }

    /// The literal `self <= most`.
    #[inline]
    pub fn at_most(&self, most: impl Into<i128>) -> Literal {
        !self.at_least(most.into().saturating_add(1))
    }

    /// The two literals that together say `self = value`.
    pub fn exactly(&self, value: i64) -> [Literal; 2] {
        [self.at_least(value), self.at_most(value)]
    }

    /// The bounds that a structure leaves. The range is empty if they contradict each other.
    pub fn range(&self, known: &PartialStructure) -> RangeInclusive<i64> {
        let least = |base: Literal| known.least(base).unwrap_or_else(|| self.floor(base));
        self.scaled(least(self.base))..=self.scaled(1 - least(!self.base))
    }

    /// The value, if the structure leaves just one. A model does for each integer in its scope.
    pub fn value(&self, known: &PartialStructure) -> Option<i64> {
        let (least, most): (i64, i64) = self.range(known).into_inner();
        (least == most).then_some(least)
    }

    /// The literal that this is a view of, with the factor and the offset.
    pub(crate) fn parts(&self) -> (Literal, i64, i128) {
        (self.base, self.scale, self.offset)
    }

    #[inline]
    pub(crate) fn base(&self) -> Literal {
        self.base
    }

    /// The value for a value of the base.
    #[inline]
    pub(crate) fn scaled(&self, base: i64) -> i64 {
        (i128::from(self.scale) * i128::from(base) + self.offset) as i64
    }

    pub(crate) fn domain(&self) -> Option<&Arc<Domain>> {
        self.domain.as_ref().map(|(domain, _)| domain)
    }

    pub(super) fn vocabulary(&self) -> Option<&Vocabulary> {
        self.domain.as_ref()?.1.as_ref()
    }

    /// The least value of the base from which this is at least `least`.
    #[inline]
    pub(crate) fn base_from(&self, least: i128) -> i64 {
        let distance: i128 = least - self.offset;
        (if self.scale <= 1 { distance } else { (distance - 1).div_euclid(self.scale.into()) + 1 }) as i64
    }

    /// Moves a value of the base out of a gap.
    fn round_up(&self, base: i64) -> i64 {
        match self.domain() {
            Some(domain) if self.base.is_positive() => domain.round_up(base),
            Some(domain) => 1 - domain.round_down(1 - base),
            None => base,
        }
    }

    fn floor(&self, base: Literal) -> i64 {
        self.domain().map_or(0, |domain| domain.floor(base.is_positive()))
    }

    fn over(base: Literal, domain: Arc<Domain>, vocabulary: Option<Vocabulary>) -> Self {
        let (min, max): (i64, i64) = (domain.floor(base.is_positive()), 1 - domain.floor(!base.is_positive()));
        Self { base, scale: 1, offset: 0, min, max, domain: Some((domain, vocabulary)) }
    }
}

/// 1 if the literal is true, and 0 if not. An atom that [is an integer](Atom::is_integer) gives that integer.
impl From<Literal> for Int {
    fn from(base: Literal) -> Self {
        if base.atom().is_integer() {
            return Self::over(base, Domain::behind(base.atom()), Vocabulary::of(base.atom()));
        }
        let (is_open, min): (bool, i64) = (!base.atom().is_constant(), (base == Literal::TRUE).into());
        Self { base, scale: is_open.into(), offset: min.into(), min, max: min + i64::from(is_open), domain: None }
    }
}

impl From<Atom> for Int {
    fn from(atom: Atom) -> Self {
        atom.is(true).into()
    }
}

/// Fails if the sum has several terms, or a value that no integer can have.
impl TryFrom<IntSum> for Int {
    type Error = Error;

    fn try_from(sum: IntSum) -> Result<Self, Error> {
        let (terms, offset): (Vec<(Number, Literal)>, Number) = sum.normal_form();
        let (scale, base): (Number, Literal) = match &terms[..] {
            [] => (Number::ZERO, Literal::FALSE),
            [term] => term.clone(),
            _ => return Err(Error::NotAView { sum: sum.to_string() }),
        };
        let plain: Self = base.into();
        let end =
            |base: i64| (&(&scale * &base.into()) + &offset).to_i64().filter(|end| end.abs_diff(0) <= MAX_VALUE as u64);
        let ((min, max), scale): ((i64, i64), i64) = end(plain.min)
            .zip(end(plain.max))
            .zip(scale.to_i64())
            .ok_or_else(|| Error::overflow(format_args!("`{sum}`")))?;
        Ok(Self { scale, offset: i128::from(min) - i128::from(scale) * i128::from(plain.min), min, max, ..plain })
    }
}

impl IntoAtoms for Int {
    fn append_to(self, atoms: &mut Vec<Atom>) {
        atoms.push(if self.base.is_positive() { self.base.atom() } else { self.base.atom().reversed() });
    }
}

impl PartialEq for Int {
    fn eq(&self, other: &Self) -> bool {
        (self.scale, self.offset) == (other.scale, other.offset) && (self.scale == 0 || self.base == other.base)
    }
}

impl Eq for Int {}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", IntSum::from(self))
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
