//! The parser's place among the tokens, and its limit on nesting.

use super::{
    Name, Span,
    lexer::{Kind, Lexer, Token},
};
use crate::{
    formats::Source,
    theory::{Theory, TheoryError, deeper},
};

pub type Parsed<T> = Result<T, TheoryError>;

pub struct Parser<'a> {
    pub source: &'a Source,
    file: usize,
    tokens: Vec<Token<'a>>,
    /// For a `(`, how many tokens later it is closed; otherwise 0.
    extents: Vec<usize>,
    position: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Source, file: usize) -> Parsed<Self> {
        let mut lexer = Lexer::for_theory(source);
        let (mut tokens, mut extents, mut open) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            let token = lexer.token()?;
            if token.text == "(" {
                open.push(tokens.len());
            } else if token.text == ")"
                && let Some(opening) = open.pop()
            {
                extents[opening] = tokens.len() - opening;
            }
            tokens.push(token);
            extents.push(0);
            if token.kind == Kind::End {
                return Ok(Self { source, file, tokens, extents, position: 0, depth: 0 });
            }
        }
    }

    pub fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    /// The token after one that lies ahead, or after the brackets which that one opens.
    pub fn peek_past_brackets(&self, ahead: usize) -> Token<'a> {
        self.peek(self.past_brackets(ahead))
    }

    pub fn past_brackets(&self, ahead: usize) -> usize {
        ahead + self.extents.get(self.position + ahead).unwrap_or(&0) + 1
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.position += usize::from(token.kind != Kind::End);
        token
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek(0).text == text;
        self.position += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn full_stop(&mut self, what: &str) -> Parsed<()> {
        let (last, next) = (self.last(), self.peek(0));
        let starts_line = self.source.text()[last.range().end..next.start].contains('\n');
        if next.text != "." && (starts_line || next.kind != Kind::Sign || matches!(next.text, "}" | "?" | "~")) {
            return Err(last.lacks_full_stop(self.source, what));
        }
        self.expect(".")
    }

    /// A name or a variable.
    pub fn word(&mut self, kind: Kind) -> Parsed<Name> {
        if self.peek(0).kind != kind {
            return Err(self.unexpected(if kind == Kind::Name { "a name" } else { "a variable" }));
        }
        let token = self.advance();
        Ok(Name { text: token.text.to_owned(), span: self.span_from(token) })
    }

    /// One or more parts with a separator between them.
    pub fn separated<T>(&mut self, separator: &str, mut part: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut parts = vec![part(self)?];
        while self.eat(separator) {
            parts.push(part(self)?);
        }
        Ok(parts)
    }

    /// Parses one level deeper, and gives back the levels that `inner` took by [`deepen`](Self::deepen).
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        self.deepen()?;
        let parsed = deeper(|| inner(self));
        self.depth = depth;
        parsed
    }

    pub fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > Theory::NESTING_LIMIT {
            return Err(self
                .error(self.peek(0), format!("this is nested more than {} deep", Theory::NESTING_LIMIT))
                .too_large());
        }
        Ok(())
    }

    /// From the start of a token to the end of the last one that was taken.
    pub fn span_from(&self, first: Token<'_>) -> Span {
        Span { file: self.file, start: first.start, end: self.last().range().end }
    }

    pub fn error(&self, token: Token<'_>, cause: impl Into<String>) -> TheoryError {
        TheoryError::at(self.source, token.range(), cause)
    }

    pub fn unexpected(&self, expected: &str) -> TheoryError {
        let error = self.peek(0).unexpected(self.source, expected);
        match self.peek(0).text {
            "-" | ":-" | "<=" => error.with_help("the connectives are `~`, `&`, `|`, `=>` and `<=>`"),
            "<=>" => error.with_help("put brackets around one of the equivalences"),
            "," => error.with_help("a conjunction is written with `&`"),
            _ => error,
        }
    }

    fn last(&self) -> Token<'a> {
        self.tokens[self.position.saturating_sub(1)]
    }
}
