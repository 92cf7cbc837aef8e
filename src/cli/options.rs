//! The flags that all subcommands share, and the input that they govern.

use std::{
    fmt::Display,
    io::{self, BufRead, Write},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
    time::Duration,
};

use modsys::{
    ConflictDriven, Error, Limits, Module, Search,
    certificate::{Certificate, Rejection},
    formats::{Loader, ReadError, Source},
    proof::CuttingPlanes,
};

use crate::{failure::Failure, progress::PROGRESS, watchdog};

#[derive(Clone, clap::Args)]
pub struct Options {
    /// Stop after N models (optimal ones, under an objective); 0 is all [default: 1]
    #[arg(short = 'n', long, value_name = "N")]
    pub models: Option<u64>,
    /// Print no models
    #[arg(short, long, overrides_with = "quiet")]
    pub quiet: bool,
    #[command(flatten)]
    pub bounds: Bounds,
    /// Vary the search; the same seed gives the same answer
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Search on this many threads
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: u16,
    /// Check each model against the problem, apart from the search, before it is reported
    #[arg(long)]
    verify: bool,
    /// Search only this cube, a line from `modsys split`
    #[arg(long, allow_hyphen_values = true)]
    pub cube: Option<String>,
    /// What conflicts teach [default: cutting-planes for OPB, else resolution]
    #[arg(long, value_name = "SYSTEM")]
    pub proof_system: Option<Proofs>,
    /// Print the work done at each nesting level, and that of grounding each sentence
    #[arg(long, overrides_with = "stats")]
    stats: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Under an objective, as in clasp: `opt` for one optimal model, `optN` for all, `enum[,BOUND]` for models with
    /// their costs, or `ignore`
    #[arg(long, value_name = "MODE", value_parser = opt_mode, hide_short_help = true)]
    pub opt_mode: Option<OptMode>,
    /// In clasp's style of output, print only the atoms, the costs and the verdict, as its -V0 does
    #[arg(long, hide_short_help = true)]
    pub terse: bool,
    /// Set by the flags that ask for consequences in place of models.
    #[arg(skip)]
    pub consequences: Option<Consequences>,
    /// Set by `modsys split`: print this many cubes in place of models.
    #[arg(skip)]
    pub split_into: Option<usize>,
    /// Set by `--proof`.
    #[arg(skip)]
    pub proof: Option<ProofRequest>,
    /// Set by `modsys check`: check this certificate in place of a search.
    #[arg(skip)]
    pub checking: Option<Arc<Checking>>,
}

#[derive(Clone)]
pub struct ProofRequest {
    pub path: PathBuf,
    pub format: Option<ProofFormat>,
    pub about: String,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum ProofFormat {
    Certificate,
    Drat,
    DratBinary,
    Lrat,
    LratBinary,
    Veripb,
}

pub struct Checking {
    pub path: PathBuf,
    pub question: String,
    pub certificate: Mutex<Option<Certificate<Box<dyn BufRead + Send>>>>,
}

impl Checking {
    pub fn failure(&self, rejection: &Rejection) -> Failure {
        Failure::Usage(format!("{}:{}: {}", self.path.display(), rejection.line(), rejection.cause()))
    }
}

/// The limits of every subcommand that reads input.
#[derive(Clone, clap::Args)]
pub struct Bounds {
    /// Give up after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Refuse input that is larger than this, once unpacked
    #[arg(long, value_name = "BYTES", default_value_t = Loader::DEFAULT_SIZE_LIMIT)]
    size_limit: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum OptMode {
    One,
    All,
    /// The models that are no worse than the bound.
    Enumerate(Option<i128>),
    Ignore,
}

#[derive(Clone, Copy)]
pub struct Consequences {
    pub are_brave: bool,
    /// Whether they are headed like a model, as in clasp.
    pub is_answer: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Proofs {
    Resolution,
    CuttingPlanes,
}

impl Options {
    /// How many models to report; `None` for all.
    pub fn wanted(&self) -> Option<u64> {
        Some(self.models.unwrap_or((self.opt_mode != Some(OptMode::All)).into())).filter(|&wanted| wanted > 0)
    }

    /// Whether all that is asked is one model.
    pub fn wants_one(&self) -> bool {
        self.wanted() == Some(1) && self.split_into.is_none() && self.consequences.is_none()
    }

    /// The solver that the flags describe.
    pub fn solver(&self) -> ConflictDriven {
        ConflictDriven::new().seed(self.seed).threads(self.threads.into()).verify(self.verify).limits(self.limits())
    }

    /// The time limit and Ctrl-C, for all work that is left.
    pub fn limits(&self) -> Limits {
        Limits::new().interrupt(&watchdog::interrupt()).progress(&PROGRESS)
    }

    /// A run that was stopped shows how far it got.
    pub fn wants_statistics(&self) -> bool {
        self.stats || watchdog::has_stopped()
    }

    /// Under `--stats`, tells the author of a theory where its time goes. This comes before the search, which may be long.
    pub fn profile(&self, profile: impl Display) {
        if self.stats && !self.json {
            // A closed standard error must not cost the answer.
            let _ = writeln!(io::stderr(), "{profile}");
        }
    }

    /// Starts that solver, with the `usual` proof system unless the flags name one.
    pub fn start(&self, module: &Module, usual: Proofs) -> Result<Search, Error> {
        match self.proof_system.unwrap_or(usual) {
            Proofs::Resolution => self.solver().start(module),
            Proofs::CuttingPlanes => self.solver().proof_system(CuttingPlanes).start(module),
        }
    }

    /// Loads a file, or standard input for `-`.
    pub fn load(&self, path: &Path) -> Result<Source, ReadError> {
        self.bounds.load(path)
    }
}

impl Bounds {
    /// Starts the clock, and takes over Ctrl-C.
    pub fn enforce(&self) -> Result<(), Failure> {
        self.enforce_within(None)
    }

    /// Like [`enforce`](Self::enforce), with a second time limit.
    pub fn enforce_within(&self, other: Option<Duration>) -> Result<(), Failure> {
        watchdog::start(self.time_limit.into_iter().chain(other).min())
    }

    /// Loads a file, or standard input for `-`.
    pub fn load(&self, path: &Path) -> Result<Source, ReadError> {
        let loader: Loader = Loader::new().size_limit(self.size_limit);
        if path == Path::new("-") { loader.stdin() } else { loader.open(path) }
    }
}

/// An empty text is a valid theory, set of facts or framework, but it is also what a failed export leaves.
pub fn warn_if_empty(source: Source) -> Source {
    if source.text().trim_start().is_empty() {
        warn(&[format!("{} is empty", source.name())]);
    }
    source
}

pub fn warn(warnings: &[impl Display]) {
    for warning in warnings {
        // A closed standard error must not cost the answer.
        let _ = writeln!(io::stderr(), "warning: {warning}");
    }
}

fn opt_mode(text: &str) -> Result<OptMode, &'static str> {
    match text.split_once(',').map_or((text, None), |(mode, bound)| (mode, Some(bound.parse()))) {
        ("opt", None) => Ok(OptMode::One),
        ("optN", None) => Ok(OptMode::All),
        ("ignore", None) => Ok(OptMode::Ignore),
        ("enum", bound @ (None | Some(Ok(_)))) => Ok(OptMode::Enumerate(bound.and_then(Result::ok))),
        _ => Err("expected opt, optN, ignore, enum, or enum with one bound, as in enum,10"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}
