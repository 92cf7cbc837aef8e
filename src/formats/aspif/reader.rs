//! The reader of aspif.

use super::{Aspif, External, Kind, Record};
use crate::formats::{
    ReadError, Source,
    numbering::Numbering,
    scanner::{Scanner, is_space, quote},
};

/// Atoms are renumbered, so their size costs nothing.
const MAX_WORD: u64 = i32::MAX as u64;

struct Reader<'a> {
    scanner: Scanner<'a>,
    program: Aspif,
    line: u32,
}

pub(super) fn read(source: &Source) -> Result<Aspif, ReadError> {
    let program = Aspif { name: source.name().to_owned(), ..Aspif::default() };
    let mut reader = Reader { scanner: Scanner::new(source), program, line: 1 };
    reader.header()?;
    reader.step()?;

    let mut program = reader.program;
    let atoms = Numbering::of(program.literals.iter().map(|literal| literal.unsigned_abs()));
    program.numbers = atoms.numbers().to_vec();
    for literal in &mut program.literals {
        *literal = literal.signum() * atoms.position(literal.unsigned_abs()).map_or(0, |position| position as i32 + 1);
    }
    Ok(program)
}

impl Reader<'_> {
    /// Moves to the next statement, if there is one.
    fn advance(&mut self) -> bool {
        let skipped = self.scanner.take_while(is_space);
        self.count_lines(skipped);
        self.scanner.peek().is_some()
    }

    fn count_lines(&mut self, text: &[u8]) {
        self.line = self.line.saturating_add(text.iter().filter(|&&byte| byte == b'\n').count() as u32);
    }

    fn header(&mut self) -> Result<(), ReadError> {
        self.advance();
        let scanner = &mut self.scanner;
        if !scanner.eat("asp") {
            return Err(scanner.expected("the header `asp 1 0 0`"));
        }
        let mut part = || scanner.natural("a version number", MAX_WORD);
        let (major, minor, _) = (part()?, part()?, part()?);
        if (major, minor) != (1, 0) {
            return Err(scanner.unsupported(&format!("files of aspif version {major}.{minor}")));
        }
        loop {
            match scanner.word()? {
                "" => return Ok(()),
                "incremental" => {}
                tag => return Err(scanner.unsupported(&format!("files with the tag {}", quote(tag)))),
            }
        }
    }

    fn step(&mut self) -> Result<(), ReadError> {
        let mut ended = false;
        while self.advance() {
            match self.scanner.natural("a statement's type", MAX_WORD)? {
                10 => self.scanner.skip_line(),
                _ if ended => return Err(self.scanner.unsupported("programs of several steps")),
                0 => ended = true,
                code => self.statement(code)?,
            }
            self.scanner.expect_line_end()?;
        }
        if !ended {
            let warning = self.scanner.warning("the program has no closing `0`; the file may be truncated");
            self.program.warnings.push(warning);
        }
        Ok(())
    }

    fn statement(&mut self, code: u64) -> Result<(), ReadError> {
        let (line, first) = (self.line, self.program.literals.len());
        let kind = match code {
            1 => self.rule()?,
            2 => {
                let priority = self.scanner.integer("a priority", u64::MAX)?;
                self.list(|reader| reader.weighted(true))?;
                Kind::Minimize { priority }
            }
            3 => self.list(Self::atom).map(|_| Kind::Project)?,
            4 => {
                let bytes = self.string()?;
                self.list(Self::literal)?;
                Kind::Output { bytes }
            }
            5 => {
                self.atom()?;
                let values = [External::Free, External::True, External::False, External::Released];
                Kind::External(values[self.choice("an external value from 0 to 3", values.len())?])
            }
            6 => self.list(Self::literal).map(|_| Kind::Assume)?,
            7 => {
                self.heuristic()?;
                self.program.literals.truncate(first);
                return Ok(());
            }
            8 => {
                let mut node = || self.scanner.integer("a node", MAX_WORD).map(|node| node as i32);
                let (from, to) = (node()?, node()?);
                self.list(Self::literal)?;
                Kind::Edge { from, to }
            }
            9 => return Err(self.scanner.unsupported("theory atoms")),
            _ => return Err(self.scanner.malformed(format!("{code} is not a statement's type"))),
        };
        self.program.records.push(Record { line, literals: (self.program.literals.len() - first) as u32, kind });
        Ok(())
    }

    fn rule(&mut self) -> Result<Kind, ReadError> {
        let choice = self.choice("the head's type, 0 or 1", 2)? == 1;
        let head = self.list(Self::atom)?;
        if self.choice("the body's type, 0 or 1", 2)? == 0 {
            self.list(Self::literal)?;
            return Ok(Kind::Rule { choice, head });
        }
        let bound = self.scanner.integer("a bound", u64::MAX)?;
        self.list(|reader| reader.weighted(false))?;
        Ok(Kind::SumRule { choice, head, bound })
    }

    fn heuristic(&mut self) -> Result<(), ReadError> {
        self.choice("a heuristic modifier from 0 to 5", 6)?;
        self.atom()?;
        self.scanner.integer("a bias", u64::MAX)?;
        self.scanner.natural("a priority", u64::MAX)?;
        self.list(Self::literal).map(drop)
    }

    /// Stores the text of an output statement, and returns its length.
    fn string(&mut self) -> Result<u32, ReadError> {
        let length = self.scanner.natural("a length", MAX_WORD)? as usize;
        let start = self.scanner.at + 1;
        let all = self.scanner.source.text();
        let fits = |text: &&str| text.is_empty() || all.as_bytes().get(start + length).is_some_and(|&b| is_space(b));
        let Some(text) = all.get(start..start + length).filter(fits) else {
            return Err(self.scanner.malformed(format!("the output's text is not {length} bytes long in UTF-8")));
        };
        self.program.strings.push_str(self.scanner.source.verbatim(start..start + length)?);
        self.scanner.at = start + length;
        self.count_lines(text.as_bytes());
        Ok(length as u32)
    }

    /// A count, then that many items. Returns the count.
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<(), ReadError>) -> Result<u32, ReadError> {
        let count = self.scanner.natural("a count", MAX_WORD)? as u32;
        (0..count).try_for_each(|_| item(self)).map(|()| count)
    }

    /// A number below `options`.
    fn choice(&mut self, what: &str, options: usize) -> Result<usize, ReadError> {
        let start = self.scanner.at;
        let value = self.scanner.natural(what, MAX_WORD)? as usize;
        if value < options { Ok(value) } else { Err(self.scanner.expected_at(start, what)) }
    }

    fn atom(&mut self) -> Result<(), ReadError> {
        let atom = self.scanner.natural("an atom", MAX_WORD)?;
        self.store(atom as i32)
    }

    fn literal(&mut self) -> Result<(), ReadError> {
        let literal = self.scanner.integer("a literal", MAX_WORD)?;
        self.store(literal as i32)
    }

    fn store(&mut self, literal: i32) -> Result<(), ReadError> {
        if literal == 0 {
            return Err(self.scanner.malformed("atoms are numbered from 1, not from 0"));
        }
        self.program.literals.push(literal);
        Ok(())
    }

    fn weighted(&mut self, may_be_negative: bool) -> Result<(), ReadError> {
        self.literal()?;
        let weight = self.scanner.integer("a weight", u64::MAX)?;
        if weight < 0 && !may_be_negative {
            return Err(self.scanner.malformed(format!("a rule's body has the negative weight {weight}")));
        }
        self.program.weights.push(weight);
        Ok(())
    }
}
