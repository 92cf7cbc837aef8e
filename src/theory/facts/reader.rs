//! Reads facts as clingo writes them: with intervals, pools, strings and compound terms.

use std::{fmt::Write, mem};

use super::Facts;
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
    /// The current tuple, and for each interval in it the column and both ends.
    row: Vec<u32>,
    intervals: Vec<(usize, i64, i64)>,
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
        intervals: Vec::new(),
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
        if self.next.kind != Kind::Name {
            return Err(self.unexpected("a fact"));
        }
        let name = self.advance()?;
        if self.eat("(")? && !self.eat(")")? {
            loop {
                self.argument()?;
                match self.next.text {
                    "," => {}
                    ";" | ")" => self.store(name)?,
                    _ => return Err(self.unexpected("`,` or `)`")),
                }
                if self.advance()?.text == ")" {
                    break;
                }
            }
        } else {
            self.store(name)?;
        }
        match self.next.kind {
            Kind::Name | Kind::End => Err(self.last.lacks_full_stop(self.source, "fact")),
            _ if self.next.text == "." => self.advance().map(drop),
            _ => Err(self.unexpected("`.`")),
        }
    }

    fn argument(&mut self) -> Result<(), TheoryError> {
        let value = if self.next.text == "(" { self.compound(String::new())? } else { self.constant()? };
        match value {
            Value::Name(name) if self.next.text == "(" => {
                let compound = self.compound(name.to_string())?;
                self.push(compound);
            }
            Value::Int(low) if self.eat("..")? => {
                let high = self.integer()?;
                self.intervals.push((self.row.len(), low, high));
                self.row.push(0);
            }
            value => self.push(value),
        }
        Ok(())
    }

    fn push(&mut self, value: Value) {
        self.row.push(self.facts.values.insert(value));
    }

    fn constant(&mut self) -> Result<Value, TheoryError> {
        match self.next.kind {
            Kind::Name => Ok(self.advance()?.text.into()),
            Kind::Text => Ok(self.advance()?.unquoted()),
            _ if self.next.kind == Kind::Integer || self.next.text == "-" => Ok(Value::Int(self.integer()?)),
            _ => Err(self.unexpected("a constant")),
        }
    }

    fn integer(&mut self) -> Result<i64, TheoryError> {
        let negative = self.eat("-")?;
        if self.next.kind != Kind::Integer {
            return Err(self.unexpected("an integer"));
        }
        self.advance()?.integer(self.source, negative)
    }

    /// A term such as `f(a,(1,2))` is one value, named by its spelling without blanks.
    fn compound(&mut self, mut spelling: String) -> Result<Value, TheoryError> {
        // For each open bracket, whether it only groups so far: then `(1)` would be `1` in another spelling.
        let mut open = Vec::new();
        loop {
            let (after_name, after_opening) = (self.last.kind == Kind::Name, matches!(self.last.text, "(" | "," | ";"));
            match self.next.text {
                "(" if after_name || after_opening => open.push(after_opening),
                "," if !after_opening => open.last_mut().into_iter().for_each(|groups| *groups = false),
                ")" if self.last.text != "(" => {
                    if open.pop() == Some(true) {
                        return Err(TheoryError::at(self.source, self.next.range(), "these brackets hold one value")
                            .with_help("leave them out"));
                    }
                }
                _ if after_opening => {
                    let _ = write!(spelling, "{}", self.constant()?);
                    continue;
                }
                _ => return Err(self.unexpected("`,` or `)`")),
            }
            spelling += self.advance()?.text;
            if open.is_empty() {
                return Ok(spelling.into());
            }
        }
    }

    /// Adds the current tuple, once for each choice from its intervals.
    fn store(&mut self, name: Token<'_>) -> Result<(), TheoryError> {
        let width = |&(_, low, high): &(usize, i64, i64)| {
            usize::try_from((i128::from(high) - i128::from(low) + 1).max(0)).unwrap_or(usize::MAX)
        };
        let count = self.intervals.iter().map(width).fold(1, usize::saturating_mul);
        if !self.intervals.is_empty() {
            let left = self.interval_budget.checked_sub(count.saturating_mul(self.row.len()));
            self.interval_budget = left.ok_or_else(|| {
                let cause = format!("the intervals up to here stand for more than {} values", Facts::INTERVAL_LIMIT);
                TheoryError::at(self.source, name.start..self.next.range().end, cause).too_large()
            })?;
        }
        let index = self.facts.predicate(name.text, self.row.len(), self.predicate);
        self.predicate = Some(index);
        let predicate = &mut self.facts.predicates[index];
        predicate.origin.get_or_insert_with(|| {
            let (offset, line) = self.counted;
            self.counted = (name.start, line + self.source.text()[offset..name.start].matches('\n').count());
            (self.source.name().to_owned(), self.counted.1)
        });
        for mut choice in 0..count {
            for interval @ &(column, low, _) in self.intervals.iter().rev() {
                let value = Value::Int(low + (choice % width(interval)) as i64);
                self.row[column] = self.facts.values.insert(value);
                choice /= width(interval);
            }
            predicate.cells.extend(&self.row);
        }
        predicate.count += count;
        self.row.clear();
        self.intervals.clear();
        Ok(())
    }

    fn unexpected(&self, expected: &str) -> TheoryError {
        let error = self.next.unexpected(self.source, expected);
        match self.next.text {
            ":-" | "{" => error.with_help("rules are not facts: state them in the theory"),
            "+" | "-" | "*" | "/" => error.with_help("facts hold no arithmetic: write the result"),
            text if text.starts_with('#') => error.with_help("a file of facts holds no directives"),
            _ if self.next.kind == Kind::Variable => {
                error.with_help("a constant starts with a small letter, or is put in quotes")
            }
            _ => error,
        }
    }
}
