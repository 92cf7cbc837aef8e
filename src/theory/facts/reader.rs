//! Reads facts as clingo writes them: with intervals, pools, strings and compound terms.

use std::{borrow::Cow, mem};

use super::{Facts, term::Term};
use crate::{
    Value,
    formats::Source,
    theory::{
        TheoryError,
        syntax::lexer::{Kind, Lexer, Token},
    },
};

struct Reader<'a> {
    facts: &'a mut Facts,
    source: &'a Source,
    lexer: Lexer<'a>,
    last: Token<'a>,
    next: Token<'a>,
    /// The current tuple, and each of its columns that has several values or none.
    row: Vec<u32>,
    choices: Vec<(usize, Term)>,
    interval_budget: usize,
    predicate: Option<usize>,
    /// An offset and its line, so that lines are counted once.
    counted: (usize, usize),
}

pub(super) fn read(facts: &mut Facts, source: &Source) -> Result<(), TheoryError> {
    let mut lexer = Lexer::for_facts(source);
    let next = lexer.token()?;
    let mut reader = Reader {
        facts,
        source,
        lexer,
        last: next,
        next,
        row: Vec::new(),
        choices: Vec::new(),
        interval_budget: Facts::INTERVAL_LIMIT,
        predicate: None,
        counted: (0, 1),
    };
    while reader.next.kind != Kind::End {
        reader.fact()?;
    }
    Ok(())
}

