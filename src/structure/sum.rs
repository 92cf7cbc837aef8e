//! Linear sums of integers and literals, in plain arithmetic.

use std::{
    fmt,
    iter::Sum,
    ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign},
};

use super::{Atom, InequalityOver, Int, Literal, Number, Vocabulary};

/// A constant plus multiples of [`Int`]s and of literals, which count as 0 or 1. The arithmetic is exact.
///
/// ```
/// use modsys::{Int, IntSum, Vocabulary};
/// let mut voc = Vocabulary::new();
/// let (x, late) = (Int::new(&mut voc, "x", 0..=9)?, voc.proposition("late")?);
/// assert_eq!((2 * &x + IntSum::from(late) * 5 - 1).to_string(), "2 x + 5 late - 1");
/// assert_eq!(Int::try_from(3 - &x)?.min(), -6);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct IntSum {
    terms: Vec<(Number, Literal)>,
    constant: Number,
    /// Keeps the domains findable.
    vocabulary: Option<Vocabulary>,
}

impl IntSum {
    pub(super) fn of(terms: Vec<(Number, Literal)>) -> Self {
        Self { terms, ..Self::default() }
    }

    /// The terms and the constant. Each weight is positive, and no atom occurs twice. An atom that
    /// [is an integer](Atom::is_integer) counts as that integer, and a negated atom as 1 minus the atom.
    pub fn normal_form(&self) -> (Vec<(Number, Literal)>, Number) {
        let InequalityOver { mut terms, degree } =
            InequalityOver::at_least(self.terms.iter().cloned(), -&self.constant);
        terms.retain(|(weight, _)| *weight > 0);
        (terms, -degree)
    }

    pub(crate) fn scaled(mut self, factor: &Number) -> Self {
        let numbers = self.terms.iter_mut().map(|term| &mut term.0).chain([&mut self.constant]);
        numbers.for_each(|number| *number = &*number * factor);
        self
    }

    /// The least value that the domains allow.
    pub fn min(&self) -> Number {
        let (terms, constant): (Vec<(Number, Literal)>, Number) = self.normal_form();
        terms.into_iter().fold(constant, |sum, (weight, literal)| sum + weight * Int::from(literal).min().into())
    }

    /// The greatest value that the domains allow.
    pub fn max(&self) -> Number {
        -(-self).min()
    }
}

impl From<&Int> for IntSum {
    fn from(int: &Int) -> Self {
        let (base, scale, offset): (Literal, i64, i128) = int.parts();
        let terms: Vec<(Number, Literal)> = Vec::from_iter((scale > 0).then(|| (scale.into(), base)));
        Self { terms, constant: offset.into(), vocabulary: int.vocabulary().cloned() }
    }
}

impl From<&Self> for IntSum {
    fn from(sum: &Self) -> Self {
        sum.clone()
    }
}

macro_rules! from {
    ($($kind:ty => |$value:ident| $sum:expr,)*) => {$(
        impl From<$kind> for IntSum {
            fn from($value: $kind) -> Self {
                $sum
            }
        }
    )*};
}

from! {
    Int => |int| (&int).into(),
    Literal => |literal| Int::from(literal).into(),
    Atom => |atom| Int::from(atom).into(),
    Number => |constant| Self { constant, ..Self::default() },
    i64 => |constant| Number::from(constant).into(),
}

impl<T: Into<Self>> AddAssign<T> for IntSum {
    fn add_assign(&mut self, other: T) {
        let Self { mut terms, constant, vocabulary } = other.into();
        self.terms.append(&mut terms);
        self.constant += &constant;
        self.vocabulary = self.vocabulary.take().or(vocabulary);
    }
}

impl<T: Into<Self>> SubAssign<T> for IntSum {
    fn sub_assign(&mut self, other: T) {
        *self += other.into() * -1;
    }
}

impl<T: Into<Self>> Sum<T> for IntSum {
    fn sum<I: Iterator<Item = T>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}

macro_rules! arithmetic {
    ($($kind:ty),*) => {$(
        impl<T: Into<IntSum>> Add<T> for $kind {
            type Output = IntSum;

            fn add(self, other: T) -> IntSum {
                let mut sum: IntSum = self.into();
                sum += other;
                sum
            }
        }

        impl<T: Into<IntSum>> Sub<T> for $kind {
            type Output = IntSum;

            fn sub(self, other: T) -> IntSum {
                let mut sum: IntSum = self.into();
                sum -= other;
                sum
            }
        }

        impl Mul<i64> for $kind {
            type Output = IntSum;

            fn mul(self, factor: i64) -> IntSum {
                IntSum::from(self).scaled(&factor.into())
            }
        }

        impl Neg for $kind {
            type Output = IntSum;

            fn neg(self) -> IntSum {
                self.mul(-1)
            }
        }

        impl Add<$kind> for i64 {
            type Output = IntSum;

            fn add(self, other: $kind) -> IntSum {
                other + self
            }
        }

        impl Sub<$kind> for i64 {
            type Output = IntSum;

            fn sub(self, other: $kind) -> IntSum {
                IntSum::from(self) - other
            }
        }

        impl Mul<$kind> for i64 {
            type Output = IntSum;

            fn mul(self, other: $kind) -> IntSum {
                other * self
            }
        }
    )*};
}

arithmetic!(Int, &Int, IntSum, &IntSum);

impl fmt::Display for IntSum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (terms, mut constant): (Vec<(Number, Literal)>, Number) = self.normal_form();
        let mut parts: Vec<(Number, String)> = Vec::new();
        for (weight, literal) in terms {
            constant += &if literal.is_positive() { Number::ZERO } else { weight.clone() };
            let name: String = literal.atom().to_string();
            let name: String = if literal.atom().bound().is_some() { format!("({name})") } else { name };
            parts.push((if literal.is_positive() { weight } else { -weight }, name));
        }
        parts.extend((constant != 0 || parts.is_empty()).then(|| (constant, String::new())));
        parts.into_iter().enumerate().try_for_each(|(index, (weight, name))| {
            let sign: &str = [["", "-"], [" + ", " - "]][usize::from(index > 0)][usize::from(weight < 0)];
            match (if weight < 0 { -weight } else { weight }, name.is_empty()) {
                (size, true) => write!(f, "{sign}{size}"),
                (size, false) if size == 1 => write!(f, "{sign}{name}"),
                (size, false) => write!(f, "{sign}{size} {name}"),
            }
        })
    }
}

impl fmt::Debug for IntSum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}
