//! Parses the items of a file.

use super::{
    Binder, Function, Item, Name, Signature,
    cursor::{Parsed, Parser},
    lexer::Kind,
};
use crate::{formats::Source, theory::Theory};

/// The items of the file with this number.
pub fn parse(source: &Source, file: usize) -> Parsed<Vec<Item>> {
    let mut parser = Parser::new(source, file)?;
    let mut items = Vec::new();
    while parser.peek(0).kind != Kind::End {
        items.push(parser.item()?);
    }
    Ok(items)
}

impl Parser<'_> {
    /// A keyword counts as one only where no sentence could start that way, so none is reserved.
    fn item(&mut self) -> Parsed<Item> {
        let (first, second) = (self.peek(0), self.peek(1));
        let item = match (first.text, second.kind) {
            ("input", Kind::Name) if second.text == "int" && self.peek(2).kind == Kind::Name => {
                self.advance();
                self.advance();
                Item::InputFunctions(self.separated(",", Self::signature)?)
            }
            ("input", Kind::Name | Kind::Variable) => {
                self.advance();
                Item::Input(self.separated(",", Self::signature)?)
            }
            ("output", Kind::Name | Kind::Variable) => {
                self.advance();
                Item::Output(self.separated(",", Self::unknown)?)
            }
            ("cycles", Kind::Name) => {
                self.advance();
                let name: Name = self.word(Kind::Name)?;
                let from: Name = self.expect("of").and_then(|()| self.word(Kind::Variable))?;
                let to: Name = self.expect(",").and_then(|()| self.word(Kind::Variable))?;
                Item::Cycles(name, [from, to], self.expect(":").and_then(|()| self.formula())?)
            }
            ("theory", Kind::Name | Kind::Variable) => {
                self.advance();
                let item = Item::Theory(self.word(Kind::Name)?, self.block()?);
                self.eat(".");
                return Ok(item);
            }
            ("module", Kind::Name) => {
                self.advance();
                let name = self.word(Kind::Name)?;
                self.expect("(")?;
                let relations = self.separated(",", Self::signature)?;
                self.expect(")")?;
                Item::Module(name, relations)
            }
            ("import", Kind::Text) => {
                self.advance();
                let text = self.advance().unquoted().as_str().unwrap_or_default().to_owned();
                Item::Import(Name { text, span: self.span_from(second) })
            }
            ("minimize", kind) if second.text.starts_with('#') || matches!(kind, Kind::Name | Kind::Integer) => {
                self.advance();
                Item::Minimize(self.side()?, self.span_from(first))
            }
            _ => return self.sentence().map(Item::Sentence),
        };
        self.full_stop("declaration")?;
        Ok(item)
    }

    /// A relation or a function that an output or a quantifier declares.
    pub(super) fn unknown(&mut self) -> Parsed<Binder> {
        let after: &str = if self.peek(1).text == "(" { self.peek_past_brackets(1).text } else { self.peek(1).text };
        if after != "in" {
            return self.signature().map(Binder::Relation);
        }
        let (name, mut variables): (Name, Vec<Name>) = (self.word(Kind::Name)?, Vec::new());
        if self.eat("(") {
            variables = self.separated(",", |parser| parser.word(Kind::Variable))?;
            self.expect(")")?;
        }
        self.expect("in")?;
        let range = [self.term()?, self.expect("..").and_then(|()| self.term())?];
        let condition = self.eat("for").then(|| self.conjunction()).transpose()?;
        Ok(Binder::Function(Box::new(Function { name, variables, range, condition })))
    }

    fn signature(&mut self) -> Parsed<Signature> {
        let name = self.word(Kind::Name)?;
        if !self.eat("/") || self.peek(0).kind != Kind::Integer {
            let help =
                format!("a relation comes with its arity, as in `{}/1`; variables start with a capital", name.text);
            return Err(self.unexpected("`/` and an arity").with_help(help));
        }
        let token = self.advance();
        match token.text.parse() {
            Ok(arity) if arity <= Theory::ARITY_LIMIT => Ok(Signature { name, arity }),
            _ => Err(self
                .error(token, format!("a relation takes at most {} arguments", Theory::ARITY_LIMIT))
                .too_large()),
        }
    }
}
