//! A cursor over a source's bytes, with the numbers, words and errors that all readers share.

use super::{ReadError, ReadErrorKind, Source, Warning};

/// The largest variable number, and the largest count of variables in a header: 2^27.
pub(super) const MAX_VARIABLE: u32 = 1 << 27;
const LONGEST_QUOTE: usize = 40;

pub(super) struct Scanner<'a> {
    pub source: &'a Source,
    bytes: &'a [u8],
    pub at: usize,
}

pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\x0b' | b'\x0c')
}

pub(super) fn is_space(byte: u8) -> bool {
    byte == b'\n' || is_blank(byte)
}

/// Users' text in a message: short, on one line, and with invisible characters spelled out.
pub(super) fn quote(text: &str) -> String {
    let mut quoted = String::from("`");
    for character in text.chars().take(LONGEST_QUOTE) {
        match character {
            '"' | '\'' | '\\' => quoted.push(character),
            _ => quoted.extend(character.escape_debug()),
        }
    }
    quoted + if text.chars().nth(LONGEST_QUOTE).is_some() { "...`" } else { "`" }
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, bytes: source.text().as_bytes(), at: 0 }
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    #[inline]
    pub fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let start = self.at;
        while self.peek().is_some_and(&wanted) {
            self.at += 1;
        }
        &self.bytes[start..self.at]
    }

    /// Skips to the next byte of this line that is not blank, and returns it.
    #[inline]
    pub fn skip_blanks(&mut self) -> Option<u8> {
        self.take_while(is_blank);
        self.peek()
    }

    /// Skips white space and the comments that run from `marker` to the end of a line, and returns the next byte.
    #[inline]
    pub fn skip_filler(&mut self, marker: u8) -> Option<u8> {
        loop {
            self.take_while(is_space);
            match self.peek() {
                Some(byte) if byte == marker => self.skip_line(),
                next => return next,
            }
        }
    }

    /// Stops at the line's end, not after it.
    pub fn skip_line(&mut self) {
        self.at += memchr::memchr(b'\n', self.rest()).unwrap_or(self.rest().len());
    }

    pub fn at_line_end(&mut self) -> bool {
        matches!(self.skip_blanks(), None | Some(b'\n'))
    }

    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text.as_bytes());
        self.at += if found { text.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<(), ReadError> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expect_line_end(&mut self) -> Result<(), ReadError> {
        if self.at_line_end() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// The next run of bytes without white space on this line; empty at the line's end.
    pub fn word(&mut self) -> Result<&'a str, ReadError> {
        self.skip_blanks();
        let start = self.at;
        self.take_while(|byte| !is_space(byte));
        self.source.verbatim(start..self.at)
    }

    /// The digits at the cursor, as a number of at most `limit`. `what` names it in errors, with its article.
    #[inline]
    pub fn digits(&mut self, what: &str, limit: u64) -> Result<u64, ReadError> {
        let (start, mut at, mut value) = (self.at, self.at, 0u64);
        while let Some(digit @ b'0'..=b'9') = self.bytes.get(at) {
            value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            at += 1;
        }
        self.at = at;
        // Up to 19 digits cannot wrap.
        if (1..20).contains(&(at - start)) && value <= limit { Ok(value) } else { self.odd_digits(start, what, limit) }
    }

    #[cold]
    fn odd_digits(&self, start: usize, what: &str, limit: u64) -> Result<u64, ReadError> {
        let text = &self.source.text()[start..self.at];
        match text.parse() {
            Ok(value) if value <= limit => Ok(value),
            _ if text.is_empty() => Err(self.expected(what)),
            _ => Err(self.too_large(format!("{} is too large for {what}: the limit is {limit}", quote(text)))),
        }
    }

    /// Digits with an optional sign, at the cursor.
    #[inline]
    pub fn signed(&mut self, what: &str, limit: u64) -> Result<i64, ReadError> {
        let sign = self.peek();
        self.at += usize::from(sign == Some(b'-')) + usize::from(sign == Some(b'+'));
        let magnitude = self.digits(what, limit.min(i64::MAX as u64))? as i64;
        Ok(if sign == Some(b'-') { -magnitude } else { magnitude })
    }

    /// The next word of this line, which must be a number from 0 to `limit`.
    #[inline]
    pub fn natural(&mut self, what: &str, limit: u64) -> Result<u64, ReadError> {
        self.skip_blanks();
        let start = self.at;
        let value = self.digits(what, limit)?;
        self.end_word(start, what).map(|()| value)
    }

    /// The next word of this line, which must be a number from `-limit` to `limit`.
    #[inline]
    pub fn integer(&mut self, what: &str, limit: u64) -> Result<i64, ReadError> {
        self.skip_blanks();
        let start = self.at;
        let value = self.signed(what, limit)?;
        self.end_word(start, what).map(|()| value)
    }

    /// Fails unless the word that began at `start` ends at the cursor.
    #[inline]
    pub fn end_word(&mut self, start: usize, what: &str) -> Result<(), ReadError> {
        if self.peek().is_none_or(is_space) { Ok(()) } else { Err(self.expected_at(start, what)) }
    }

    pub fn expected(&self, what: &str) -> ReadError {
        self.expected_at(self.at, what)
    }

    #[cold]
    pub fn expected_at(&self, start: usize, what: &str) -> ReadError {
        let mut word = Self { at: start, ..*self };
        let found = match word.word() {
            Err(undecodable) => return undecodable,
            Ok("") if word.peek().is_none() => "the end of the input".to_owned(),
            Ok("") => "the end of the line".to_owned(),
            Ok(text) => quote(text),
        };
        self.source.error_at(start, format!("expected {what}, found {found}"))
    }

    pub fn malformed(&self, cause: impl Into<String>) -> ReadError {
        self.source.error_at(self.at, cause)
    }

    /// Refuses a feature by name. `features` is in the plural.
    pub fn unsupported(&self, features: &str) -> ReadError {
        self.error(ReadErrorKind::Unsupported, format!("{features} are not supported"))
    }

    pub fn too_large(&self, cause: String) -> ReadError {
        self.error(ReadErrorKind::TooLarge, cause)
    }

    pub fn warning(&self, message: &str) -> Warning {
        self.source.warning_at(self.at, message)
    }

    /// The warning for a header, at offset `header`, whose count of `things` is not the one that was found.
    pub fn miscount(&self, header: usize, things: &str, declared: u64, found: u64) -> Warning {
        let hint = if found < declared { "; it may be truncated" } else { "" };
        self.source
            .warning_at(header, format!("the header declares {declared} {things}, but the file has {found}{hint}"))
    }

    fn error(&self, kind: ReadErrorKind, cause: String) -> ReadError {
        ReadError::new(kind, self.source.name(), Some(self.source.line_at(self.at)), cause)
    }
}
