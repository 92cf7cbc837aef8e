//! Prints answers as the ICCMA competitions ask, or as JSON.

use std::io::{self, BufWriter, Write};

use modsys::{
    Number, Statistics,
    formats::{Framework, FrameworkFormat},
    logics::argumentation::Extensions,
};
use serde_json::json;

use crate::{failure::Failure, options::Options, report::Output, statistics::to_json};

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    /// `[a,b]`, and no witnesses: until 2021.
    Brackets,
    /// `w 1 2`: since 2023.
    Lines,
    Json,
}

pub struct Protocol<'a> {
    framework: &'a Framework,
    options: &'a Options,
    dialect: Dialect,
    out: Output,
    /// Whether a member of the JSON object has been written.
    has_member: bool,
}

impl<'a> Protocol<'a> {
    pub fn new(framework: &'a Framework, options: &'a Options) -> Self {
        let dialect = match framework.format() {
            _ if options.json => Dialect::Json,
            FrameworkFormat::Numbered => Dialect::Lines,
            _ => Dialect::Brackets,
        };
        Self { framework, options, dialect, out: BufWriter::new(io::stdout().lock()), has_member: false }
    }

    pub fn has_witnesses(&self) -> bool {
        self.dialect != Dialect::Brackets && !self.options.quiet
    }

    pub fn verdict(&mut self, is_yes: bool) -> io::Result<()> {
        self.result(if is_yes { "YES" } else { "NO" })
    }

    pub fn unknown(&mut self) -> io::Result<()> {
        self.result("UNKNOWN")
    }

    /// `proves` is the verdict if there is a witness.
    pub fn witness(&mut self, witness: Option<Vec<u32>>, proves: bool) -> io::Result<()> {
        self.verdict(witness.is_some() == proves)?;
        witness.map_or(Ok(()), |extension| self.single(&extension))
    }

    pub fn extension(&mut self, extension: Option<Vec<u32>>) -> io::Result<()> {
        match extension {
            Some(_) if self.options.quiet => self.verdict(true),
            Some(extension) if self.dialect != Dialect::Json => self.single(&extension),
            _ => self.witness(extension, true),
        }
    }

    pub fn count(&mut self, count: &Number) -> io::Result<()> {
        self.member("count")?;
        write!(self.out, "{count}")?;
        self.end_line()
    }

    /// Prints them as they come. After an error, the list is closed and holds those that were found.
    pub fn extensions(&mut self, extensions: Extensions<'_>) -> Result<(), Failure> {
        let wanted = self.options.models.filter(|&n| n > 0).and_then(|n| n.try_into().ok()).unwrap_or(usize::MAX);
        let mut extensions = extensions.take(wanted).peekable();
        if self.options.quiet {
            let count = extensions.try_fold(0u64, |count, found| found.map(|_| count + 1))?;
            return Ok(self.count(&count.into())?);
        }
        // An empty list would say that there is no extension.
        extensions.next_if(Result::is_err).transpose()?;
        if self.dialect == Dialect::Lines {
            return extensions.try_for_each(|extension| Ok(self.single(&extension?)?));
        }
        self.member("extensions")?;
        write!(self.out, "[")?;
        let outcome = extensions.enumerate().try_for_each(|(position, extension)| {
            let extension = extension?;
            write!(self.out, "{}", if position == 0 { "" } else { "," })?;
            Ok(self.set(&extension)?)
        });
        write!(self.out, "]")?;
        self.end_line()?;
        outcome
    }

    /// The protocols have no comments, so statistics go to standard error.
    pub fn finish(mut self, statistics: Option<Statistics>) -> io::Result<()> {
        if self.dialect == Dialect::Json {
            statistics.iter().try_for_each(|table| write!(self.out, r#","statistics":{}"#, to_json(table)))?;
            writeln!(self.out, "}}")?;
        } else {
            statistics.iter().try_for_each(|table| writeln!(io::stderr(), "{table}"))?;
        }
        self.out.flush()
    }

    fn result(&mut self, word: &str) -> io::Result<()> {
        self.member("result")?;
        if self.dialect == Dialect::Json { write!(self.out, "{}", json!(word)) } else { writeln!(self.out, "{word}") }
    }

    fn single(&mut self, extension: &[u32]) -> io::Result<()> {
        self.member("extension")?;
        self.set(extension)?;
        self.end_line()
    }

    fn set(&mut self, extension: &[u32]) -> io::Result<()> {
        let mut names = extension.iter().map(|&argument| self.framework.name(argument));
        match self.dialect {
            Dialect::Json => write!(self.out, "{}", json!(names.collect::<Vec<_>>())),
            Dialect::Brackets => write!(self.out, "[{}]", names.collect::<Vec<_>>().join(",")),
            Dialect::Lines => {
                write!(self.out, "w").and_then(|()| names.try_for_each(|name| write!(self.out, " {name}")))
            }
        }
    }

    fn member(&mut self, name: &str) -> io::Result<()> {
        let opener = if std::mem::replace(&mut self.has_member, true) { ',' } else { '{' };
        if self.dialect == Dialect::Json { write!(self.out, r#"{opener}"{name}":"#) } else { Ok(()) }
    }

    fn end_line(&mut self) -> io::Result<()> {
        if self.dialect == Dialect::Json { Ok(()) } else { writeln!(self.out) }
    }
}
