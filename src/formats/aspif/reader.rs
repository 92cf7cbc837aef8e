//! The reader of aspif.

use rustc_hash::FxHashMap;

use super::{Aspif, External, Kind, Record};
use crate::formats::{
    ReadError, Source,
    numbering::Numbering,
    scanner::{Scanner, is_space, quote},
};

/// Atoms are renumbered, so their size costs nothing.
pub(super) const MAX_WORD: u64 = i32::MAX as u64;

pub(super) struct Reader<'a> {
    pub scanner: Scanner<'a>,
    pub program: Aspif,
    pub line: u32,
    /// The major version. From 2 on, a text may be declared once and then shown under conditions.
    version: u64,
    terms: FxHashMap<u64, &'a str>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        let program = Aspif { name: source.name().to_owned(), ..Aspif::default() };
        Self { scanner: Scanner::new(source), program, line: 1, version: 1, terms: FxHashMap::default() }
    }

    pub(super) fn aspif(&mut self) -> Result<(), ReadError> {
        self.header().and_then(|()| self.step())
    }

    /// Closes the gaps between the atoms.
    pub(super) fn finish(self) -> Aspif {
        let mut program: Aspif = self.program;
        let atoms = Numbering::of(program.literals.iter().map(|literal| literal.unsigned_abs()));
        program.numbers = atoms.numbers().to_vec();
        for literal in &mut program.literals {
            *literal =
                literal.signum() * atoms.position(literal.unsigned_abs()).map_or(0, |position| position as i32 + 1);
        }
        program
    }

    /// Moves to the next statement, if there is one.
    pub(super) fn advance(&mut self) -> bool {
        let skipped = self.scanner.take_while(is_space);
        self.count_lines(skipped);
        self.scanner.peek().is_some()
    }

    fn count_lines(&mut self, text: &[u8]) {
        self.line = self.line.saturating_add(text.iter().filter(|&&byte| byte == b'\n').count() as u32);
    }

    fn header(&mut self) -> Result<(), ReadError> {
        let scanner = &mut self.scanner;
        if !scanner.eat("asp") {
            return Err(scanner.expected("the header `asp 1 0 0`"));
        }
        let mut part = || scanner.natural("a version number", MAX_WORD);
        let (major, minor, _) = (part()?, part()?, part()?);
        self.version = major;
        if !matches!((major, minor), (1 | 2, 0)) {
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
            4 => match self.output()? {
                Some(text) => self.shown(text),
                None => return Ok(()),
            },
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
        self.record(line, first, kind);
        Ok(())
    }

    /// Ends a statement whose literals start at `first`.
    pub(super) fn record(&mut self, line: u32, first: usize, kind: Kind) {
        self.program.records.push(Record { line, literals: (self.program.literals.len() - first) as u32, kind });
    }

    pub(super) fn shown(&mut self, text: &str) -> Kind {
        self.program.strings.push_str(text);
        Kind::Output { bytes: text.len() as u32 }
    }

    /// Stores the condition of an output, and returns its text. A statement that only declares a text has none.
    fn output(&mut self) -> Result<Option<&'a str>, ReadError> {
        let text: &str = match (self.version > 1)
            .then(|| self.choice("the output's type, from 0 to 2", 3))
            .transpose()?
        {
            None => self.string()?,
            Some(0) => return self.atom_or_fact().and_then(|()| self.string()).map(Some),
            Some(1) => {
                let (term, text): (u64, &str) = (self.scanner.natural("a term", u32::MAX.into())?, self.string()?);
                self.terms.insert(term, text);
                return Ok(None);
            }
            Some(_) => {
                let term: u64 = self.scanner.natural("a term", u32::MAX.into())?;
                self.terms.get(&term).ok_or_else(|| self.scanner.malformed(format!("term {term} is not declared")))?
            }
        };
        self.list(Self::literal).map(|_| Some(text))
    }

    /// In an output, atom 0 is always true.
    fn atom_or_fact(&mut self) -> Result<(), ReadError> {
        let atom: u64 = self.scanner.natural("an atom", MAX_WORD)?;
        if atom == 0 { Ok(()) } else { self.store(atom as i32) }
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

    /// A length, and a text of so many bytes.
    fn string(&mut self) -> Result<&'a str, ReadError> {
        let length = self.scanner.natural("a length", MAX_WORD)? as usize;
        let start = self.scanner.at + 1;
        let all = self.scanner.source.text();
        let fits = |text: &&str| text.is_empty() || all.as_bytes().get(start + length).is_some_and(|&b| is_space(b));
        let Some(text) = all.get(start..start + length).filter(fits) else {
            return Err(self.scanner.malformed(format!("the output's text is not {length} bytes long in UTF-8")));
        };
        self.scanner.source.verbatim(start..start + length)?;
        self.scanner.at = start + length;
        self.count_lines(text.as_bytes());
        Ok(text)
    }

    /// A count, then that many items. Returns the count.
    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<(), ReadError>) -> Result<u32, ReadError> {
        let count = self.scanner.natural("a count", MAX_WORD)? as u32;
        (0..count).try_for_each(|_| item(self)).map(|()| count)
    }

    /// A number below `options`.
    pub(super) fn choice(&mut self, what: &str, options: usize) -> Result<usize, ReadError> {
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

    pub(super) fn store(&mut self, literal: i32) -> Result<(), ReadError> {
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
