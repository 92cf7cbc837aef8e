//! The domain, whose elements are numbered in the order of their values.

use crate::{
    Value,
    theory::logic::{Operand, Term},
};

/// A position in the domain.
pub type Element = u32;

pub struct Domain(Vec<Value>);

impl Domain {
    pub fn new(mut values: Vec<Value>) -> Self {
        values.sort_unstable();
        values.dedup();
        Self(values)
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn value(&self, element: Element) -> &Value {
        &self.0[element as usize]
    }

    pub fn find(&self, wanted: Operand<'_>) -> Option<Element> {
        self.0.binary_search_by(|value| Operand::from(value).cmp(&wanted)).ok().map(|position| position as Element)
    }

    /// The value of a term, given an element for each variable.
    pub fn evaluate<'a>(&'a self, term: &'a Term, assignment: &[Element]) -> Option<Operand<'a>> {
        term.evaluate(&|variable| self.value(assignment[variable]))
    }

    /// The element that a term names, if it names one.
    pub fn element(&self, term: &Term, assignment: &[Element]) -> Option<Element> {
        match term {
            Term::Variable(variable) => Some(assignment[*variable]),
            _ => self.find(self.evaluate(term, assignment)?),
        }
    }

    /// The largest absolute value of an integer in it.
    pub fn magnitude(&self) -> f64 {
        self.0.iter().filter_map(Value::as_int).map(i64::unsigned_abs).max().unwrap_or(0) as f64
    }
}
