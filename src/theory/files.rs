//! Gathers a theory's file and those that it imports.

use std::path::{Path, PathBuf};

use super::{
    Theory, TheoryError, deeper,
    syntax::{self, Item, Name, Span},
};
use crate::formats::Source;

/// The texts that spans point into.
#[derive(Default)]
pub struct Files(Vec<Source>);

#[derive(Default)]
struct Importer {
    files: Files,
    items: Vec<Item>,
    /// The files whose imports are being followed, and those that are done.
    open: Vec<PathBuf>,
    done: Vec<PathBuf>,
}

impl Files {
    /// The items of `main`, with each import replaced by the items of its file, once.
    pub fn load(main: &Source) -> Result<(Self, Vec<Item>), TheoryError> {
        let mut importer = Importer::default();
        importer.read(main.clone(), identity(Path::new(main.name())))?;
        Ok((importer.files, importer.items))
    }

    pub fn source(&self, span: Span) -> &Source {
        &self.0[span.file]
    }

    pub fn error(&self, span: Span, cause: impl Into<String>) -> TheoryError {
        TheoryError::at(self.source(span), span.range(), cause)
    }

    /// Says where `span` is, to someone who is looking at `from`.
    pub fn describe(&self, span: Span, from: Span) -> String {
        let (source, line) = (self.source(span), self.source(span).line_at(span.start));
        if span.file == from.file { format!("line {line}") } else { format!("line {line} of {}", source.name()) }
    }
}

impl Importer {
    fn read(&mut self, source: Source, identity: PathBuf) -> Result<(), TheoryError> {
        let items = syntax::parse(&source, self.files.0.len())?;
        self.files.0.push(source);
        self.open.push(identity);
        for item in items {
            match item {
                Item::Import(name) => deeper(|| self.import(&name))?,
                item => self.items.push(item),
            }
        }
        self.done.extend(self.open.pop());
        Ok(())
    }

    fn import(&mut self, name: &Name) -> Result<(), TheoryError> {
        let folder = Path::new(self.files.source(name.span).name()).parent().unwrap_or(Path::new(""));
        let path = folder.join(&name.text);
        let identity = identity(&path);
        if self.open.contains(&identity) {
            let error = self.files.error(name.span, format!("`{}` imports itself through this file", name.text));
            return Err(error.with_help("move what both files need to a third one"));
        }
        if self.open.len() >= Theory::NESTING_LIMIT {
            return Err(self
                .files
                .error(name.span, format!("imports nest more than {} deep", Theory::NESTING_LIMIT))
                .too_large());
        }
        if self.done.contains(&identity) {
            return Ok(());
        }
        let source = Source::open(&path).map_err(|error| {
            let help = "a path starts from the folder of the file that imports it";
            let error = TheoryError::from(error);
            self.files.error(name.span, format!("cannot import {error}")).with_help(help).of_kind(error.kind())
        })?;
        self.read(source, identity)
    }
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
