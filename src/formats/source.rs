//! The one place where input is read, unpacked and decoded.

use std::{fmt, fs::File, io, ops::Range, path::Path};

use super::{ReadError, ReadErrorKind, Warning, compression, encoding};

/// A named text, ready for a reader.
///
/// Loading unpacks gzip, xz, bzip2 and zstd, decodes UTF-8 or UTF-16, drops a byte-order mark and ends every line with `\n`.
/// All of that is told from the content, never from the name.
///
/// ```
/// let source = modsys::formats::Loader::new().read("old.txt", &b"% caf\xe9\r\np.\r\n"[..])?;
/// assert_eq!(source.text().lines().nth(1), Some("p."));
/// # Ok::<(), modsys::formats::ReadError>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Source {
    name: String,
    text: String,
}

/// Loads a [`Source`] from a file, standard input or any stream, under a size limit.
///
/// ```
/// let small = modsys::formats::Loader::new().size_limit(4);
/// assert!(small.read("long", &b"p cnf 0 0"[..]).is_err());
/// ```
#[derive(Clone, Debug)]
pub struct Loader {
    size_limit: u64,
}

impl Source {
    /// Stands in [`text`](Self::text) for each byte that is not UTF-8. Its code page is unknown, so such a byte may
    /// only be skipped, as in a comment. Take names through [`verbatim`](Self::verbatim), which refuses it.
    pub(crate) const UNDECODABLE: char = '\u{1a}';

    /// Loads a file, under the default size limit.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Loader::new().open(path)
    }

    /// Wraps a text that is already in memory. Messages call it `name`.
    pub fn from_text(name: &str, text: impl Into<String>) -> Self {
        Self { name: name.to_owned(), text: encoding::tidy(text.into().into_bytes()) }
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text. U+001A stands for each byte that is not UTF-8.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The part of the text in a range of bytes. Fails if that part could not be decoded.
    pub(crate) fn verbatim(&self, range: Range<usize>) -> Result<&str, ReadError> {
        let start = range.start;
        let part = self.text.get(range).ok_or_else(|| self.error_at(start, "the text ends inside a character"))?;
        match part.bytes().position(|byte| byte == Self::UNDECODABLE as u8) {
            None => Ok(part),
            Some(at) => Err(self.error_at(start + at, "a byte outside a comment is not UTF-8: save the file as UTF-8")),
        }
    }

    /// The line, counting from 1, that holds a byte of the text. Takes time linear in the offset.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        // The end of the text belongs to its last line, not to one after it.
        let before = &self.text.as_bytes()[..offset.min(self.text.len().saturating_sub(1))];
        1 + memchr::memchr_iter(b'\n', before).count()
    }

    /// An error of the kind [`Malformed`](ReadErrorKind::Malformed), on the line that holds a byte of the text.
    pub(crate) fn error_at(&self, offset: usize, cause: impl Into<String>) -> ReadError {
        ReadError::new(ReadErrorKind::Malformed, &self.name, Some(self.line_at(offset)), cause)
    }

    /// A warning on the line that holds a byte of the text.
    pub(crate) fn warning_at(&self, offset: usize, message: impl Into<String>) -> Warning {
        Warning::new(&self.name, self.line_at(offset), message)
    }
}

impl Loader {
    /// The size limit unless another is set: 1 GiB.
    pub const DEFAULT_SIZE_LIMIT: u64 = 1 << 30;

    /// A loader with the default size limit.
    pub fn new() -> Self {
        Self { size_limit: Self::DEFAULT_SIZE_LIMIT }
    }

    /// Refuses input of more than this many bytes, counted after unpacking.
    #[must_use]
    pub fn size_limit(mut self, bytes: u64) -> Self {
        self.size_limit = bytes;
        self
    }

    /// Loads a file.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Source, ReadError> {
        let name = path.as_ref().display().to_string();
        let file =
            File::open(path).map_err(|error| ReadError::new(ReadErrorKind::Io, &name, None, error.to_string()))?;
        let length = file.metadata().map_or(0, |metadata| metadata.len());
        self.load(&name, file, length)
    }

    /// Loads standard input.
    pub fn stdin(&self) -> Result<Source, ReadError> {
        self.read("<stdin>", io::stdin().lock())
    }

    /// Loads a stream. Messages call it `name`.
    pub fn read(&self, name: &str, reader: impl io::Read) -> Result<Source, ReadError> {
        self.load(name, reader, 0)
    }

    fn load(&self, name: &str, mut reader: impl io::Read, length: u64) -> Result<Source, ReadError> {
        let bytes = compression::unpack(name, &mut reader, length, self.size_limit)?;
        Ok(Source { name: name.to_owned(), text: encoding::decode(name, bytes)? })
    }
}

impl Default for Loader {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} bytes)", self.name, self.text.len())
    }
}
