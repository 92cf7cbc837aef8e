//! `modsys split`: builds the expression as `solve` or `run` does, and prints cubes in place of models.

use std::{num::NonZeroUsize, path::PathBuf};

use modsys::theory::Grounding;

use crate::{failure::Failure, run, solve};

const MAX_CUBES: usize = 1 << 20;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    problem: solve::Arguments,
    /// Files of facts. With these, or with a name that ends in `.so`, FILE is a theory
    #[arg(help_heading = None)]
    facts: Vec<PathBuf>,
    /// How many cubes to print; fewer if there are too few atoms
    #[arg(long, value_name = "N", help_heading = None)]
    cubes: NonZeroUsize,
    /// The most instances of one sentence of a theory that are written out
    #[arg(long, value_name = "N", default_value_t = Grounding::DEFAULT_INSTANCE_LIMIT, help_heading = None)]
    ground_limit: u64,
}

pub fn run(Arguments { mut problem, facts, cubes, ground_limit }: Arguments) -> Result<u8, Failure> {
    if cubes.get() > MAX_CUBES {
        return Err(Failure::Usage(format!("too many cubes: the limit is {MAX_CUBES}")));
    }
    if problem.proof.proof.is_some() || problem.strategy.is_some() {
        return Err(Failure::Usage("--proof and --strategy are refused: `split` refutes nothing".to_owned()));
    }
    if problem.options.cube.is_some() {
        return Err(Failure::Usage("`split` covers the whole problem: leave out --cube".to_owned()));
    }
    problem.options.split_into = Some(cubes.get());
    if facts.is_empty() && problem.file.extension().is_none_or(|extension| extension != "so") {
        return solve::run(&problem);
    }
    let theory = run::Problem { theory: problem.file, facts, ground_limit };
    run::run(&run::Arguments {
        problem: theory,
        proof: problem.proof,
        questions: problem.questions,
        options: problem.options,
    })
}
