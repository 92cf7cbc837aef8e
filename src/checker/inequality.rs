//! An inequality in normal form, with each variable once and without the constant.

use rustc_hash::FxHashMap;

use super::Row;
use crate::{
    proof::step::{Name, TRUE},
    structure::Number,
};

#[derive(Default)]
pub(super) struct Inequality {
    /// By variable: a weight that is not negative, and its literal.
    pub terms: FxHashMap<Name, (Number, Name)>,
    pub degree: Number,
}

impl Inequality {
    pub fn of(terms: impl Iterator<Item = (Number, Name)>, degree: Number) -> Self {
        let mut inequality = Self { terms: FxHashMap::default(), degree };
        inequality.terms.reserve(terms.size_hint().0);
        terms.for_each(|(weight, name)| inequality.add_term(weight, name));
        inequality
    }

    pub fn add_term(&mut self, weight: Number, name: Name) {
        if name.abs() == TRUE {
            return self.degree -= if name == TRUE { &weight } else { &Number::ZERO };
        }
        let (own, lit): &mut (Number, Name) = self.terms.entry(name.abs()).or_insert((Number::ZERO, name));
        if *lit == name {
            *own += &weight;
        } else if *own >= weight {
            (*own, self.degree) = (&*own - &weight, &self.degree - &weight);
        } else {
            (self.degree, *own, *lit) = (&self.degree - own, &weight - own, name);
        }
    }

    pub fn map(&mut self, change: impl Fn(&Number) -> Number) {
        self.terms.values_mut().for_each(|term| term.0 = change(&term.0));
        self.degree = change(&self.degree);
    }

    pub fn into_row(self) -> Row {
        Row { terms: self.terms.into_values().filter(|term| term.0 > 0).collect(), degree: self.degree }
    }
}

impl From<&Row> for Inequality {
    fn from(row: &Row) -> Self {
        Self::of(row.terms.iter().cloned(), row.degree.clone())
    }
}
