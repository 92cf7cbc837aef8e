//! The `modsys` command: its subcommands, errors and exit codes.

mod af;
mod failure;
mod ground;
mod logic;
mod options;
mod report;
mod run;
mod search;
mod solve;

use std::{
    io::{self, Write},
    process::ExitCode,
};

use clap::{Parser, error::ErrorKind};

use failure::Failure;

/// A solver for the Algebra of Modular Systems.
#[derive(Parser)]
#[command(version, arg_required_else_help = false)]
enum Command {
    /// Solve a DIMACS, QDIMACS, QCIR or OPB file
    #[command(after_help = "Examples:\n  modsys solve problem.cnf.xz\n  modsys solve -n 0 -q problem.cnf")]
    Solve(solve::Arguments),
    /// Find the models of a second-order theory
    #[command(after_help = "Examples:\n  modsys run path.so graph.lp\n  modsys run -n 0 -q queens.so board.lp")]
    Run(run::Arguments),
    /// Write a theory's ground problem as DIMACS or QCIR
    #[command(after_help = "Example:\n  modsys ground path.so graph.lp > path.qcir")]
    Ground(ground::Arguments),
    /// Answer a question about an argumentation framework, in the ICCMA protocols
    #[command(after_help = "Examples:\n  modsys af -p EE-PR -f debate.apx\n  modsys af -p DS-ST -f debate.af -a 3")]
    Af(af::Arguments),
    /// Find the models of a propositional formula under a chosen semantics
    #[command(after_help = "Examples:\n  modsys logic equilibrium -n 0 rules.so\n  modsys logic ht --print-theory")]
    Logic(logic::Arguments),
}

fn main() -> ExitCode {
    ExitCode::from(match run() {
        Ok(code) => code,
        // Whoever reads the output has seen enough.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(failure) => {
            // There is nowhere left to report a failure of standard error.
            let _ = writeln!(io::stderr(), "error: {failure}");
            1
        }
    })
}

fn run() -> Result<u8, Failure> {
    match Command::try_parse_from(af::with_long_format_flag(std::env::args_os())) {
        Ok(Command::Solve(arguments)) => solve::run(&arguments),
        Ok(Command::Run(arguments)) => run::run(&arguments),
        Ok(Command::Ground(arguments)) => ground::run(&arguments),
        Ok(Command::Af(arguments)) => af::run(&arguments),
        Ok(Command::Logic(arguments)) => logic::run(&arguments),
        Err(help) if matches!(help.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion) => {
            help.print()?;
            Ok(0)
        }
        Err(error) => Err(error.into()),
    }
}
