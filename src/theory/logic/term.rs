//! Terms and their arithmetic.

use super::{Symbol, Variable};
use crate::{
    Value,
    theory::{deeper, syntax::Operator},
};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Variable(Variable),
    Constant(Value),
    Operation(Operator, Box<[Term; 2]>),
    /// The value of an input function.
    Given(Symbol, Vec<Term>),
    /// The value of an output or a quantified function.
    Unknown(Symbol, Vec<Term>),
}

/// The value of a term, which need not be in the domain. It sorts as [`Value`] does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operand<'a> {
    Number(i128),
    Word(&'a Value),
}

impl<'a> From<&'a Value> for Operand<'a> {
    fn from(value: &'a Value) -> Self {
        value.as_int().map_or(Self::Word(value), |number| Self::Number(number.into()))
    }
}

impl Operator {
    /// `None` after a division by zero.
    pub fn apply(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Self::Plus => left.checked_add(right),
            Self::Minus => left.checked_sub(right),
            Self::Times => left.checked_mul(right),
            Self::Quotient => left.checked_div(right),
            Self::Remainder => left.checked_rem(right),
        }
    }
}

impl Term {
    pub fn number(number: i64) -> Self {
        Self::Constant(Value::Int(number))
    }

    /// The terms right below it.
    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Variable(_) | Self::Constant(_) => &[],
            Self::Operation(_, operands) => &operands[..],
            Self::Given(_, arguments) | Self::Unknown(_, arguments) => arguments,
        }
    }

    pub fn is_application(&self) -> bool {
        matches!(self, Self::Given(..) | Self::Unknown(..))
    }

    /// A bound on the size of every number that evaluation meets, if no variable is larger than `largest`.
    pub fn magnitude(&self, largest: f64) -> f64 {
        let below = self.operands().iter().map(|operand| deeper(|| operand.magnitude(largest)));
        match self {
            Self::Variable(_) => largest.max(1.0),
            Self::Constant(value) => (value.as_int().unwrap_or(0) as f64).abs().max(1.0),
            Self::Operation(Operator::Plus | Operator::Minus, _) => below.sum(),
            Self::Operation(Operator::Times, _) => below.product(),
            Self::Operation(..) | Self::Unknown(..) => below.fold(1.0, f64::max),
            Self::Given(..) => below.fold(largest.max(1.0), f64::max),
        }
    }

    /// Every occurrence of a variable.
    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Self::Variable(variable) => vec![*variable],
            _ => self.operands().iter().flat_map(|operand| deeper(|| operand.variables())).collect(),
        }
    }

    /// Every occurrence of a function that the facts do not give.
    pub fn unknowns(&self) -> Vec<Symbol> {
        match self {
            Self::Unknown(symbol, _) => vec![*symbol],
            _ => self.operands().iter().flat_map(|operand| deeper(|| operand.unknowns())).collect(),
        }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown(..)) || self.operands().iter().any(|operand| deeper(|| operand.is_unknown()))
    }

    pub fn renamed(&self, new: &impl Fn(Variable) -> Variable) -> Self {
        let renamed = |operand: &Self| deeper(|| operand.renamed(new));
        match self {
            Self::Variable(variable) => Self::Variable(new(*variable)),
            Self::Constant(_) => self.clone(),
            Self::Operation(operator, operands) => {
                Self::Operation(*operator, Box::new(operands.each_ref().map(renamed)))
            }
            Self::Given(symbol, arguments) => Self::Given(*symbol, arguments.iter().map(renamed).collect()),
            Self::Unknown(symbol, arguments) => Self::Unknown(*symbol, arguments.iter().map(renamed).collect()),
        }
    }

    /// Solves `self = target` for a variable that occurs once in `self`, under additions and subtractions alone.
    pub fn solved_for(&self, variable: Variable, mut target: Self) -> Option<Self> {
        let mut term = self;
        while let Self::Operation(operator, operands) = term {
            let [left, right] = &**operands;
            let on_left = left.variables().contains(&variable);
            let (inverse, operands) = match (operator, on_left) {
                (Operator::Plus, true) => (Operator::Minus, [target, right.clone()]),
                (Operator::Plus, false) => (Operator::Minus, [target, left.clone()]),
                (Operator::Minus, true) => (Operator::Plus, [target, right.clone()]),
                (Operator::Minus, false) => (Operator::Minus, [left.clone(), target]),
                _ => return None,
            };
            target = Self::Operation(inverse, Box::new(operands));
            term = if on_left { left } else { right };
        }
        (*term == Self::Variable(variable)).then_some(target)
    }
}
