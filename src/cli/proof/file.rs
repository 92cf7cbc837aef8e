//! A file that is left whole or empty.

use std::{
    fs::File,
    io::{self, Seek, Write},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use modsys::Error;

use crate::{
    failure::Failure,
    watchdog::{self, lock},
};

/// It can be emptied while the search still writes to it, unless it is a pipe.
pub struct ProofFile {
    path: PathBuf,
    file: File,
    pub is_regular: bool,
    /// Locked during each write.
    state: Mutex<State>,
}

#[derive(PartialEq)]
enum State {
    Open,
    Kept,
    Discarded,
}

/// Refuses a path that would cost the answer or an input.
pub fn check_path(flag: &str, path: &Path, inputs: &[&Path]) -> Result<(), Failure> {
    let is_same =
        |input: &&Path| path.canonicalize().is_ok_and(|own| input.canonicalize().is_ok_and(|input| input == own));
    let reason: &str = match inputs.iter().any(is_same) {
        true => "it would overwrite the input",
        false if path == Path::new("-") => "standard output carries the answer: name a file or a pipe",
        false => return Ok(()),
    };
    Err(Failure::Usage(format!("{flag} is refused: {reason}")))
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Usage(format!("cannot write to {}: {cause}", path.display()))
}

impl ProofFile {
    /// However the process ends, the file is emptied unless it has been kept.
    pub fn create(path: &Path) -> Result<Arc<Self>, Failure> {
        let file: File = File::create(path).map_err(|error| unwritable(path, error))?;
        let is_regular: bool = file.metadata().map_err(|error| unwritable(path, error))?.is_file();
        let own = Arc::new(Self { path: path.to_owned(), file, is_regular, state: Mutex::new(State::Open) });
        let unfinished: Arc<Self> = Arc::clone(&own);
        watchdog::at_end(move || unfinished.discard());
        Ok(own)
    }

    /// Names the file in an error of its writer.
    pub fn blame(&self, error: Error) -> Failure {
        if let Error::ProofOutput { cause, .. } = error { unwritable(&self.path, cause) } else { error.into() }
    }

    pub fn check(&self, outcome: io::Result<()>) -> Result<(), Failure> {
        outcome.map_err(|error| unwritable(&self.path, error))
    }

    pub fn start_again(&self) -> Result<(), Failure> {
        self.check(self.file.set_len(0).and_then(|()| (&self.file).rewind()))
    }

    /// Some file systems report a full disk only when the data reach it.
    pub fn keep(&self) -> Result<(), Failure> {
        if self.is_regular {
            self.check(self.file.sync_data())?;
            *lock(&self.state) = State::Kept;
        }
        Ok(())
    }

    fn discard(&self) {
        // A write to a pipe may hold the lock for good.
        if self.is_regular && std::mem::replace(&mut *lock(&self.state), State::Discarded) == State::Open {
            let _ = self.file.set_len(0);
        }
    }
}

impl Write for &ProofFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let state = lock(&self.state);
        if *state == State::Discarded { Ok(bytes.len()) } else { (&self.file).write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        (&self.file).flush()
    }
}