impl<'a> Reader<'a> {
    fn advance(&mut self) -> Result<Token<'a>, TheoryError> {
        self.last = mem::replace(&mut self.next, self.lexer.token()?);
        Ok(self.last)
    }

    fn eat(&mut self, sign: &str) -> Result<bool, TheoryError> {
        Ok(self.next.text == sign && self.advance().map(|_| true)?)
    }

    fn fact(&mut self) -> Result<(), TheoryError> {
        let (start, is_negated): (usize, bool) = (self.next.start, self.eat("-")?);
        if self.next.kind != Kind::Name {
            return Err(self.unexpected("a fact"));
        }
        let name: &str = self.advance()?.text;
        // Classical negation makes another predicate.
        let name: Cow<'_, str> = if is_negated { format!("-{name}").into() } else { name.into() };
        if self.eat("(")? {
            loop {
                self.arguments(false, |reader, term| match term {
                    Term::One(value) => reader.row.push(reader.facts.values.insert(value)),
                    several => {
                        reader.choices.push((reader.row.len(), several));
                        reader.row.push(0);
                    }
                })?;
                self.store(&name, start)?;
                if self.advance()?.text == ")" {
                    break;
                }
            }
        } else {
            self.store(&name, start)?;
        }
        match self.next.kind {
            Kind::Name | Kind::End => Err(self.last.lacks_full_stop(self.source, "fact")),
            _ if self.next.text == "." => self.advance().map(drop),
            _ => Err(self.unexpected("`.`")),
        }
    }

    /// Reads terms up to the `;` or `)` that ends them. Returns whether a comma came last, as it may in a tuple.
    fn arguments(&mut self, is_tuple: bool, mut add: impl FnMut(&mut Self, Term)) -> Result<bool, TheoryError> {
        let is_end = |reader: &Self| matches!(reader.next.text, ";" | ")");
        if is_tuple && self.eat(",")? {
            return if is_end(self) { Ok(true) } else { Err(self.unexpected("`)`")) };
        }
        if is_end(self) {
            return Ok(false);
        }
        loop {
            let term: Term = self.term()?;
            add(self, term);
            if !self.eat(",")? {
                return if is_end(self) { Ok(false) } else { Err(self.unexpected("`,` or `)`")) };
            }
            if is_tuple && is_end(self) {
                return Ok(true);
            }
        }
    }

    fn term(&mut self) -> Result<Term, TheoryError> {
        let (start, low): (usize, Term) = (self.next.start, self.signed()?);
        if !self.eat("..")? {
            return Ok(low);
        }
        match (low, self.signed()?) {
            (Term::One(Value::Int(low)), Term::One(Value::Int(high))) => Ok(Term::Interval(low, high)),
            _ => Err(self.fault(start, "an interval needs an integer at each end")),
        }
    }

    fn signed(&mut self) -> Result<Term, TheoryError> {
        let (start, mut is_negative): (usize, bool) = (self.next.start, false);
        while self.eat("-")? {
            is_negative = !is_negative;
        }
        let term: Term = match self.next.kind {
            Kind::Integer => return Ok(Term::One(Value::Int(self.integer(is_negative)?))),
            Kind::Text => Term::One(self.advance()?.unquoted()),
            Kind::Name => {
                let name: &str = self.advance()?.text;
                if self.eat("(")? { self.compound(name, start)? } else { Term::One(name.into()) }
            }
            _ if self.next.text == "(" => self.advance().and_then(|_| self.compound("", start))?,
            _ => return Err(self.unexpected("a constant")),
        };
        if is_negative {
            term.negated().ok_or_else(|| self.fault(start, "this value has no negation"))
        } else {
            Ok(term)
        }
    }

    fn integer(&mut self, is_negative: bool) -> Result<i64, TheoryError> {
        let first: Token<'_> = self.advance()?;
        // The lexer reads `0x1F` as `0` and a name.
        let is_prefix: bool = first.text == "0" && self.next.start == first.range().end;
        let radix: u32 = match self.next.text.as_bytes() {
            [b'x', ..] if is_prefix => 16,
            [b'o', ..] if is_prefix => 8,
            [b'b', ..] if is_prefix => 2,
            _ => return first.integer(self.source, is_negative),
        };
        let digits: String = format!("{}{}", if is_negative { "-" } else { "" }, &self.advance()?.text[1..]);
        let cause: String = format!("this is not an integer of 64 bits in base {radix}");
        i64::from_str_radix(&digits, radix).map_err(|_| self.fault(first.start, cause))
    }

    /// What follows the `(` after a function's name, or after none in a tuple.
    fn compound(&mut self, name: &str, start: usize) -> Result<Term, TheoryError> {
        let mut values: Vec<Value> = Vec::new();
        loop {
            let mut arguments: Vec<Term> = Vec::new();
            let read = || self.arguments(name.is_empty(), |_, term| arguments.push(term));
            let ends_in_comma: bool = crate::stack::deeper(read)?;
            let count: usize = Term::combinations(&arguments);
            if count > 1 {
                self.spend(count.saturating_mul(arguments.len()), start)?;
            }
            let only_groups: bool = name.is_empty() && arguments.len() == 1 && !ends_in_comma;
            values.extend((0..count).map(|index| match only_groups {
                true => arguments[0].get(index),
                false => Term::apply(name, &arguments, index),
            }));
            if self.advance()?.text == ")" {
                return Ok(values.into());
            }
        }
    }

    /// Adds the current tuple, once for each choice from its intervals and pools.
    fn store(&mut self, name: &str, start: usize) -> Result<(), TheoryError> {
        let count: usize = Term::combinations(self.choices.iter().map(|(_, term)| term));
        if !self.choices.is_empty() {
            self.spend(count.saturating_mul(self.row.len()), start)?;
        }
        let index = self.facts.predicate(name, self.row.len(), self.predicate);
        self.predicate = Some(index);
        let predicate = &mut self.facts.predicates[index];
        predicate.origin.get_or_insert_with(|| {
            let (offset, line) = self.counted;
            self.counted = (start, line + self.source.text()[offset..start].matches('\n').count());
            (self.source.name().to_owned(), self.counted.1)
        });
        for mut choice in 0..count {
            for (column, term) in self.choices.iter().rev() {
                self.row[*column] = self.facts.values.insert(term.get(choice % term.len()));
                choice /= term.len();
            }
            predicate.cells.extend(&self.row);
        }
        predicate.count += count;
        self.row.clear();
        self.choices.clear();
        Ok(())
    }

    /// Counts values that the text from `start` stands for without spelling them.
    fn spend(&mut self, values: usize, start: usize) -> Result<(), TheoryError> {
        self.interval_budget = self.interval_budget.checked_sub(values).ok_or_else(|| {
            let cause = format!("the intervals up to here stand for more than {} values", Facts::INTERVAL_LIMIT);
            self.fault(start, cause).too_large()
        })?;
        Ok(())
    }

    /// An error in what was read from `start` on.
    fn fault(&self, start: usize, cause: impl Into<String>) -> TheoryError {
        TheoryError::at(self.source, start..self.last.range().end, cause.into())
    }

    fn unexpected(&self, expected: &str) -> TheoryError {
        let error = self.next.unexpected(self.source, expected);
        match self.next.text {
            ":-" | "{" => error.with_help("rules are not facts: state them in the theory"),
            "#inf" | "#sup" | "#infimum" | "#supremum" => error.with_help("there is no least or greatest value"),
            "+" | "-" | "*" | "/" | "\\" | "|" | "&" | "^" | "?" | "~" => {
                error.with_help("facts hold no arithmetic: write the result")
            }
            text if text.starts_with('#') => error.with_help("a file of facts holds no directives"),
            _ if self.next.kind == Kind::Variable => {
                error.with_help("a constant starts with a small letter, or is put in quotes")
            }
            _ => error,
        }
    }
}
