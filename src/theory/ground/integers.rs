//! Unknown integer-valued functions: an integer for each tuple, and a linear constraint for each comparison.

use super::{Extent, Grounder, Halt, table::Table};
use crate::{
    Atom, Int, IntSum, Literal, Number, Value,
    modules::Signal,
    theory::{
        TheoryError, deeper,
        logic::{Operand, Range, Role, Sum, Symbol, Term},
        syntax::{Comparison, Operator},
    },
};

/// Atoms that stand for gates in a sum, and what makes them do so.
#[derive(Default)]
pub struct Mirrors {
    pub atoms: Vec<Atom>,
    pub definitions: Vec<Signal>,
}

impl Grounder<'_> {
    pub(super) fn function(&mut self, symbol: Symbol, range: &Range) -> Result<Extent, Halt> {
        let declaration = &self.logic.symbols[symbol];
        let plan = self.plan(&declaration.parameters, &self.logic.formulas.conjuncts(range.condition));
        let (mut table, mut values): (Table, Vec<Int>) = (Table::new(declaration.arity()), Vec::new());
        self.join(&plan, &mut |grounder| {
            if grounder.all(&plan.rest)? == Signal::TRUE {
                values.push(grounder.integer(symbol, range)?);
                table.insert(grounder.values_of(&declaration.parameters));
            }
            Ok(true)
        })?;
        Ok(Extent::function(table, values))
    }

    /// For the tuple that the parameters have now.
    fn integer(&mut self, symbol: Symbol, range: &Range) -> Result<Int, Halt> {
        let (declaration, domain) = (&self.logic.symbols[symbol], self.domain);
        let arguments = declaration.parameters.iter().map(|&variable| domain.value(self.assignment[variable]));
        let name = || match arguments.clone().map(Value::to_string).collect::<Vec<String>>()[..] {
            [] => declaration.name.clone(),
            ref arguments => format!("{}({})", declaration.name, arguments.join(",")),
        };
        let refusal = |cause: String| self.logic.files.error(declaration.span, cause);
        let [Some(least), Some(most)] = range.bounds.each_ref().map(|bound| domain.number(bound, &self.assignment))
        else {
            let error: TheoryError = refusal(format!("a bound of `{}` has no integer value", name()));
            return Err(Halt::Failed(error.with_help("a fact may be missing, or `for` may admit too many tuples")));
        };
        if least > most {
            return Err(Halt::Failed(refusal(format!("the range {least}..{most} of `{}` is empty", name()))));
        }
        let own: String = if declaration.role == Role::Output { name() } else { String::new() };
        let [least, most]: [i64; 2] = [least, most].map(|bound| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        Int::new(&mut self.auxiliaries.vocabulary, &own, least..=most).map_err(|error| {
            let cause: String = format!("`{}` cannot be declared: {error}", name());
            Halt::Failed(refusal(cause).of_kind(TheoryError::from(error).kind()))
        })
    }

    pub(super) fn linear_comparison(
        &mut self,
        sums: &[Sum],
        comparison: Comparison,
        sides: &[Term; 2],
    ) -> Result<Signal, Halt> {
        let (left, right): (IntSum, IntSum) = match sides.each_ref().map(|side| self.linear(side)) {
            [Some(left), Some(right)] => (left, right),
            [left, right] => {
                // Integers come before words.
                let is_word = |side: &Term| {
                    !side.is_unknown() && matches!(self.domain.evaluate(side, &self.assignment), Some(Operand::Word(_)))
                };
                let is_defined: bool =
                    (left.is_some() || is_word(&sides[0])) && (right.is_some() || is_word(&sides[1]));
                return Ok(Signal::TRUE.is(is_defined && comparison.accepts(right.is_some().cmp(&left.is_some()))));
            }
        };
        let (mut difference, mut mirrors): (IntSum, Mirrors) = (left - right, Mirrors::default());
        for sum in sums {
            difference += self.linear_total(sum, &mut mirrors)?;
        }
        let mut at_least = |least: i64| self.at_least_of(&difference, least);
        let signal: Signal = match comparison {
            Comparison::AtLeast => at_least(0),
            Comparison::Greater => at_least(1),
            Comparison::Less => !at_least(0),
            Comparison::AtMost => !at_least(1),
            Comparison::Equal | Comparison::Unequal => {
                let sides: [Signal; 2] = [at_least(0), !at_least(1)];
                self.circuit.and(sides).is(comparison == Comparison::Equal)
            }
        };
        let body: Signal = self.circuit.and(mirrors.definitions.into_iter().chain([signal]));
        Ok(self.circuit.exists(mirrors.atoms, body))
    }

    /// A weight that is not an integer counts as 0.
    pub(super) fn linear_total(&mut self, sum: &Sum, mirrors: &mut Mirrors) -> Result<IntSum, Halt> {
        let mut total = IntSum::default();
        if sum.weight.is_unknown() {
            let plan = self.cached_plan(sum.range, &sum.variables, sum.condition);
            self.join(&plan, &mut |grounder| {
                if grounder.all(&plan.rest)? == Signal::TRUE {
                    total += grounder.linear(&sum.weight).unwrap_or_default();
                }
                Ok(true)
            })?;
            return Ok(total);
        }
        for (weight, signal) in self.addends(sum)? {
            let literal: Literal = if signal == Signal::TRUE { Literal::TRUE } else { self.mirror(signal, mirrors)? };
            total += IntSum::from(literal).scaled(&weight.into());
        }
        Ok(total)
    }

    /// A literal that is equivalent to the signal.
    fn mirror(&mut self, signal: Signal, mirrors: &mut Mirrors) -> Result<Literal, Halt> {
        if let Some(literal) = self.circuit.as_literal(signal) {
            return Ok(literal);
        }
        let atom: Atom = self.auxiliaries.fresh()?;
        let name: Signal = self.circuit.unshared_atom(atom);
        mirrors.atoms.push(atom);
        mirrors.definitions.extend([self.circuit.or([!name, signal]), self.circuit.or([name, !signal])]);
        Ok(atom.into())
    }

    /// `None` unless its value is an integer.
    fn linear(&self, term: &Term) -> Option<IntSum> {
        let number = |term: &Term| self.domain.number(term, &self.assignment).map(Number::from);
        match term {
            Term::Unknown(symbol, arguments) => {
                let extent = &self.extents[*symbol];
                Some((&extent.values[self.domain.position(&extent.table, arguments, &self.assignment)?]).into())
            }
            Term::Operation(operator, operands) if term.is_unknown() => {
                let side = |side: usize| deeper(|| self.linear(&operands[side]));
                match (operator, usize::from(operands[1].is_unknown())) {
                    (Operator::Plus, _) => Some(side(0)? + side(1)?),
                    (Operator::Minus, _) => Some(side(0)? - side(1)?),
                    (_, unknown) => Some(side(unknown)?.scaled(&number(&operands[1 - unknown])?)),
                }
            }
            _ => number(term).map(IntSum::from),
        }
    }

    /// A bound on one integer is an atom.
    fn at_least_of(&mut self, sum: &IntSum, least: i64) -> Signal {
        match Int::try_from(sum.clone()).map(|view| view.at_least(least)) {
            Ok(literal) if literal.atom().is_constant() => Signal::TRUE.is(literal == Literal::TRUE),
            Ok(literal) => self.circuit.literal(literal),
            Err(_) if sum.min() >= least || sum.max() < least => Signal::TRUE.is(sum.min() >= least),
            Err(_) => self.circuit.holds(sum.ge(least)),
        }
    }
}
