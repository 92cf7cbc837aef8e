//! Terms and their arithmetic.

use super::Variable;
use crate::{
    Value,
    theory::{syntax::Operator, with_stack},
};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    Variable(Variable),
    Constant(Value),
    Operation(Operator, Box<[Term; 2]>),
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

impl Term {
    /// `None` after a division by zero, or arithmetic on something else than integers.
    pub fn evaluate<'a>(&'a self, value_of: &impl Fn(Variable) -> &'a Value) -> Option<Operand<'a>> {
        let (operator, operands) = match self {
            Self::Variable(variable) => return Some(value_of(*variable).into()),
            Self::Constant(value) => return Some(value.into()),
            Self::Operation(operator, operands) => (operator, operands),
        };
        let operand = |side: usize| with_stack(|| operands[side].evaluate(value_of));
        let (Operand::Number(left), Operand::Number(right)) = (operand(0)?, operand(1)?) else { return None };
        let result = match operator {
            Operator::Plus => left.checked_add(right),
            Operator::Minus => left.checked_sub(right),
            Operator::Times => left.checked_mul(right),
            Operator::Quotient => left.checked_div(right),
            Operator::Remainder => left.checked_rem(right),
        };
        result.map(Operand::Number)
    }

    /// A bound on the size of every number that evaluation meets, if no variable is larger than `largest`.
    pub fn magnitude(&self, largest: f64) -> f64 {
        match self {
            Self::Variable(_) => largest.max(1.0),
            Self::Constant(value) => (value.as_int().unwrap_or(0) as f64).abs().max(1.0),
            Self::Operation(operator, operands) => {
                let [left, right] = operands.each_ref().map(|side| with_stack(|| side.magnitude(largest)));
                match operator {
                    Operator::Plus | Operator::Minus => left + right,
                    Operator::Times => left * right,
                    Operator::Quotient | Operator::Remainder => left.max(right),
                }
            }
        }
    }

    /// Every occurrence of a variable.
    pub fn variables(&self) -> Vec<Variable> {
        match self {
            Self::Variable(variable) => vec![*variable],
            Self::Constant(_) => Vec::new(),
            Self::Operation(_, operands) => operands.iter().flat_map(|side| with_stack(|| side.variables())).collect(),
        }
    }

    pub fn renamed(&self, new: &impl Fn(Variable) -> Variable) -> Self {
        match self {
            Self::Variable(variable) => Self::Variable(new(*variable)),
            Self::Constant(_) => self.clone(),
            Self::Operation(operator, operands) => {
                Self::Operation(*operator, Box::new(operands.each_ref().map(|side| with_stack(|| side.renamed(new)))))
            }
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
