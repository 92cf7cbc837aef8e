//! `--proof`: decides a CNF, and leaves a whole DRAT proof in a file or nothing.

use std::{fs::File, io, path::Path};

use modsys::{Error, Module, Relation, formats::Problem};

use crate::{
    failure::Failure,
    options::{Options, Proofs},
    report::{End, Report, Style},
};

/// Refuses what a DRAT proof cannot cover, before the file is touched.
pub fn check(proof: &Path, input: &Path, problem: &Problem, is_qbf: bool, options: &Options) -> Result<(), Failure> {
    let is_input = proof.canonicalize().is_ok_and(|proof| input.canonicalize().is_ok_and(|input| input == proof));
    let refusals = [
        (is_qbf, "DRAT cannot express reasoning about quantifiers"),
        (!matches!(problem, Problem::Cnf(_)), "DRAT refutes clauses only, and the input is not DIMACS"),
        (options.cube.is_some(), "with --cube it would not refute the file: add the cube to it as unit clauses"),
        (options.threads > 1, "the steps of several threads form no single sequence: leave out --threads"),
        (options.models.is_some_and(|wanted| wanted != 1), "DRAT cannot show that a count is right: leave out -n"),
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
    style: &impl Style,
    options: &Options,
) -> Result<u8, Failure> {
    let unwritable = |cause: String| Failure::Usage(format!("cannot write the proof to {}: {cause}", path.display()));
    let file = File::create(path).map_err(|error| unwritable(error.to_string()))?;
    let mut search = options.solver().start_drat(module, variables, &file)?;
    let (answer, statistics) = (search.solve(), search.statistics());
    drop(search);
    settle(&file, answer == Ok(None)).map_err(|error| unwritable(error.to_string()))?;
    let mut report = Report::new(style, options);
    let end = match answer {
        Ok(None) => End::Exhausted,
        Ok(Some(model)) => report.add(&model).map(|()| End::Stopped)?,
        Err(Error::Stopped(_)) => End::Stopped,
        Err(Error::ProofOutput { cause, .. }) => return Err(unwritable(cause)),
        Err(error) => return Err(error.into()),
    };
    Ok(report.finish(end, options.wants_statistics().then_some(statistics))?)
}

/// Empties a file that holds no whole proof. Some file systems report a full disk only when the data reach it.
fn settle(file: &File, is_whole: bool) -> io::Result<()> {
    if !file.metadata()?.is_file() {
        return Ok(());
    }
    if is_whole { file.sync_data().inspect_err(|_| _ = file.set_len(0)) } else { file.set_len(0) }
}
