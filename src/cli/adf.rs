//! `modsys adf`: the interpretations of an abstract dialectical framework.

use std::path::PathBuf;

use clap::ValueEnum;
use modsys::{
    formats::Adf,
    logics::dialectical::{self, Semantics},
    theory::{Facts, Ground, Grounding, Theory},
};

use crate::{
    dialect::Dialect,
    failure::Failure,
    options::{Options, warn, warn_if_empty},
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
    /// Solve this theory in place of the semantics' own, over the inputs that --print-theory shows
    #[arg(long, value_name = "FILE", conflicts_with = "print_theory")]
    theory: Option<PathBuf>,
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

pub fn run(Arguments { semantics, file, theory, print_theory, questions, options }: &Arguments) -> Result<u8, Failure> {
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
    if path.as_os_str() == "-" && theory == file {
        return Err(Failure::Usage("standard input can be read only once, but `-` is given twice".to_owned()));
    }
    let facts: Facts = dialectical::facts(&Adf::read(&warn_if_empty(options.load(path)?))?);
    let known: Theory = Theory::parse(semantics.theory())?;
    // The built-in theories are linear in their facts.
    let (theory, limit): (Theory, u64) = match theory {
        Some(path) => (Theory::read(&options.load(path)?)?, Grounding::DEFAULT_INSTANCE_LIMIT),
        None => (known.clone(), u64::MAX),
    };
    if let Some((name, arity)) = theory.inputs().find(|input| !known.inputs().any(|other| other == *input)) {
        return Err(Failure::Usage(format!("there are no facts for the input `{name}/{arity}`: see --print-theory")));
    }
    let ground: Ground = theory.grounding(&facts).instance_limit(limit).limits(options.limits()).finish()?;
    warn(ground.warnings());
    run::answer(ground, questions, options)
}
