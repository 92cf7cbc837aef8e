//! Parses formulas, with one function for each level of precedence.

use super::{
    Advice, Binder, Form, Formula,
    cursor::{Parsed, Parser},
    lexer::{Kind, Token},
};

impl Parser<'_> {
    pub(super) fn sentence(&mut self) -> Parsed<Formula> {
        let (first, second) = (self.peek(0), self.peek(1));
        let is_advice: bool =
            matches!(first.text, "try" | "decide") && (second.kind == Kind::Name || second.text == "~");
        let formula = if is_advice { self.advice() } else { self.formula() }?;
        self.full_stop("sentence")?;
        Ok(formula)
    }

    fn advice(&mut self) -> Parsed<Formula> {
        let first: Token<'_> = self.advance();
        let advice = self.separated(",", |parser| {
            let advice: Advice = if first.text == "try" { Advice::Try(!parser.eat("~")) } else { Advice::Decide };
            Ok((advice, parser.word(Kind::Name)?))
        })?;
        Ok(self.spanned(first, Form::Advice(advice)))
    }

    pub(super) fn block(&mut self) -> Parsed<Formula> {
        let first = self.peek(0);
        let sentences = self.braced(Self::sentence)?;
        Ok(self.spanned(first, Form::Block(sentences)))
    }

    pub(super) fn braced<T>(&mut self, part: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let first = self.peek(0);
        self.expect("{")?;
        let mut parts = Vec::new();
        while !self.eat("}") {
            if self.peek(0).kind == Kind::End {
                return Err(self.error(first, "this block is not closed").with_help("end it with `}`"));
            }
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    pub(super) fn formula(&mut self) -> Parsed<Formula> {
        let first = self.peek(0);
        let left = self.implication()?;
        if !self.eat("<=>") {
            return Ok(left);
        }
        let right = self.implication()?;
        Ok(self.spanned(first, Form::Equivalent(Box::new([left, right]))))
    }

    fn implication(&mut self) -> Parsed<Formula> {
        self.chain("=>", Form::Implies, Self::disjunction)
    }

    fn disjunction(&mut self) -> Parsed<Formula> {
        self.chain("|", Form::Or, Self::conjunction)
    }

    pub(super) fn conjunction(&mut self) -> Parsed<Formula> {
        self.chain("&", Form::And, |parser| parser.nested(Self::unary))
    }

    fn chain(
        &mut self,
        sign: &str,
        join: fn(Vec<Formula>) -> Form,
        part: fn(&mut Self) -> Parsed<Formula>,
    ) -> Parsed<Formula> {
        let first = self.peek(0);
        let mut parts = self.separated(sign, part)?;
        Ok(if parts.len() == 1 { parts.remove(0) } else { self.spanned(first, join(parts)) })
    }

    fn unary(&mut self) -> Parsed<Formula> {
        let first = self.peek(0);
        let form = match first.text {
            "{" => return self.block(),
            "define" if self.peek(1).text == "{" => self.definition()?,
            "~" => {
                self.advance();
                Form::Not(Box::new(self.nested(Self::unary)?))
            }
            "!" | "?" => {
                self.advance();
                let binders = self.separated(",", Self::binder)?;
                self.expect(":")?;
                let quantifier = if first.text == "!" { Form::ForAll } else { Form::Exists };
                quantifier(binders, Box::new(self.formula()?))
            }
            _ if self.at_comparison() => self.comparison()?,
            "(" => {
                self.advance();
                let inner = self.formula()?;
                self.expect(")")?;
                inner.form
            }
            "true" | "false" => Form::Constant(self.advance().text == "true"),
            _ if first.kind == Kind::Name => self.atom()?,
            _ => return Err(self.unexpected("a formula")),
        };
        Ok(self.spanned(first, form))
    }

    fn binder(&mut self) -> Parsed<Binder> {
        match self.peek(0).kind {
            Kind::Name => self.unknown(),
            _ => self.word(Kind::Variable).map(Binder::Variable),
        }
    }

    fn atom(&mut self) -> Parsed<Form> {
        let name = self.word(Kind::Name)?;
        if !self.eat("[") {
            return Ok(Form::Atom(name, self.arguments()?));
        }
        let swaps = self.separated(",", |parser| {
            let old = parser.word(Kind::Name)?;
            parser.expect("/")?;
            Ok((old, parser.word(Kind::Name)?))
        })?;
        self.expect("]")?;
        Ok(Form::Swapped(name, swaps))
    }

    fn spanned(&self, first: Token<'_>, form: Form) -> Formula {
        Formula { form, span: self.span_from(first) }
    }
}
