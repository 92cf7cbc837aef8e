//! `modsys solve`: reads a file and hands it to the front end of its format.

mod aspif;
mod opb;
mod proof;
mod qbf;
mod sat;

use std::path::PathBuf;

use modsys::formats::{Game, Problem};

use crate::{
    failure::Failure,
    options::{Options, warn},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The problem, plain or packed by gzip or xz; `-` is standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,
    /// Write a DRAT proof to this file, if the CNF is unsatisfiable
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    #[command(flatten)]
    pub options: Options,
    #[command(flatten)]
    program: aspif::Arguments,
}

pub fn run(Arguments { file, proof, options, program }: &Arguments) -> Result<u8, Failure> {
    if program.print_theory {
        return program.print_theory(options);
    }
    let problem = Problem::read(&options.load(file)?)?;
    warn(problem.warnings());
    // Without quantifiers QDIMACS is DIMACS, and only its name tells which output is expected.
    let named_qdimacs = file.file_name().is_some_and(|name| name.to_string_lossy().contains(".qdimacs"));
    let is_qdimacs = matches!(&problem, Problem::Cnf(cnf) if cnf.is_quantified() || named_qdimacs);
    if let Some(proof) = proof {
        proof::check(proof, file, &problem, is_qdimacs, options)?;
    }
    match problem {
        Problem::Aspif(aspif) => program.solve(aspif, options),
        _ if *program != aspif::Arguments::default() => Err(Failure::Usage(format!(
            "{} is not a logic program: --semantics, --project, --theory and --paper are for aspif",
            file.display()
        ))),
        Problem::Cnf(cnf) if is_qdimacs => {
            let header = (cnf.variable_count(), cnf.clauses().len());
            qbf::solve(&Game::from(&cnf), Some(header), options)
        }
        Problem::Cnf(cnf) => sat::solve(cnf, proof.as_deref(), options),
        Problem::Opb(opb) => opb::solve(opb, options),
        Problem::Qcir(circuit) => qbf::solve(&Game::try_from(&circuit)?, None, options),
        _ => Err(Failure::Usage(format!("{}: this format cannot be solved", file.display()))),
    }
}
