//! Resolves terms, their comparisons, and the declarations of integer-valued functions.

use std::mem;

use super::{
    Formula, Node, Role, Sort, Sum, Symbol, Term,
    resolve::{Resolved, Resolver},
};
use crate::theory::{
    deeper,
    syntax::{self, Aggregate, Comparison, Function, Name, Operator, Side, Signature},
};

/// Where an unknown function has a value, and between which bounds. Both are stated in its parameters.
pub struct Range {
    pub condition: Formula,
    pub bounds: [Term; 2],
}

impl<'a> Resolver<'a> {
    /// Fills in the range of a new symbol. It sees no variables but its own.
    pub(super) fn range(&mut self, function: &'a Function, symbol: Symbol) -> Resolved<()> {
        let names = function.variables.iter().map(|name| name.text.as_str());
        let own: Vec<_> = names.zip(self.logic.symbols[symbol].parameters.iter().copied()).collect();
        if let Some(twice) = (1..own.len()).find(|&at| own[..at].iter().any(|earlier| earlier.0 == own[at].0)) {
            let Name { text, span } = &function.variables[twice];
            return Err(self.error(*span, format!("`{text}` names two arguments")));
        }
        let outer = mem::replace(&mut self.variables, own);
        let bounds: [Term; 2] = [self.term(&function.range[0])?, self.term(&function.range[1])?];
        let mut condition: Formula = Formula::TRUE;
        if let Some(written) = &function.condition {
            condition = self.formula(written)?;
            if !self.logic.is_given(condition) {
                let error = self.error(written.span, "the facts must decide where a function has a value".to_owned());
                return Err(error.with_help("mention only inputs after `for`"));
            }
        }
        self.variables = outer;
        self.logic.symbols[symbol].sort = Sort::Function(Range { condition, bounds });
        Ok(())
    }

    /// A symbol whose [range](Self::range) is yet to be read.
    pub(super) fn new_function(&mut self, function: &Function, role: Role) -> Symbol {
        let symbol = self.new_symbol(&Signature { name: function.name.clone(), arity: function.variables.len() }, role);
        let range = Range { condition: Formula::FALSE, bounds: [0, 0].map(Term::number) };
        self.logic.symbols[symbol].sort = Sort::Function(range);
        symbol
    }

    pub(super) fn comparison(&mut self, left: &'a Side, comparison: Comparison, right: &'a Side) -> Resolved<Formula> {
        let (sums, left, right): (Vec<Sum>, Term, Term) = match (left, right) {
            (Side::Term(left), Side::Term(right)) => (Vec::new(), self.linear(left)?, self.linear(right)?),
            (Side::Aggregate(left), Side::Term(right)) => (vec![self.sum(left)?], Term::number(0), self.linear(right)?),
            (Side::Term(_), Side::Aggregate(_)) => return self.comparison(right, comparison.mirrored(), left),
            (Side::Aggregate(left), Side::Aggregate(right)) => {
                let (left, mut right) = (self.sum(left)?, self.sum(right)?);
                right.weight = Term::Operation(Operator::Minus, Box::new([Term::number(0), right.weight]));
                (vec![left, right], Term::number(0), Term::number(0))
            }
        };
        let formulas = &mut self.logic.formulas;
        Ok(if sums.iter().map(|sum| &sum.weight).chain([&left, &right]).any(Term::is_unknown) {
            formulas.add(Node::Linear(sums, comparison, Box::new([left, right])))
        } else if sums.is_empty() {
            formulas.compare(left, comparison, right)
        } else {
            formulas.add(Node::Total(sums, comparison, right))
        })
    }

    /// A term is a sum of one instance.
    pub(super) fn cost(&mut self, side: &'a Side) -> Resolved<Sum> {
        match side {
            Side::Aggregate(aggregate) => self.sum(aggregate),
            Side::Term(syntax::Term::Apply(name, _)) if self.names.function(&self.logic, name).is_none() => {
                Err(self.no_function(name))
            }
            Side::Term(term) => {
                self.linear(term).map(|weight| self.logic.formulas.sum(Vec::new(), Formula::TRUE, weight))
            }
        }
    }

