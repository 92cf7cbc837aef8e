//! The domain, whose elements are numbered in the order of their values.

use rustc_hash::FxHashMap;

use super::table::{Element, Table};
use crate::{
    Value,
    theory::{
        deeper,
        logic::{Operand, Symbol, Term},
    },
};

pub struct Domain {
    values: Vec<Value>,
    /// The input functions: their arguments, and the value for each.
    pub functions: FxHashMap<Symbol, (Table, Vec<i64>)>,
}

impl Domain {
    pub fn new(mut values: Vec<Value>) -> Self {
        values.sort_unstable();
        values.dedup();
        Self { values, functions: FxHashMap::default() }
    }

    pub fn size(&self) -> usize {
        self.values.len()
    }

    pub fn value(&self, element: Element) -> &Value {
        &self.values[element as usize]
    }

    pub fn find(&self, wanted: Operand<'_>) -> Option<Element> {
        // Most integers in facts count up without gaps.
        if let (Operand::Number(number), Some(&Value::Int(first))) = (wanted, self.values.first())
            && let Ok(guess) = usize::try_from(number - i128::from(first))
            && self.values.get(guess).is_some_and(|value| Operand::from(value) == wanted)
        {
            return Some(guess as Element);
        }
        self.values.binary_search_by(|value| Operand::from(value).cmp(&wanted)).ok().map(|position| position as Element)
    }

    /// The value of a term, given an element for each variable. `None` after a division by zero, arithmetic on something
    /// else than integers, or outside the arguments of a function.
    pub fn evaluate<'a>(&'a self, term: &'a Term, assignment: &[Element]) -> Option<Operand<'a>> {
        match term {
            Term::Variable(variable) => Some(self.value(assignment[*variable]).into()),
            Term::Constant(value) => Some(value.into()),
            Term::Operation(operator, operands) => {
                let operand = |side: usize| deeper(|| self.number(&operands[side], assignment));
                operator.apply(operand(0)?, operand(1)?).map(Operand::Number)
            }
            Term::Given(symbol, arguments) => {
                let (table, values) = &self.functions[symbol];
                Some(Operand::Number(values[self.position(table, arguments, assignment)?].into()))
            }
            Term::Unknown(..) => unreachable!("an unknown is only in a linear comparison or a cost"),
        }
    }

    pub fn number(&self, term: &Term, assignment: &[Element]) -> Option<i128> {
        if let Operand::Number(number) = self.evaluate(term, assignment)? { Some(number) } else { None }
    }

    /// Of the row that the terms name.
    pub fn position(&self, table: &Table, terms: &[Term], assignment: &[Element]) -> Option<usize> {
        let row = terms.iter().map(|term| deeper(|| self.element(term, assignment)));
        table.find(&row.collect::<Option<Vec<Element>>>()?)
    }

    /// The element that a term names, if it names one.
    #[inline]
    pub fn element(&self, term: &Term, assignment: &[Element]) -> Option<Element> {
        match term {
            Term::Variable(variable) => Some(assignment[*variable]),
            _ => self.find(self.evaluate(term, assignment)?),
        }
    }

    /// The largest absolute value of an integer in it.
    pub fn magnitude(&self) -> f64 {
        self.values.iter().filter_map(Value::as_int).map(i64::unsigned_abs).max().unwrap_or(0) as f64
    }
}
