//! `modsys solve`: reads a file and hands it to the front end of its format.

mod aspif;
mod maxsat;
mod opb;
mod qbf;
mod sat;

use std::{
    io::Write,
    path::{Path, PathBuf},
};

use modsys::formats::{Game, Problem, ProblemFormat, ReadErrorKind, Source, Wcnf};

use crate::{
    dialect::Dialect,
    failure::Failure,
    options::{Options, warn},
    output,
    proof::{ProofFlags, check_path},
    questions::Questions,
    report::expect_answer,
    watchdog,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The problem, plain or packed by gzip, xz, bzip2 or zstd; `-` is standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
    #[command(flatten)]
    pub proof: ProofFlags,
    /// For QDIMACS and QCIR, write the winner's strategy to this file as AIGER: binary if the name ends in `.aig`
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    pub strategy: Option<PathBuf>,
    /// Read DIMACS as MaxSAT: make as few clauses false as possible
    #[arg(long, hide_short_help = true)]
    maxsat: bool,
    #[command(flatten)]
    pub questions: Questions,
    #[command(flatten)]
    pub options: Options,
    #[command(flatten)]
    program: aspif::Arguments,
}

pub fn run(
    Arguments { file, proof, strategy, maxsat, questions, options, program }: &Arguments,
) -> Result<u8, Failure> {
    let question = ["solve"].into_iter().chain(maxsat.then_some("--maxsat")).chain(program.flags()).map(str::to_owned);
    let inputs: Vec<&Path> = [file].into_iter().chain(&program.theory).map(PathBuf::as_path).collect();
    let options: &Options = &proof.asked(question.collect(), &inputs, questions.asked(options))?;
    options.bounds.enforce()?;
    if program.print_theory {
        return program.print_theory(options);
    }
    let (problem, dialect) = read(file, options)?;
    warn(problem.warnings());
    let is_qdimacs: bool = matches!(dialect, Dialect::Qdimacs(..));
    if let Some(path) = strategy {
        if proof.proof.as_ref() == Some(path) || !is_qdimacs && dialect != Dialect::Qcir {
            return Err(Failure::Usage("--strategy is for QDIMACS and QCIR, and needs a file of its own".to_owned()));
        }
        if options.cube.is_some() {
            return Err(Failure::Usage(
                "--strategy is about the whole formula, so it cannot go with --cube".to_owned(),
            ));
        }
        check_path("--strategy", path, &inputs)?;
        qbf::write_strategy(&problem, path, options)?;
    }
    match problem {
        Problem::Cnf(cnf) if *maxsat && !is_qdimacs => maxsat::solve(Wcnf::unweighted(&cnf), options),
        _ if *maxsat => Err(Failure::Usage("--maxsat is for plain DIMACS".to_owned())),
        Problem::Aspif(aspif) => program.solve(aspif, options),
        _ if *program != aspif::Arguments::default() => Err(Failure::Usage(format!(
            "{} is not a logic program: --semantics, --project, --theory and --paper are for aspif",
            file.display()
        ))),
        Problem::Cnf(cnf) if is_qdimacs => qbf::solve(Game::from(&cnf), dialect, options),
        Problem::Cnf(cnf) => sat::solve(cnf, options),
        Problem::Xcnf(xcnf) if !is_qdimacs => sat::solve_with_parities(xcnf, options),
        Problem::Wcnf(wcnf) => maxsat::solve(wcnf, options),
        Problem::Opb(opb) => opb::solve(opb, options),
        Problem::Qcir(circuit) => qbf::solve(Game::try_from(&circuit)?, dialect, options),
        _ => Err(Failure::Usage(format!("{}: this format cannot be solved", file.display()))),
    }
}

/// Reads the problem. At each step, a stop is answered in the dialect that is the most likely by then.
fn read(file: &Path, options: &Options) -> Result<(Problem, Dialect), Failure> {
    let is_named = |part: &str| file.file_name().is_some_and(|name| name.to_string_lossy().contains(part));
    let by_name = [(".qdimacs", Dialect::Qdimacs(0, 0)), (".qcir", Dialect::Qcir), (".aspif", Dialect::Clasp)];
    let guess = by_name.into_iter().find(|(part, _)| is_named(part));
    expect_answer(guess.map_or(Dialect::Competition, |(_, dialect)| dialect), options);

    let source: Source = options.load(file)?;
    let format: ProblemFormat = ProblemFormat::of(&source)?;
    let dialect: Dialect = match format {
        // Without quantifiers QDIMACS is DIMACS, and only its name tells which output is expected.
        ProblemFormat::Cnf { header: (variables, clauses), is_quantified, .. }
            if is_quantified || is_named(".qdimacs") =>
        {
            Dialect::Qdimacs(variables, clauses)
        }
        ProblemFormat::Qcir => Dialect::Qcir,
        ProblemFormat::Aspif => Dialect::Clasp,
        _ => Dialect::Competition,
    };
    expect_answer(dialect, options);

    let problem = Problem::read(&source);
    let is_beyond_us = |kind: ReadErrorKind| matches!(kind, ReadErrorKind::Unsupported | ReadErrorKind::TooLarge);
    let follows_protocol: bool = format == ProblemFormat::Opb && !options.json && options.split_into.is_none();
    if follows_protocol && problem.as_ref().is_err_and(|error| is_beyond_us(error.kind())) {
        watchdog::finish(|| Ok(writeln!(output::open(), "s UNSUPPORTED").map(|()| 1)?))?;
    }
    Ok((problem?, dialect))
}
