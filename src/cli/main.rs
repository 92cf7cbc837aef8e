//! The `modsys` command: its subcommands, errors and exit codes.

mod adf;
mod af;
mod atoms;
mod check;
mod consequences;
mod cube;
mod dialect;
mod failure;
mod flatzinc;
mod ground;
mod habits;
mod logic;
mod minizinc;
mod options;
mod output;
mod progress;
mod proof;
mod questions;
mod report;
mod run;
mod search;
mod solve;
mod split;
mod statistics;
mod watchdog;

use std::process::ExitCode;

use clap::{Arg, CommandFactory, FromArgMatches, Parser, error::ErrorKind};

use failure::Failure;

/// The subcommands that each serve one purpose.
const FOR_ONE_FIELD: &str = "For proofs:
  check        Check a certificate that --proof has written

For abstract dialectical frameworks:
  adf          Find the interpretations of a framework under a chosen semantics

For MiniZinc:
  minizinc     Make this binary a solver of MiniZinc
  flatzinc     Solve a FlatZinc file";

/// A solver for the Algebra of Modular Systems.
#[derive(Parser)]
#[command(version, arg_required_else_help = false, after_help = FOR_ONE_FIELD)]
enum Command {
    /// Solve a DIMACS, WCNF, QDIMACS, QCIR, OPB, aspif or smodels file
    #[command(
        after_help = "Examples:\n  modsys solve problem.cnf.xz\n  modsys solve -n 0 -q problem.cnf\n  gringo --output=intermediate x.lp | modsys solve"
    )]
    Solve(solve::Arguments),
    /// Find the models of a second-order theory
    #[command(
        after_help = "Examples:\n  modsys run path.so graph.lp\n  modsys run --count queens.so board.lp\n  modsys run --cautious queens.so board.lp",
        mut_arg("proof", |flag| flag.hide_short_help(true))
    )]
    Run(run::Arguments),
    /// Write a theory's ground problem as DIMACS or QCIR
    #[command(
        after_help = "Examples:\n  modsys ground path.so graph.lp > path.qcir\n  modsys ground --time-limit 60 --size-limit 1000000 path.so graph.lp",
        mut_arg("time_limit", |flag| flag.hide_short_help(true)),
        mut_arg("size_limit", |flag| flag.hide_short_help(true))
    )]
    Ground(ground::Arguments),
    /// Answer a question about an argumentation framework, in the ICCMA protocols
    #[command(
        after_help = "Examples:\n  modsys af -p EE-PR -f debate.apx\n  modsys af -p DS-ST -f debate.af -a 3",
        mut_arg("cube", inapplicable),
        mut_arg("proof_system", inapplicable),
        mut_arg("proof", |flag| flag.hide_short_help(true)),
        mut_arg("opt_mode", |flag| flag.hide(true)),
        mut_arg("terse", |flag| flag.hide(true))
    )]
    Af(af::Arguments),
    /// Find the models of a propositional formula under a chosen semantics
    #[command(after_help = "Examples:\n  modsys logic equilibrium -n 0 rules.so\n  modsys logic ht --print-theory")]
    Logic(logic::Arguments),
    /// Find the interpretations of an abstract dialectical framework under a chosen semantics
    #[command(
        hide = true,
        after_help = "Examples:\n  modsys adf preferred -n 0 debate.adf\n  modsys adf stable --cautious debate.adf"
    )]
    Adf(adf::Arguments),
    /// Make this binary a solver of MiniZinc: write `modsys.msc` and its library
    #[command(hide = true, after_help = "Example:\n  modsys minizinc && minizinc --solver modsys model.mzn data.dzn")]
    Minizinc(minizinc::Arguments),
    /// Solve a FlatZinc file, as MiniZinc asks a solver to
    #[command(
        hide = true,
        after_help = "Examples:\n  modsys flatzinc model.fzn\n  modsys flatzinc -f -i -t 60000 model.fzn"
    )]
    Flatzinc(flatzinc::Arguments),
    /// Print disjoint cubes that cover a problem, one a line, for `solve --cube` or `run --cube`
    #[command(
        after_help = "Examples:\n  modsys split problem.cnf --cubes 64\n  modsys split path.so graph.lp --cubes 8",
        mut_arg("proof", inapplicable),
        mut_arg("proof_format", |flag| flag.hide(true)),
        mut_arg("strategy", |flag| flag.hide(true)),
        mut_arg("cube", inapplicable)
    )]
    Split(split::Arguments),
    /// Check a certificate that `--proof` has written; exit 0 if it holds
    #[command(
        hide = true,
        after_help = "Examples:\n  modsys solve game.qcir --proof game.cert && modsys check game.qcir game.cert\n  modsys check path.so graph.lp path.cert"
    )]
    Check(check::Arguments),
    /// Print a script that completes subcommands and flags in a shell
    #[command(after_help = "Example:\n  source <(modsys completions bash)")]
    Completions {
        /// The shell to write for
        shell: clap_complete::Shell,
        /// Print one JSON object, with the script
        #[arg(long)]
        json: bool,
    },
}

/// A shared flag that a subcommand has no use for.
fn inapplicable(flag: Arg) -> Arg {
    flag.hide_long_help(true).help("Only for other subcommands").help_heading("Not available here")
}

fn main() -> ExitCode {
    ExitCode::from(watchdog::conclude(dispatch()))
}

fn dispatch() -> Result<u8, Failure> {
    let command: clap::Command = Command::command();
    let (words, notes) = habits::translate(&command, af::with_long_format_flag(std::env::args_os()))?;
    options::warn(&notes);
    match command.try_get_matches_from(words).and_then(|mut matches| Command::from_arg_matches_mut(&mut matches)) {
        Ok(Command::Solve(arguments)) => solve::run(&arguments),
        Ok(Command::Run(arguments)) => run::run(&arguments),
        Ok(Command::Ground(arguments)) => ground::run(&arguments),
        Ok(Command::Af(arguments)) => af::run(&arguments),
        Ok(Command::Adf(arguments)) => adf::run(&arguments),
        Ok(Command::Logic(arguments)) => logic::run(&arguments),
        Ok(Command::Minizinc(arguments)) => minizinc::run(&arguments),
        Ok(Command::Flatzinc(arguments)) => flatzinc::run(&arguments),
        Ok(Command::Split(arguments)) => split::run(arguments),
        Ok(Command::Check(arguments)) => check::run(&arguments),
        Ok(Command::Completions { shell, json }) => print_completions(shell, json),
        Err(help) if matches!(help.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion) => {
            help.print()?;
            Ok(0)
        }
        Err(error) => Err(error.into()),
    }
}

fn print_completions(shell: clap_complete::Shell, json: bool) -> Result<u8, Failure> {
    // The generator panics if it cannot write.
    let mut script: Vec<u8> = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "modsys", &mut script);
    let script = String::from_utf8_lossy(&script);
    Ok(output::print(json, &script, &serde_json::json!({ "script": script }))?)
}
