//! `modsys adf`: the interpretations of an abstract dialectical framework.

use std::path::PathBuf;

use clap::ValueEnum;
use modsys::{
    formats::Adf,
    logics::dialectical::{self, Semantics},
    theory::{Facts, Ground, Theory},
};

use crate::{
    dialect::Dialect,
    failure::Failure,
    options::{Options, warn_if_empty},
    output,
    questions::Questions,
    report::expect_answer,
    run,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// Which interpretations count
    semantics: Name,
    /// Facts `s(a).` and `ac(a, FORMULA).`; `-` is standard input
    #[arg(required_unless_present = "print_theory")]
    file: Option<PathBuf>,
    /// Print the theory of the semantics, and stop
    #[arg(long)]
    print_theory: bool,
    #[command(flatten)]
    questions: Questions,
    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    Admissible,
    Complete,
    Grounded,
    Preferred,
    Models,
    Stable,
}

pub fn run(Arguments { semantics, file, print_theory, questions, options }: &Arguments) -> Result<u8, Failure> {
    let semantics: Semantics = match semantics {
        Name::Admissible => Semantics::Admissible,
        Name::Complete => Semantics::Complete,
        Name::Grounded => Semantics::Grounded,
        Name::Preferred => Semantics::Preferred,
        Name::Models => Semantics::Models,
        Name::Stable => Semantics::Stable,
    };
    let Some(path) = file.as_ref().filter(|_| !print_theory) else {
        return Ok(output::print_theory(options.json, semantics.theory())?);
    };
    options.bounds.enforce()?;
    expect_answer(Dialect::Clasp, options);
    let facts: Facts = dialectical::facts(&Adf::read(&warn_if_empty(options.load(path)?))?);
    let theory: Theory = Theory::parse(semantics.theory())?.limits(options.limits());
    // These theories are linear in their facts.
    let ground: Ground = theory.grounding(&facts).instance_limit(u64::MAX).finish()?;
    run::answer(ground, questions, options)
}
