//! `modsys run`: the models of a theory.

use std::{
    fmt::Display,
    io::{self, Write},
    path::{Path, PathBuf},
};

use modsys::{
    Model, Relation,
    formats::{ReadError, Source},
    theory::{Facts, Ground, Grounding, Theory},
};

use crate::{
    dialect::Dialect,
    failure::Failure,
    options::{Options, warn, warn_if_empty},
    output::Output,
    report::{Style, expect_answer},
    search::search,
};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    pub problem: Problem,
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

/// Prints the true atoms of some relations, as clingo does.
pub struct Atoms(pub Vec<Relation>);

pub fn run(Arguments { problem, options }: &Arguments) -> Result<u8, Failure> {
    options.bounds.enforce()?;
    expect_answer(Dialect::Clasp, options);
    let ground = problem.ground(|path| options.load(path), |grounding| grounding.limits(options.limits()))?;
    let (style, objective) = (Atoms(ground.relations().cloned().collect()), ground.objective().cloned());
    search(ground.into(), objective.as_ref(), style, options)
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

impl Style for Atoms {
    fn dialect(&self) -> Dialect {
        Dialect::Clasp
    }

    fn words(&self, model: &Model, _: u64) -> impl Iterator<Item: Display> {
        self.0.iter().flat_map(|relation| model.true_atoms(relation))
    }

    fn print(&self, out: &mut Output, words: impl Iterator<Item: Display>) -> io::Result<()> {
        for (position, word) in words.enumerate() {
            write!(out, "{}{word}", if position == 0 { "" } else { " " })?;
        }
        writeln!(out)
    }
}
