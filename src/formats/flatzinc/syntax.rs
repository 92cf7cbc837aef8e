//! The items of a FlatZinc file, each with its place.

use crate::formats::{ReadError, Source, scanner::Scanner};

const COMMENT: u8 = b'%';
const MAX_NESTING: usize = 200;

/// Ascending ranges that are not empty and do not touch.
pub(super) type Set = Vec<(i64, i64)>;

pub(super) enum Expression<'a> {
    Bool(bool),
    Int(i64),
    Set(Set),
    Name(&'a str),
    /// `array[index]`
    Entry(&'a str, i64),
    List(Vec<Self>),
    Call(&'a str, Vec<Self>),
    /// A float or a string, which only an annotation may hold.
    Other,
}

pub(super) enum Type {
    Bool,
    Int(Option<Set>),
    Set,
}

pub(super) struct Declaration<'a> {
    pub at: usize,
    pub name: &'a str,
    pub kind: Type,
    /// Of an array.
    pub len: Option<usize>,
    pub annotations: Vec<Expression<'a>>,
    pub value: Option<Expression<'a>>,
}

pub(super) struct Constraint<'a> {
    pub at: usize,
    pub name: &'a str,
    pub arguments: Vec<Expression<'a>>,
    /// Whether an annotation asks to propagate single values, and not only bounds.
    pub wants_values: bool,
}

pub(super) struct Goal<'a> {
    pub at: usize,
    pub annotations: Vec<Expression<'a>>,
    /// With whether it is maximised.
    pub objective: Option<(Expression<'a>, bool)>,
}

pub(super) struct Items<'a> {
    pub declarations: Vec<Declaration<'a>>,
    pub constraints: Vec<Constraint<'a>>,
    pub goal: Goal<'a>,
}

struct Parser<'a>(Scanner<'a>);

pub(super) fn parse(source: &Source) -> Result<Items<'_>, ReadError> {
    let (mut parser, mut declarations, mut constraints) = (Parser(Scanner::new(source)), Vec::new(), Vec::new());
    loop {
        if parser.peek().is_none() {
            return Err(parser.0.malformed("the file has no `solve` item; it may be truncated"));
        }
        let at: usize = parser.0.at;
        if parser.keyword("constraint") {
            let name: &str = parser.name()?;
            parser.expect("(")?;
            let (arguments, annotations) = (parser.list(")", 0)?, parser.annotations()?);
            let is_domain = |own: &Expression<'_>| matches!(own, Expression::Name("domain" | "domain_propagation"));
            constraints.push(Constraint { at, name, arguments, wants_values: annotations.iter().any(is_domain) });
        } else if parser.keyword("predicate") {
            while !matches!(parser.peek(), None | Some(b';')) {
                parser.0.take_while(|byte| !matches!(byte, b';' | COMMENT));
            }
        } else if parser.keyword("solve") {
            let goal: Goal<'_> = parser.goal(at)?;
            return match parser.peek() {
                None => Ok(Items { declarations, constraints, goal }),
                Some(_) => Err(parser.0.expected("nothing after the `solve` item")),
            };
        } else {
            declarations.push(parser.declaration(at)?);
        }
        parser.expect(";")?;
    }
}