    fn sum(&mut self, aggregate: &'a Aggregate) -> Resolved<Sum> {
        let outer = self.variables.len();
        let variables = aggregate.variables.iter().map(|name| self.bind_variable(name)).collect::<Resolved<_>>()?;
        let (condition, weight) = (self.formula(&aggregate.condition)?, self.linear(&aggregate.weight)?);
        self.variables.truncate(outer);
        if let Some(name) = self.first_unknown(&aggregate.weight).filter(|_| !self.logic.is_given(condition)) {
            let cause = format!("`{}` is unknown, so the facts must decide the condition of its sum", name.text);
            return Err(self.error(name.span, cause).with_help("let the function be 0 where it should not count"));
        }
        Ok(self.logic.formulas.sum(variables, condition, weight))
    }

    /// A term that the facts decide.
    pub(super) fn term(&mut self, term: &syntax::Term) -> Resolved<Term> {
        self.refuse_unknown(term, "it can only be compared, summed or minimized")?;
        self.linear(term)
    }

    /// A term in which unknown functions may be added, and multiplied by what the facts decide.
    fn linear(&mut self, term: &syntax::Term) -> Resolved<Term> {
        Ok(match term {
            syntax::Term::Constant(value) => Term::Constant(value.clone()),
            syntax::Term::Operation(operator, operands) => {
                let mut operand = |side: usize| deeper(|| self.linear(&operands[side]));
                let sides: [Term; 2] = [operand(0)?, operand(1)?];
                match operator {
                    Operator::Times if sides.iter().all(Term::is_unknown) => {
                        self.refuse_unknown(&operands[1], "it cannot be multiplied by another unknown")?;
                    }
                    Operator::Quotient | Operator::Remainder if sides.iter().any(Term::is_unknown) => {
                        self.refuse_unknown(term, "it cannot take part in a division")?;
                    }
                    _ => {}
                }
                Term::Operation(*operator, Box::new(sides))
            }
            syntax::Term::Apply(name, arguments) => match self.names.function(&self.logic, name) {
                None if arguments.is_empty() => Term::Constant(name.text.as_str().into()),
                None => return Err(self.no_function(name)),
                Some(symbol) => {
                    self.logic.applied(symbol, name, arguments.len())?;
                    let arguments = arguments.iter().map(|one| deeper(|| self.term(one))).collect::<Resolved<_>>()?;
                    let apply = if self.logic.symbols[symbol].is_function() { Term::Unknown } else { Term::Given };
                    apply(symbol, arguments)
                }
            },
            syntax::Term::Variable(Name { text, span }) => {
                let bound = self.variables.iter().rfind(|(name, _)| name == text).ok_or_else(|| {
                    let help = format!("put `!{text}:` (for all) or `?{text}:` (there exists) before the formula");
                    self.error(*span, format!("the variable `{text}` is not bound")).with_help(help)
                })?;
                Term::Variable(bound.1)
            }
        })
    }

    /// It does not look into arguments, which are checked when they are resolved.
    fn first_unknown<'t>(&mut self, term: &'t syntax::Term) -> Option<&'t Name> {
        match term {
            syntax::Term::Apply(name, _) => self
                .names
                .function(&self.logic, name)
                .filter(|&one| self.logic.symbols[one].is_function())
                .map(|_| name),
            syntax::Term::Operation(_, operands) => {
                operands.iter().find_map(|side| deeper(|| self.first_unknown(side)))
            }
            syntax::Term::Variable(_) | syntax::Term::Constant(_) => None,
        }
    }

    fn refuse_unknown(&mut self, term: &syntax::Term, limit: &str) -> Resolved<()> {
        self.first_unknown(term).map_or(Ok(()), |name| {
            Err(self.error(name.span, format!("`{}` is an unknown integer, so {limit}", name.text)))
        })
    }

    fn no_function(&mut self, name: &Name) -> crate::theory::TheoryError {
        let help = match self.names.get(name) {
            Some(_) => "a formula is no term: the connectives are `~`, `&`, `|`, `=>` and `<=>`",
            None => "declare one as in `input int cost/1.` or `output start(T) in 0..9 for task(T).`",
        };
        self.error(name.span, format!("`{}` is not a function", name.text)).with_help(help)
    }
}
