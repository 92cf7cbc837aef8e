//! Domain elements, and tuples of them.

use std::{fmt, sync::Arc};

use petgraph::graph::{EdgeIndex, IndexType, NodeIndex};

/// An element of the domain. Implement `From<YourType> for Value` to use a type of your own in tuples.
///
/// Integers sort before names, and names before texts.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Value {
    /// An integer.
    Int(i64),
    /// A name, which prints as it is. Rust strings convert to this.
    Name(Arc<str>),
    /// A text, which prints in quotes.
    Text(Arc<str>),
}

impl Value {
    /// The integer, if this is one.
    pub fn as_int(&self) -> Option<i64> {
        match self {
            Self::Int(number) => Some(*number),
            _ => None,
        }
    }

    /// The characters of a name or a text.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Int(_) => None,
            Self::Name(text) | Self::Text(text) => Some(text),
        }
    }
}

macro_rules! from_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Value {
            fn from(number: $integer) -> Self {
                // Beyond 64 bits the digits become a name, which is still distinct from every other number.
                i64::try_from(number).map_or_else(|_| Self::Name(number.to_string().into()), Self::Int)
            }
        }
    )*};
}
from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! from_names {
    ($($name:ty)*) => {$(
        impl From<$name> for Value {
            fn from(name: $name) -> Self {
                Self::Name(name.to_string().into())
            }
        }
    )*};
}
from_names!(String char bool);

impl From<&str> for Value {
    fn from(name: &str) -> Self {
        Self::Name(name.into())
    }
}

impl<T: Clone + Into<Value>> From<&T> for Value {
    fn from(value: &T) -> Self {
        value.clone().into()
    }
}

impl<Ix: IndexType> From<NodeIndex<Ix>> for Value {
    fn from(node: NodeIndex<Ix>) -> Self {
        node.index().into()
    }
}

impl<Ix: IndexType> From<EdgeIndex<Ix>> for Value {
    fn from(edge: EdgeIndex<Ix>) -> Self {
        edge.index().into()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => write!(f, "{number}"),
            Self::Name(name) => f.write_str(name),
            Self::Text(text) => {
                write!(f, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
            }
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The arguments of an atom: `()`, one value, a Rust tuple, an array, a slice or a vector.
pub trait IntoTuple {
    /// Appends the values, in order.
    fn append_to(self, values: &mut Vec<Value>);
}

impl<T: Into<Value>> IntoTuple for T {
    fn append_to(self, values: &mut Vec<Value>) {
        values.push(self.into());
    }
}

impl IntoTuple for () {
    fn append_to(self, _: &mut Vec<Value>) {}
}

macro_rules! rust_tuples {
    ($(($($part:ident $index:tt),*))*) => {$(
        impl<$($part: Into<Value>),*> IntoTuple for ($($part,)*) {
            fn append_to(self, values: &mut Vec<Value>) {
                values.extend([$(self.$index.into()),*]);
            }
        }

        impl<$($part: Clone + Into<Value>),*> IntoTuple for &($($part,)*) {
            fn append_to(self, values: &mut Vec<Value>) {
                self.clone().append_to(values);
            }
        }
    )*};
}
rust_tuples!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4));

impl<T: Into<Value>, const N: usize> IntoTuple for [T; N] {
    fn append_to(self, values: &mut Vec<Value>) {
        values.extend(self.map(Into::into));
    }
}

impl<T: Into<Value>> IntoTuple for Vec<T> {
    fn append_to(self, values: &mut Vec<Value>) {
        values.extend(self.into_iter().map(Into::into));
    }
}

impl<T: Clone + Into<Value>> IntoTuple for &[T] {
    fn append_to(self, values: &mut Vec<Value>) {
        values.extend(self.iter().map(Value::from));
    }
}
