//! The reader of the smodels format: rules, names, and the atoms that must be true and false.

use super::{
    External, Kind,
    reader::{MAX_WORD, Reader},
};
use crate::formats::ReadError;

impl Reader<'_> {
    pub(super) fn smodels(&mut self) -> Result<(), ReadError> {
        let mut priority: i64 = 0;
        while let code @ 1.. = self.number("a rule's type, or the `0` that ends the rules")? {
            let (line, first): (u32, usize) = (self.line, self.program.literals.len());
            priority += i64::from(code == 6);
            self.smodels_rule(code, priority)?.into_iter().for_each(|kind| self.record(line, first, kind));
        }
        while let atom @ 1.. = self.number("an atom, or the `0` that ends the names")? {
            self.store(atom as i32)?;
            self.scanner.skip_blanks();
            let start: usize = self.scanner.at;
            self.scanner.skip_line();
            let kind: Kind = self.shown(self.scanner.source.verbatim(start..self.scanner.at)?.trim_end());
            self.record(self.line, self.program.literals.len() - 1, kind);
        }
        for (heading, sign, kind) in
            [("B+", 1, Kind::Assume), ("B-", -1, Kind::Assume), ("E", 1, Kind::External(External::Free))]
        {
            self.advance();
            if heading == "E" && self.scanner.peek() != Some(b'E') {
                break;
            }
            self.scanner.expect(heading)?;
            while let atom @ 1.. = self.number("an atom, or the `0` that ends the list")? {
                self.store(sign * atom as i32)?;
                self.record(self.line, self.program.literals.len() - 1, kind);
            }
        }
        // As in clasp, the number of models is for the command line to say.
        self.number("the number of models")?;
        if self.advance() { Err(self.scanner.unsupported("programs of several steps")) } else { Ok(()) }
    }

    /// A rule may run across lines.
    fn number(&mut self, what: &str) -> Result<u64, ReadError> {
        self.advance();
        self.scanner.natural(what, MAX_WORD)
    }

    /// A later `minimize` counts first.
    fn smodels_rule(&mut self, code: u64, priority: i64) -> Result<Option<Kind>, ReadError> {
        let head: u32 = match code {
            1 | 2 | 5 | 91 | 92 => 1,
            3 | 8 => self.number("a count")? as u32,
            6 | 90 => self.choice("`0`", 1)? as u32,
            _ => return Err(self.scanner.malformed(format!("{code} is not a rule's type"))),
        };
        self.atoms(head.into(), 0)?;
        Ok(Some(match code {
            1 | 3 | 8 => {
                let (count, negated): (u64, u64) = self.body_counts()?;
                self.atoms(count, negated).map(|()| Kind::Rule { choice: code == 3, head })?
            }
            2 => {
                let ((count, negated), bound): ((u64, u64), i64) = (self.body_counts()?, self.weight()?);
                self.atoms(count, negated)?;
                self.program.weights.extend((0..count).map(|_| 1));
                Kind::SumRule { choice: false, head, bound }
            }
            5 => {
                let bound: i64 = self.weight()?;
                self.weighted_body().map(|()| Kind::SumRule { choice: false, head, bound })?
            }
            6 => self.weighted_body().map(|()| Kind::Minimize { priority })?,
            91 => Kind::External(
                [External::False, External::True, External::Free][self.choice("a value from 0 to 2", 3)?],
            ),
            92 => Kind::External(External::Released),
            _ => return Ok(None),
        }))
    }

    fn body_counts(&mut self) -> Result<(u64, u64), ReadError> {
        let (count, negated): (u64, u64) = (self.number("a count")?, self.number("a count")?);
        if negated > count {
            return Err(self
                .scanner
                .malformed(format!("{negated} of the body's {count} literals are said to be negative")));
        }
        Ok((count, negated))
    }

    /// The first of them are negated.
    fn atoms(&mut self, count: u64, negated: u64) -> Result<(), ReadError> {
        (0..count).try_for_each(|index| {
            let atom: i32 = self.number("an atom")? as i32;
            self.store(if index < negated { -atom } else { atom })
        })
    }

    fn weighted_body(&mut self) -> Result<(), ReadError> {
        let (count, negated): (u64, u64) = self.body_counts()?;
        self.atoms(count, negated)?;
        (0..count).try_for_each(|_| self.weight().map(|weight| self.program.weights.push(weight)))
    }

    fn weight(&mut self) -> Result<i64, ReadError> {
        self.advance();
        self.scanner.natural("a weight", i64::MAX as u64).map(|weight| weight as i64)
    }
}
