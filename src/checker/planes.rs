//! Cutting planes, in exact arithmetic.

use super::{Fault, Variables, context::Context, inequality::Inequality, require};
use crate::{proof::step::Operation, structure::Number};

/// Adds the one row that the operations leave.
pub(super) fn derive(operations: &[Operation], context: &mut Context, variables: &Variables) -> Result<(), Fault> {
    let mut stack: Vec<Inequality> = Vec::new();
    for operation in operations {
        let mut operand = || stack.pop().ok_or("an operation lacks its inequality");
        let result: Inequality = match operation {
            Operation::Row(number) => context.row(*number)?.into(),
            Operation::Clause(clause) => {
                context.check(clause, variables)?;
                Inequality::of(clause.iter().map(|&name| (Number::ONE, name)), Number::ONE)
            }
            Operation::Add => {
                let (other, mut sum): (Inequality, Inequality) = (operand()?, operand()?);
                sum.degree += &other.degree;
                other.terms.into_values().for_each(|(weight, name)| sum.add_term(weight, name));
                sum
            }
            operation => {
                let mut inequality: Inequality = operand()?;
                change(&mut inequality, operation, context, variables).map(|()| inequality)?
            }
        };
        stack.push(result);
    }
    let result: Inequality =
        stack.pop().filter(|_| stack.is_empty()).ok_or("the operations must leave one inequality")?;
    context.add_row(result, variables)
}

fn change(
    own: &mut Inequality,
    operation: &Operation,
    context: &mut Context,
    variables: &Variables,
) -> Result<(), Fault> {
    match operation {
        Operation::Multiply(factor) if *factor >= 0 => own.map(|number| number * factor),
        Operation::Divide(divisor) if *divisor > 0 => own.map(|number| number.div_ceil(divisor)),
        Operation::Saturate => {
            let most: Number = own.degree.clone().max(Number::ZERO);
            own.map(|number| number.min(&most).clone());
        }
        Operation::Axiom(weight, name) if *weight >= 0 => {
            variables.check_exists(*name)?;
            own.add_term(weight.clone(), *name);
        }
        Operation::Fact(weight, name) if *weight >= 0 => {
            context.check(&[*name], variables)?;
            own.degree += weight;
            own.add_term(weight.clone(), *name);
        }
        _ => require(false, "a factor is negative, or a divisor is not positive")?,
    }
    Ok(())
}
