//! Integers of any size, which stay in a machine word while they fit one.

use std::{
    cmp::Ordering,
    fmt,
    iter::Sum,
    ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign},
};

use num_bigint::{BigInt, Sign};

/// An exact integer: a weight, a bound, a cost or a count. It never overflows.
///
/// It converts from every primitive integer, grows by `+`, `-` and `*`, and compares with `i64`.
///
/// ```
/// use modsys::Number;
/// let beyond = Number::from(u128::MAX) + Number::from(1);
/// assert_eq!(beyond.to_string(), "340282366920938463463374607431768211456");
/// assert_eq!(&beyond - &beyond, 0);
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Number(Size);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Size {
    Word(i64),
    /// Never fits a word, so that equal numbers are stored alike.
    Big(Box<BigInt>),
}

impl Number {
    pub(crate) fn power_of_two(exponent: usize) -> Self {
        if exponent < 63 { (1i64 << exponent).into() } else { Self::from_big(BigInt::from(1) << exponent) }
    }

    /// The length of its magnitude.
    pub(crate) fn bits(&self) -> usize {
        self.to_big().bits() as usize
    }

    /// The quotient and the remainder by a power of two. The remainder is not negative.
    pub(crate) fn split_at(&self, bit: usize) -> (Self, Self) {
        let leading: BigInt = self.to_big() >> bit;
        (Self::from_big(leading.clone()), Self::from_big(self.to_big() - (leading << bit)))
    }

    /// The divisor must be positive.
    pub(crate) fn div_ceil(&self, divisor: &Self) -> Self {
        self.combine(divisor, |one, other| Some(num_integer::div_ceil(one, other)), num_integer::div_ceil)
    }

    /// Multiplies neighbours, so that few of the factors are long.
    pub(crate) fn product(mut factors: Vec<Self>) -> Self {
        while factors.len() > 4 {
            factors = factors.chunks(2).map(|pair| pair.iter().fold(Self::ONE, |all, factor| &all * factor)).collect();
        }
        factors.iter().fold(Self::ONE, |all, factor| &all * factor)
    }

    pub(crate) const ZERO: Self = Self(Size::Word(0));
    pub(crate) const ONE: Self = Self(Size::Word(1));

    /// The number as a machine word, if it fits one.
    pub fn to_i64(&self) -> Option<i64> {
        if let Size::Word(word) = self.0 { Some(word) } else { None }
    }

    /// The number in 128 bits, if it fits them.
    pub fn to_i128(&self) -> Option<i128> {
        self.to_i64().map(i128::from).or_else(|| self.to_big().try_into().ok())
    }

    pub(crate) fn from_big(big: BigInt) -> Self {
        Self(i64::try_from(&big).map_or_else(|_| Size::Big(Box::new(big)), Size::Word))
    }

    fn to_big(&self) -> BigInt {
        match &self.0 {
            Size::Word(word) => (*word).into(),
            Size::Big(big) => (**big).clone(),
        }
    }

    #[inline]
    fn combine(&self, other: &Self, words: fn(i64, i64) -> Option<i64>, bigs: fn(BigInt, BigInt) -> BigInt) -> Self {
        match self.to_i64().zip(other.to_i64()).and_then(|(left, right)| words(left, right)) {
            Some(word) => word.into(),
            None => Self::from_big(bigs(self.to_big(), other.to_big())),
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_primitives {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Number {
            #[inline]
            fn from(value: $primitive) -> Self {
                i64::try_from(value).map_or_else(|_| Self::from_big(value.into()), |word| Self(Size::Word(word)))
            }
        }
    )*};
}

from_primitives!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl From<&Self> for Number {
    fn from(number: &Self) -> Self {
        number.clone()
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $checked:ident),*) => {$(
        impl $name for &Number {
            type Output = Number;

            #[inline]
            fn $method(self, other: Self) -> Number {
                self.combine(other, i64::$checked, <BigInt as $name>::$method)
            }
        }

        impl $name for Number {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                (&self).$method(&other)
            }
        }
    )*};
}

operators!(Add add checked_add, Sub sub checked_sub, Mul mul checked_mul);

impl AddAssign<&Self> for Number {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        *self = &*self + other;
    }
}

impl SubAssign<&Self> for Number {
    #[inline]
    fn sub_assign(&mut self, other: &Self) {
        *self = &*self - other;
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        &Number::ZERO - self
    }
}

impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl<'a> Sum<&'a Self> for Number {
    fn sum<I: Iterator<Item = &'a Self>>(numbers: I) -> Self {
        numbers.fold(Self::ZERO, |sum, number| &sum + number)
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let beside_words = |big: &BigInt| if big.sign() == Sign::Minus { Ordering::Less } else { Ordering::Greater };
        match (&self.0, &other.0) {
            (Size::Word(left), Size::Word(right)) => left.cmp(right),
            (Size::Big(left), Size::Big(right)) => left.cmp(right),
            (Size::Big(left), Size::Word(_)) => beside_words(left),
            (Size::Word(_), Size::Big(right)) => beside_words(right).reverse(),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq<i64> for Number {
    fn eq(&self, other: &i64) -> bool {
        self.to_i64() == Some(*other)
    }
}

impl PartialOrd<i64> for Number {
    #[inline]
    fn partial_cmp(&self, other: &i64) -> Option<Ordering> {
        Some(self.cmp(&Self::from(*other)))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Size::Word(word) => word.fmt(f),
            Size::Big(big) => big.fmt(f),
        }
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
