//! Parses the items of a file.

use super::{
    Item, Name, Signature,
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
            ("input" | "output", Kind::Name | Kind::Variable) => {
                self.advance();
                let signatures = self.separated(",", Self::signature)?;
                if first.text == "input" { Item::Input(signatures) } else { Item::Output(signatures) }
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
            ("minimize", _) if second.text.starts_with('#') => {
                self.advance();
                Item::Minimize(self.aggregate()?, self.span_from(first))
            }
            _ => return self.sentence().map(Item::Sentence),
        };
        self.full_stop("declaration")?;
        Ok(item)
    }

    pub(super) fn signature(&mut self) -> Parsed<Signature> {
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
