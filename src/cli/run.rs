//! `modsys run`: the models of a theory.

use std::path::{Path, PathBuf};

use modsys::{
    formats::{ReadError, Source},
    theory::{Facts, Ground, Grounding, Theory},
};

use crate::{
    atoms::Atoms,
    dialect::Dialect,
    failure::Failure,
    options::{Options, warn, warn_if_empty},
    proof::ProofFlags,
    questions::Questions,
    report::expect_answer,
    search::search,
};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub proof: ProofFlags,
    #[command(flatten)]
    pub questions: Questions,
    #[command(flatten)]
    pub options: Options,
}

/// A theory with its facts.
#[derive(clap::Args)]
pub struct Problem {
    /// The theory; `-` is standard input
    pub theory: PathBuf,
    /// Files of facts, written as for clingo
    pub facts: Vec<PathBuf>,
    /// The most instances of one sentence that are written out
    #[arg(long, value_name = "N", default_value_t = Grounding::DEFAULT_INSTANCE_LIMIT)]
    pub ground_limit: u64,
}

pub fn run(Arguments { problem, proof, questions, options }: &Arguments) -> Result<u8, Failure> {
    let question: Vec<String> = vec!["run".to_owned(), format!("--ground-limit={}", problem.ground_limit)];
    let inputs: Vec<&Path> = problem.facts.iter().chain([&problem.theory]).map(PathBuf::as_path).collect();
    let options: &Options = &proof.asked(question, &inputs, questions.asked(options))?;
    options.bounds.enforce()?;
    expect_answer(Dialect::Clasp, options);
    let ground = problem.ground(|path| options.load(path), |grounding| grounding.limits(options.limits()))?;
    answer(ground, questions, options)
}

/// Reports the models of a ground theory, or what is asked about them.
pub fn answer(ground: Ground, questions: &Questions, options: &Options) -> Result<u8, Failure> {
    options.profile(ground.profile());
    let (style, objective) = (Atoms::of_outputs(&ground), ground.objective().cloned());
    search(ground.into(), objective.as_ref(), style, &questions.asked(options))
}

impl Problem {
    /// Reads and grounds it, and prints the warnings.
    pub fn ground(
        &self,
        load: impl Fn(&Path) -> Result<Source, ReadError>,
        adjust: impl FnOnce(Grounding<'_>) -> Grounding<'_>,
    ) -> Result<Ground, Failure> {
        if self.facts.iter().chain([&self.theory]).filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(Failure::Usage("standard input can be read only once, but `-` is given twice".into()));
        }
        let load = |path: &Path| load(path).map(warn_if_empty);
        let (theory, mut facts) = (Theory::read(&load(&self.theory)?)?, Facts::new());
        for path in &self.facts {
            facts.add_source(&load(path)?)?;
        }
        let ground = adjust(theory.grounding(&facts).instance_limit(self.ground_limit)).finish()?;
        warn(ground.warnings());
        Ok(ground)
    }
}
