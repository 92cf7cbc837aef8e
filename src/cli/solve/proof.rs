//! `--proof`: decides a CNF, and leaves a whole DRAT proof in a file or nothing.

use std::{
    fs::File,
    io::{self, Write},
    path::Path,
    sync::{Arc, Mutex},
};

use modsys::{Error, Module, Relation, formats::Problem};

use crate::{
    failure::Failure,
    options::{Options, Proofs},
    report::{End, Report, Style},
    watchdog::{self, lock},
};

/// Refuses what a DRAT proof cannot cover, before the file is touched.
pub fn check(proof: &Path, input: &Path, problem: &Problem, is_qbf: bool, options: &Options) -> Result<(), Failure> {
    let is_input = proof.canonicalize().is_ok_and(|proof| input.canonicalize().is_ok_and(|input| input == proof));
    let refusals = [
        (is_qbf, "DRAT cannot express reasoning about quantifiers"),
        (!matches!(problem, Problem::Cnf(_)), "DRAT refutes clauses only, and the input is not DIMACS"),
        (options.cube.is_some(), "with --cube it would not refute the file: add the cube to it as unit clauses"),
        (options.threads > 1, "the steps of several threads form no single sequence: leave out --threads"),
        (!options.wants_one(), "DRAT cannot show that a count or a consequence is right: leave out -n"),
        (matches!(options.proof_system, Some(Proofs::CuttingPlanes)), "DRAT cannot express cutting planes"),
        (proof == Path::new("-"), "standard output carries the answer: name a file or a pipe"),
        (is_input, "it would overwrite the input"),
    ];
    match refusals.into_iter().find(|&(applies, _)| applies) {
        Some((_, reason)) => Err(Failure::Usage(format!("--proof is refused: {reason}"))),
        None => Ok(()),
    }
}

pub fn solve(
    module: &Module,
    variables: &Relation,
    path: &Path,
    style: impl Style,
    options: &Options,
) -> Result<u8, Failure> {
    let unwritable = |cause: String| Failure::Usage(format!("cannot write the proof to {}: {cause}", path.display()));
    let proof: Arc<Proof> = Arc::new(Proof::create(path).map_err(|error| unwritable(error.to_string()))?);
    let style = Arc::new(style);
    let (unknown, unfinished) = (Report::new(Arc::clone(&style), options), Arc::clone(&proof));
    watchdog::set_last_word(move || {
        unfinished.discard()?;
        unknown.finish(End::Stopped, None)
    });
    let mut search = options.solver().start_drat(module, variables, &*proof)?;
    let (answer, statistics) = (search.solve(), search.statistics());
    drop(search);
    if answer == Ok(None) { proof.keep() } else { proof.discard() }.map_err(|error| unwritable(error.to_string()))?;
    watchdog::finish(|| {
        let mut report = Report::new(style, options);
        let end = match answer {
            Ok(None) => End::Exhausted,
            Ok(Some(model)) => report.add(&model).map(|()| End::Stopped)?,
            Err(Error::Stopped(_)) => End::Stopped,
            Err(Error::ProofOutput { cause, .. }) => return Err(unwritable(cause)),
            Err(error) => return Err(error.into()),
        };
        report.finish(end, options.wants_statistics().then_some(statistics))
    })
}

/// A file that can be emptied while the search still writes to it, or a pipe.
struct Proof {
    file: File,
    is_regular: bool,
    /// Locked during each write.
    is_discarded: Mutex<bool>,
}

impl Proof {
    fn create(path: &Path) -> io::Result<Self> {
        let file: File = File::create(path)?;
        Ok(Self { is_regular: file.metadata()?.is_file(), file, is_discarded: Mutex::new(false) })
    }

    /// Some file systems report a full disk only when the data reach it.
    fn keep(&self) -> io::Result<()> {
        if self.is_regular { self.file.sync_data().inspect_err(|_| _ = self.discard()) } else { Ok(()) }
    }

    fn discard(&self) -> io::Result<()> {
        if !self.is_regular {
            return Ok(());
        }
        *lock(&self.is_discarded) = true;
        self.file.set_len(0)
    }
}

impl Write for &Proof {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_discarded = lock(&self.is_discarded);
        if *is_discarded { Ok(bytes.len()) } else { (&self.file).write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        (&self.file).flush()
    }
}
