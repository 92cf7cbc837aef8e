//! Parses terms, counts, sums and their comparisons.

use super::{
    Aggregate, Comparison, Form, Operator, Side, Term,
    cursor::{Parsed, Parser},
    lexer::Kind,
};
use crate::{Value, theory::deeper};

const COMPARISONS: [(&str, Comparison); 6] = [
    ("=", Comparison::Equal),
    ("!=", Comparison::Unequal),
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    (">", Comparison::Greater),
    (">=", Comparison::AtLeast),
];
const SUMS: [(&str, Operator); 2] = [("+", Operator::Plus), ("-", Operator::Minus)];
const PRODUCTS: [(&str, Operator); 3] =
    [("*", Operator::Times), ("/", Operator::Quotient), ("\\", Operator::Remainder)];

fn meaning<T: Copy>(signs: &[(&str, T)], text: &str) -> Option<T> {
    signs.iter().find(|(sign, _)| *sign == text).map(|&(_, meaning)| meaning)
}

impl Parser<'_> {
    /// Whether a comparison starts here. A name or a bracket starts one only if a term goes on after it.
    pub(super) fn at_comparison(&self) -> bool {
        let first = self.peek(0);
        let end: usize = self.past_brackets(usize::from(first.kind == Kind::Name && self.peek(1).text == "("));
        let next: &str = self.peek(end).text;
        match first.kind {
            Kind::Variable | Kind::Integer | Kind::Text => true,
            // Someone means an implication, and is told how to write one.
            _ if first.kind == Kind::Name && (next, self.peek(end + 1).text) == ("-", ">") => false,
            _ if first.kind == Kind::Name || first.text == "(" => {
                meaning(&COMPARISONS, next).is_some() || meaning(&SUMS, next).or(meaning(&PRODUCTS, next)).is_some()
            }
            _ => first.text == "-" || first.text.starts_with('#'),
        }
    }

    pub(super) fn comparison(&mut self) -> Parsed<Form> {
        let left = self.side()?;
        let Some(comparison) = meaning(&COMPARISONS, self.peek(0).text) else {
            let help = "a term is no formula: relations start with a small letter, and negation is `~`";
            return Err(self.unexpected("a comparison").with_help(help));
        };
        self.advance();
        Ok(Form::Comparison(Box::new((left, comparison, self.side()?))))
    }

    pub(super) fn side(&mut self) -> Parsed<Side> {
        if self.peek(0).text.starts_with('#') {
            self.aggregate().map(Side::Aggregate)
        } else {
            self.term().map(Side::Term)
        }
    }

    fn aggregate(&mut self) -> Parsed<Aggregate> {
        let weighted = self.eat("#sum");
        if !weighted && !self.eat("#") {
            return Err(self.unexpected("`#{` or `#sum{`"));
        }
        self.expect("{")?;
        let variables = self.separated(",", |parser| parser.word(Kind::Variable))?;
        self.expect(":")?;
        let condition = self.formula()?;
        let weight =
            if weighted { self.expect(":").and_then(|()| self.term())? } else { Term::Constant(Value::Int(1)) };
        self.expect("}")?;
        Ok(Aggregate { variables, condition, weight })
    }

    /// The arguments of an atom, which may have none.
    pub(super) fn arguments(&mut self) -> Parsed<Vec<Term>> {
        if !self.eat("(") {
            return Ok(Vec::new());
        }
        let terms = self.separated(",", Self::term)?;
        if self.eat(")") { Ok(terms) } else { Err(self.peek(0).unexpected(self.source, "`,` or `)`")) }
    }

    /// Each operator of a term counts as a level of nesting, whatever the brackets, which bounds its depth.
    pub(super) fn term(&mut self) -> Parsed<Term> {
        self.nested(Self::sum)
    }

    fn sum(&mut self) -> Parsed<Term> {
        self.operations(&SUMS, |parser| parser.operations(&PRODUCTS, Self::factor))
    }

    fn operations(&mut self, signs: &[(&str, Operator)], operand: fn(&mut Self) -> Parsed<Term>) -> Parsed<Term> {
        let mut left = operand(self)?;
        while let Some(operator) = meaning(signs, self.peek(0).text) {
            self.deepen()?;
            self.advance();
            left = Term::Operation(operator, Box::new([left, operand(self)?]));
        }
        Ok(left)
    }

    fn factor(&mut self) -> Parsed<Term> {
        let negative = self.eat("-");
        Ok(match self.peek(0).kind {
            Kind::Integer => Term::Constant(Value::Int(self.advance().integer(self.source, negative)?)),
            _ if negative => {
                self.deepen()?;
                let operand = deeper(|| self.factor())?;
                Term::Operation(Operator::Minus, Box::new([Term::Constant(Value::Int(0)), operand]))
            }
            Kind::Variable => Term::Variable(self.word(Kind::Variable)?),
            Kind::Name => Term::Apply(self.word(Kind::Name)?, self.arguments()?),
            Kind::Text => Term::Constant(self.advance().unquoted()),
            _ if self.eat("(") => {
                self.deepen()?;
                let inner = deeper(|| self.sum())?;
                self.expect(")")?;
                inner
            }
            _ => return Err(self.peek(0).unexpected(self.source, "a term")),
        })
    }
}
