//! The tokens of theories and facts.

use std::ops::Range;

use crate::{
    Value,
    formats::{Source, is_word_character},
    theory::TheoryError,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Name,
    Variable,
    Integer,
    Text,
    /// Punctuation, or `#` with the letters after it.
    Sign,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

pub struct Lexer<'a> {
    source: &'a Source,
    position: usize,
    /// Whether `%*` opens a comment that lasts until `*%`, as it does for clingo.
    block_comments: bool,
}

impl Token<'_> {
    pub fn range(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// The error for finding this token in the place of something else.
    pub fn unexpected(&self, source: &Source, expected: &str) -> TheoryError {
        let found = match self.kind {
            Kind::End => "the end of the file".to_owned(),
            _ => format!("`{}`", self.text.chars().take(40).collect::<String>().escape_debug()).replace("\\\"", "\""),
        };
        TheoryError::at(source, self.range(), format!("expected {expected}, but found {found}"))
    }

    /// The error for a missing `.` after this token.
    pub fn lacks_full_stop(&self, source: &Source, what: &str) -> TheoryError {
        let end = self.range().end;
        TheoryError::at(source, end..end, "a full stop is missing").with_help(format!("every {what} ends with `.`"))
    }

    pub fn integer(&self, source: &Source, negative: bool) -> Result<i64, TheoryError> {
        let signed = self.text.parse::<i128>().ok().map(|number| if negative { -number } else { number });
        signed.and_then(|number| number.try_into().ok()).ok_or_else(|| {
            TheoryError::at(source, self.range(), "this integer does not fit in 64 bits")
                .with_help("put it in quotes to use it as a name")
        })
    }

    /// The text that a string token spells.
    pub fn unquoted(&self) -> Value {
        let mut text = String::new();
        let mut letters = self.text[1..self.text.len() - 1].chars();
        while let Some(letter) = letters.next() {
            match letter {
                '\\' => text.extend(letters.next().map(|escaped| if escaped == 'n' { '\n' } else { escaped })),
                _ => text.push(letter),
            }
        }
        Value::Text(text.into())
    }
}

impl<'a> Lexer<'a> {
    pub fn for_theory(source: &'a Source) -> Self {
        Self { source, position: 0, block_comments: false }
    }

    pub fn for_facts(source: &'a Source) -> Self {
        Self { source, position: 0, block_comments: true }
    }

    pub fn token(&mut self) -> Result<Token<'a>, TheoryError> {
        let after_last = self.position;
        self.skip_blanks()?;
        let start = self.position;
        let rest = &self.source.text()[start..];
        let (kind, length) = match rest.as_bytes() {
            [] => return Ok(Token { kind: Kind::End, text: "", start: after_last }),
            [b'0'..=b'9', ..] => (Kind::Integer, rest.bytes().take_while(u8::is_ascii_digit).count()),
            [b'<', b'=', b'>', ..] => (Kind::Sign, 3),
            [b'=', b'>', ..] | [b'<' | b'>' | b'!', b'=', ..] | [b'.', b'.', ..] | [b':', b'-', ..] => (Kind::Sign, 2),
            [b'"', ..] => (Kind::Text, self.string_length(rest)?),
            [b'#', ..] => (Kind::Sign, 1 + word_length(&rest[1..])),
            [sign, ..] if sign.is_ascii_punctuation() && *sign != b'_' => (Kind::Sign, 1),
            _ => self.word(rest)?,
        };
        self.position += length;
        Ok(Token { kind, text: &rest[..length], start })
    }

    fn word(&self, rest: &str) -> Result<(Kind, usize), TheoryError> {
        let word = &rest[..word_length(rest)];
        if let Some(stray) = rest.chars().next().filter(|_| word.is_empty()) {
            let range = self.position..self.position + stray.len_utf8();
            self.source.verbatim(range.clone())?;
            return Err(TheoryError::at(self.source, range, format!("the character {stray:?} has no meaning here")));
        }
        let is_name = word.trim_start_matches('_').starts_with(|first: char| !first.is_uppercase());
        Ok((if is_name { Kind::Name } else { Kind::Variable }, word.len()))
    }

    fn string_length(&self, rest: &str) -> Result<usize, TheoryError> {
        let mut length = 1;
        loop {
            let fault = |at: usize, cause: &str| {
                TheoryError::at(self.source, self.position + at..self.position + at + 1, cause)
            };
            match rest.as_bytes()[length..] {
                [b'"', ..] => return Ok(self.source.verbatim(self.position..self.position + length + 1)?.len()),
                [b'\\', b'\\' | b'"' | b'n', ..] => length += 2,
                [b'\\', ..] => {
                    return Err(fault(length, "unknown escape").with_help(r#"the escapes are `\\`, `\"` and `\n`"#));
                }
                [] | [b'\n', ..] => return Err(fault(0, "this string is not closed on its line")),
                _ => length += 1,
            }
        }
    }

    fn skip_blanks(&mut self) -> Result<(), TheoryError> {
        loop {
            let rest = &self.source.text()[self.position..];
            self.position += match rest.as_bytes() {
                [b'%', b'*', ..] if self.block_comments => self.block_comment_length(rest)?,
                [b'%', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'!'..=b'~', ..] => return Ok(()),
                _ => match rest.chars().next() {
                    Some(blank) if blank.is_whitespace() => blank.len_utf8(),
                    _ => return Ok(()),
                },
            };
        }
    }

    fn block_comment_length(&self, rest: &str) -> Result<usize, TheoryError> {
        let (mut length, mut open) = (2, 1_usize);
        while open > 0 {
            (length, open) = match rest.as_bytes()[length..] {
                [b'%', b'*', ..] => (length + 2, open + 1),
                [b'*', b'%', ..] => (length + 2, open - 1),
                [_, ..] => (length + 1, open),
                [] => {
                    let opening = self.position..self.position + 2;
                    return Err(TheoryError::at(self.source, opening, "this comment is not closed")
                        .with_help("`%*` opens a comment that ends with `*%`"));
                }
            };
        }
        Ok(length)
    }
}

fn word_length(text: &str) -> usize {
    let inside = |letter: char| is_word_character(letter) || letter == '\'';
    text.find(|letter| !inside(letter)).unwrap_or(text.len())
}
