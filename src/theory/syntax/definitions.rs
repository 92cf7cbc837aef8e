//! Parses inductive definitions.

use super::{
    Form, Formula, Rule,
    cursor::{Parsed, Parser},
    lexer::Kind,
};

impl Parser<'_> {
    pub(super) fn definition(&mut self) -> Parsed<Form> {
        self.expect("define")?;
        self.braced(Self::rule).map(Form::Definition)
    }

    fn rule(&mut self) -> Parsed<Rule> {
        let first = self.peek(0);
        let mut variables = Vec::new();
        if self.eat("!") {
            variables = self.separated(",", |parser| parser.word(Kind::Variable))?;
            self.expect(":")?;
        }
        let (head, terms) = (self.word(Kind::Name)?, self.arguments()?);
        // `<-` is two tokens, since `X<-1` is a comparison.
        let body = match (self.peek(0).text, self.peek(1).text) {
            ("<", "-") => {
                self.advance();
                self.advance();
                self.formula()?
            }
            (".", _) => Formula { form: Form::Constant(true), span: self.span_from(first) },
            _ => {
                let error = self.peek(0).unexpected(self.source, "`<-` or `.`");
                return Err(error.with_help("a rule reads `!X, Y: reach(Y) <- reach(X) & arc(X,Y).`"));
            }
        };
        self.full_stop("rule")?;
        Ok(Rule { variables, head, terms, body })
    }
}