impl<'a> Parser<'a> {
    fn goal(&mut self, at: usize) -> Result<Goal<'a>, ReadError> {
        let annotations: Vec<Expression<'a>> = self.annotations()?;
        let objective = match ["satisfy", "minimize", "maximize"].into_iter().find(|word| self.keyword(word)) {
            None => return Err(self.0.expected("`satisfy`, `minimize` or `maximize`")),
            Some("satisfy") => None,
            Some(word) => Some((self.expression(0)?, word == "maximize")),
        };
        self.expect(";").map(|()| Goal { at, annotations, objective })
    }

    fn declaration(&mut self, at: usize) -> Result<Declaration<'a>, ReadError> {
        let len: Option<usize> = self.keyword("array").then(|| self.length()).transpose()?;
        let is_variable: bool = self.keyword("var");
        let kind: Type = self.kind(is_variable)?;
        self.expect(":")?;
        let (name, annotations) = (self.name()?, self.annotations()?);
        let has_value: bool = self.eat("=");
        if !has_value && (!is_variable || len.is_some()) {
            return Err(self.0.expected("`=`"));
        }
        let value: Option<Expression<'a>> = has_value.then(|| self.expression(0)).transpose()?;
        Ok(Declaration { at, name, kind, len, annotations, value })
    }

    fn length(&mut self) -> Result<usize, ReadError> {
        ["[", "1", ".."].into_iter().try_for_each(|token| self.expect(token))?;
        let len: i64 = self.integer()?;
        ["]", "of"].into_iter().try_for_each(|token| self.expect(token))?;
        Ok(len.max(0) as usize)
    }

    fn kind(&mut self, is_variable: bool) -> Result<Type, ReadError> {
        match ["bool", "int", "float", "set"].into_iter().find(|word| self.keyword(word)) {
            Some("bool") => Ok(Type::Bool),
            Some("int") => Ok(Type::Int(None)),
            Some("float") => Err(self.0.unsupported("floats")),
            Some(_) if is_variable => {
                Err(self.0.unsupported("set variables that `minizinc --solver modsys` has not decomposed"))
            }
            Some(_) => self.expect("of").and_then(|()| self.kind(true)).map(|_| Type::Set),
            None if matches!(self.peek(), Some(b'0'..=b'9' | b'-' | b'{')) => match self.expression(0)? {
                Expression::Set(domain) => Ok(Type::Int(Some(domain))),
                Expression::Other => Err(self.0.unsupported("floats")),
                _ => Err(self.0.expected("`..`")),
            },
            None => Err(self.0.expected("a FlatZinc type or item")),
        }
    }

    fn annotations(&mut self) -> Result<Vec<Expression<'a>>, ReadError> {
        std::iter::from_fn(|| self.eat("::").then(|| self.expression(0))).collect()
    }

    fn expression(&mut self, depth: usize) -> Result<Expression<'a>, ReadError> {
        if depth > MAX_NESTING {
            return Err(self.0.too_large(format!("annotations nest more than {MAX_NESTING} deep")));
        }
        match self.peek() {
            Some(b'0'..=b'9' | b'-' | b'+') => self.number_or_range(),
            Some(b'"') => self.string(),
            _ if self.0.eat("[") => self.list("]", depth + 1).map(Expression::List),
            _ if self.0.eat("{") => {
                let member =
                    |member: Expression<'_>| if let Expression::Int(value) = member { Some(value) } else { None };
                let members: Option<Vec<i64>> = self.list("}", depth + 1)?.into_iter().map(member).collect();
                Ok(members.map_or(Expression::Other, |members| Expression::Set(ranges(members))))
            }
            _ => match self.name()? {
                word @ ("true" | "false") => Ok(Expression::Bool(word == "true")),
                name if self.eat("(") => Ok(Expression::Call(name, self.list(")", depth + 1)?)),
                name if self.eat("[") => {
                    let index: i64 = self.integer()?;
                    self.expect("]").map(|()| Expression::Entry(name, index))
                }
                name => Ok(Expression::Name(name)),
            },
        }
    }

    fn list(&mut self, end: &str, depth: usize) -> Result<Vec<Expression<'a>>, ReadError> {
        let mut entries: Vec<Expression<'a>> = Vec::new();
        while !self.eat(end) {
            entries.push(self.expression(depth)?);
            if !self.eat(",") {
                return self.eat(end).then_some(entries).ok_or_else(|| self.0.expected(&format!("`,` or `{end}`")));
            }
        }
        Ok(entries)
    }

    fn number_or_range(&mut self) -> Result<Expression<'a>, ReadError> {
        let first: Option<i64> = self.number()?;
        if !self.eat("..") {
            return Ok(first.map_or(Expression::Other, Expression::Int));
        }
        let range = |(min, max): (i64, i64)| Expression::Set(Vec::from_iter((min <= max).then_some((min, max))));
        Ok(first.zip(self.number()?).map_or(Expression::Other, range))
    }

    fn integer(&mut self) -> Result<i64, ReadError> {
        self.number()?.ok_or_else(|| self.0.unsupported("floats"))
    }

    /// `None` for a float.
    fn number(&mut self) -> Result<Option<i64>, ReadError> {
        let (is_negative, start): (bool, usize) = (self.peek() == Some(b'-'), self.0.at);
        let value: i64 = self.0.signed("an integer", u64::MAX)?;
        match self.0.rest() {
            [mark @ (b'x' | b'o'), ..] if value == 0 => {
                let digits = String::from_utf8_lossy(&self.0.take_while(|byte| byte.is_ascii_alphanumeric())[1..]);
                let value = i64::from_str_radix(&digits, if *mark == b'x' { 16 } else { 8 });
                let value: i64 = value.map_err(|_| self.0.expected_at(start, "an integer of 64 bits"))?;
                Ok(Some(if is_negative { -value } else { value }))
            }
            [b'.', b'0'..=b'9', ..] | [b'e' | b'E', b'0'..=b'9' | b'-' | b'+', ..] => {
                self.0.eat(".");
                self.0.take_while(|byte| matches!(byte, b'0'..=b'9' | b'e' | b'E' | b'-' | b'+'));
                Ok(None)
            }
            _ => Ok(Some(value)),
        }
    }

    fn string(&mut self) -> Result<Expression<'a>, ReadError> {
        self.0.at += 1;
        loop {
            self.0.take_while(|byte| !matches!(byte, b'"' | b'\\' | b'\n'));
            if !["\\\"", "\\\\", "\\"].into_iter().any(|escape| self.0.eat(escape)) {
                return self.0.expect("\"").map(|()| Expression::Other);
            }
        }
    }

    fn name(&mut self) -> Result<&'a str, ReadError> {
        if !self.peek().is_some_and(|byte| is_word(byte) && !byte.is_ascii_digit()) {
            return Err(self.0.expected("a name"));
        }
        let start: usize = self.0.at;
        self.0.take_while(is_word);
        Ok(&self.0.source.text()[start..self.0.at])
    }

    fn keyword(&mut self, word: &str) -> bool {
        self.peek().is_some() && !self.0.rest().get(word.len()).copied().is_some_and(is_word) && self.0.eat(word)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.peek().is_some() && self.0.eat(token)
    }

    fn expect(&mut self, token: &str) -> Result<(), ReadError> {
        self.peek();
        self.0.expect(token)
    }

    fn peek(&mut self) -> Option<u8> {
        self.0.skip_filler(COMMENT)
    }
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn ranges(mut members: Vec<i64>) -> Set {
    members.sort_unstable();
    members.chunk_by(|a, b| b.abs_diff(*a) <= 1).map(|run| (run[0], run[run.len() - 1])).collect()
}
