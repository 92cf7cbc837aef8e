//! Prints answers as the ICCMA competitions ask, or as JSON.

use std::{
    borrow::Cow,
    io::{self, Write},
};

use modsys::{Number, Statistics};
use serde_json::json;

use super::input::Input;
use crate::{
    failure::Failure,
    options::Options,
    output::{self, Output},
    statistics::to_json,
    watchdog::Pending,
};

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    /// `[a,b]`, and no witnesses: until 2021.
    Brackets,
    /// `w 1 2`: since 2023.
    Lines,
    Json,
}

/// What ends an answer.
pub enum Reply<'a> {
    Verdict(bool),
    /// A verdict, and the extension that shows it.
    Witness(bool, Names<'a>),
    Extension(Names<'a>),
    Count(Number),
    /// The extensions that were listed are all that were asked for.
    EndOfList,
    Unknown,
}

/// The arguments of an extension, as the file spells them.
pub type Names<'a> = Vec<Cow<'a, str>>;

pub struct Protocol {
    dialect: Dialect,
    out: Output,
    /// Whether a member of the JSON object has been written.
    has_member: bool,
    is_list_open: bool,
}

impl Protocol {
    /// There is no framework while it is being read. "Unknown" is the same for all.
    pub fn start(framework: Option<&Input>, options: &Options) -> Pending<Self> {
        let dialect = match framework.map(Input::is_numbered) {
            _ if options.json => Dialect::Json,
            Some(true) => Dialect::Lines,
            _ => Dialect::Brackets,
        };
        let protocol = Self { dialect, out: output::open(), has_member: false, is_list_open: false };
        Pending::new(protocol, |protocol| protocol.finish(Reply::Unknown, None))
    }

    pub fn has_witnesses(&self) -> bool {
        self.dialect != Dialect::Brackets
    }

    /// Prints one of several extensions.
    pub fn list(&mut self, extension: &Names<'_>) -> io::Result<()> {
        if self.dialect == Dialect::Lines {
            return self.single(extension);
        }
        if self.is_list_open { write!(self.out, ",") } else { self.open_list() }?;
        self.set(extension)
    }

    /// The protocols have no comments, so statistics go to standard error. Returns the exit code.
    pub fn finish(mut self, reply: Reply<'_>, statistics: Option<Statistics>) -> Result<u8, Failure> {
        // An empty list says that there is no extension, so it is only printed once that is known.
        if matches!(reply, Reply::EndOfList) && self.dialect != Dialect::Lines && !self.is_list_open {
            self.open_list()?;
        }
        if self.is_list_open {
            write!(self.out, "]")?;
            self.end_line()?;
        }
        self.reply(reply)?;
        if self.dialect == Dialect::Json {
            statistics.iter().try_for_each(|table| write!(self.out, r#","statistics":{}"#, to_json(table)))?;
            writeln!(self.out, "}}")?;
        } else if let Some(table) = statistics {
            // A closed standard error must not cost the answer.
            let _ = writeln!(io::stderr(), "{table}");
        }
        self.out.flush()?;
        Ok(0)
    }

    fn reply(&mut self, reply: Reply<'_>) -> io::Result<()> {
        match reply {
            Reply::Verdict(is_yes) => self.result(if is_yes { "YES" } else { "NO" }),
            Reply::Witness(is_yes, extension) => {
                self.reply(Reply::Verdict(is_yes)).and_then(|()| self.single(&extension))
            }
            Reply::Extension(extension) if self.dialect == Dialect::Json => self.reply(Reply::Witness(true, extension)),
            Reply::Extension(extension) => self.single(&extension),
            Reply::Count(count) => {
                self.member("count")?;
                write!(self.out, "{count}")?;
                self.end_line()
            }
            Reply::EndOfList => Ok(()),
            Reply::Unknown => self.result("UNKNOWN"),
        }
    }

    fn open_list(&mut self) -> io::Result<()> {
        self.is_list_open = true;
        self.member("extensions")?;
        write!(self.out, "[")
    }

    fn single(&mut self, extension: &Names<'_>) -> io::Result<()> {
        self.member("extension")?;
        self.set(extension)?;
        self.end_line()
    }

    fn set(&mut self, extension: &Names<'_>) -> io::Result<()> {
        let mut names = extension.iter().map(|name| &**name);
        match self.dialect {
            Dialect::Json => write!(self.out, "{}", json!(names.collect::<Vec<_>>())),
            Dialect::Brackets => write!(self.out, "[{}]", names.collect::<Vec<_>>().join(",")),
            Dialect::Lines => {
                write!(self.out, "w").and_then(|()| names.try_for_each(|name| write!(self.out, " {name}")))
            }
        }
    }

    fn result(&mut self, word: &str) -> io::Result<()> {
        self.member("result")?;
        if self.dialect == Dialect::Json { write!(self.out, "{}", json!(word)) } else { writeln!(self.out, "{word}") }
    }

    fn member(&mut self, name: &str) -> io::Result<()> {
        let opener = if std::mem::replace(&mut self.has_member, true) { ',' } else { '{' };
        if self.dialect == Dialect::Json { write!(self.out, r#"{opener}"{name}":"#) } else { Ok(()) }
    }

    fn end_line(&mut self) -> io::Result<()> {
        if self.dialect == Dialect::Json { Ok(()) } else { writeln!(self.out) }
    }
}
