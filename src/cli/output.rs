//! Standard output, for any thread, with a count that shows whether it flows.

use std::{
    io::{self, BufWriter, Write},
    sync::atomic::{AtomicU64, Ordering},
};

use serde_json::Value;

const CHUNK_BYTES: usize = 1 << 15;

static WRITTEN: AtomicU64 = AtomicU64::new(0);

pub type Output = BufWriter<Counted>;

pub struct Counted(io::Stdout);

pub fn open() -> Output {
    BufWriter::with_capacity(CHUNK_BYTES, Counted(io::stdout()))
}

pub fn bytes_written() -> u64 {
    WRITTEN.load(Ordering::Relaxed)
}

/// Prints a whole answer that took no search: `text`, or under `--json` the object.
pub fn print(is_json: bool, text: &str, object: &Value) -> io::Result<u8> {
    let mut out: Output = open();
    if is_json { writeln!(out, "{object}") } else { write!(out, "{text}") }?;
    out.flush().map(|()| 0)
}

/// Answers `--print-theory`.
pub fn print_theory(is_json: bool, theory: &str) -> io::Result<u8> {
    print(is_json, theory, &serde_json::json!({ "theory": theory }))
}

impl Write for Counted {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count: usize = self.0.write(&bytes[..bytes.len().min(CHUNK_BYTES)])?;
        WRITTEN.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
