//! `modsys flatzinc`: the solver that MiniZinc runs, with the flags and the output of the FlatZinc specification.

use std::{
    io::{self, Write},
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};

use modsys::{
    ConflictDriven, LevelStatistics, Limits, Model, Module, PartialStructure, Search, Vocabulary, formats::FlatZinc,
};

use crate::{
    failure::Failure,
    options::{Bounds, warn},
    output::{self, Output},
    progress::PROGRESS,
    watchdog::{self, Pending},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// A FlatZinc file, or `-` for standard input
    file: PathBuf,
    /// Print all solutions or, under an objective, each better one
    #[arg(short, long)]
    all_solutions: bool,
    /// Stop after N solutions; 0 is all
    #[arg(short, long, value_name = "N")]
    num_solutions: Option<u64>,
    /// Under an objective, print each better solution
    #[arg(short, long)]
    intermediate: bool,
    /// Let the solver depart from the search annotations
    #[arg(short, long)]
    free_search: bool,
    /// Search on this many threads
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=256))]
    parallel: u16,
    /// Vary the search; the same seed gives the same answer
    #[arg(short, long, value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    random_seed: i128,
    /// Print the work done
    #[arg(short, long)]
    statistics: bool,
    /// Give up after this many milliseconds; 0 is never
    #[arg(short, value_name = "MILLISECONDS", default_value_t = 0)]
    time: u64,
    /// Check each solution against the constraints, apart from the search
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    bounds: Bounds,
}

struct Report {
    out: Output,
    started: Instant,
    wants_statistics: bool,
    solutions: u64,
    /// The best solution, until it is printed.
    held: Option<(Arc<FlatZinc>, Model)>,
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    arguments.bounds.enforce_within(Some(Duration::from_millis(arguments.time)).filter(|time| !time.is_zero()))?;
    let (out, started, wants_statistics) = (output::open(), Instant::now(), arguments.statistics);
    let report = Report { out, started, wants_statistics, solutions: 0, held: None };
    let report: Pending<Report> = Pending::new(report, |report| report.finish(false, &[]));
    let problem = Arc::new(FlatZinc::read(&arguments.bounds.load(&arguments.file)?, &mut Vocabulary::new())?);
    warn(if arguments.free_search { &[] } else { problem.warnings() });
    let module: Module =
        if arguments.free_search { problem.module_with_free_search() } else { problem.module_with_search() };
    let solver = ConflictDriven::new().seed(arguments.random_seed as u64).threads(arguments.parallel.into());
    let limits: Limits = Limits::new().interrupt(&watchdog::interrupt()).progress(&PROGRESS);
    let mut search: Search = solver.verify(arguments.verify).limits(limits).start(&module)?;
    let loading: f64 = started.elapsed().as_secs_f64();
    let is_complete: bool = match solve(&problem, &mut search, arguments, &report) {
        Err(failure) if failure.is_stop() => false,
        outcome => outcome?,
    };
    let LevelStatistics { decisions, conflicts, propagations, restarts, .. } = search.statistics().total();
    let counts =
        [("nodes", decisions), ("failures", conflicts), ("propagations", propagations), ("restarts", restarts)];
    let mut statistics: Vec<String> = counts.map(|(name, count)| format!("{name}={count}")).into();
    statistics.push(format!("initTime={loading:.3}"));
    statistics.push(format!("solveTime={:.3}", started.elapsed().as_secs_f64() - loading));
    // The process is about to end, and freeing takes a noticeable time.
    std::mem::forget((search, module, problem));
    report.finish(|report| report.finish(is_complete, &statistics))
}

/// Returns whether the search is complete.
fn solve(
    problem: &Arc<FlatZinc>,
    search: &mut Search,
    flags: &Arguments,
    report: &Pending<Report>,
) -> Result<bool, Failure> {
    let (nothing, is_optimising) = (PartialStructure::new(), problem.objective().is_some());
    let models: Box<dyn Iterator<Item = Result<Model, modsys::Error>>> = match problem.objective() {
        Some(objective) => Box::new(search.improvements(objective, &nothing)?.map(|best| Ok(best?.model().clone()))),
        None => Box::new(search.models(&nothing)?.distinct_on(problem.outputs())),
    };
    let most: u64 = flags.num_solutions.unwrap_or((!is_optimising && !flags.all_solutions).into());
    let prints_each: bool =
        !is_optimising || flags.all_solutions || flags.intermediate || flags.num_solutions.is_some();
    for (model, count) in models.zip(1..) {
        let model: Model = model?;
        report.update(|report| {
            (report.held, report.solutions) = (Some((Arc::clone(problem), model)), count);
            if prints_each { report.print_solution() } else { Ok(()) }
        })?;
        if count == most {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Report {
    fn print_solution(&mut self) -> io::Result<()> {
        let Some((problem, model)) = self.held.take() else { return Ok(()) };
        writeln!(self.out, "{}----------", problem.show(&model))?;
        self.out.flush()
    }

    fn finish(mut self, is_complete: bool, statistics: &[String]) -> Result<u8, Failure> {
        self.print_solution()?;
        match (is_complete, self.solutions) {
            (true, 0) => writeln!(self.out, "=====UNSATISFIABLE====="),
            (true, _) => writeln!(self.out, "=========="),
            (false, 0) => writeln!(self.out, "=====UNKNOWN====="),
            (false, _) => Ok(()),
        }?;
        if self.wants_statistics {
            let own =
                [format!("solutions={}", self.solutions), format!("time={:.3}", self.started.elapsed().as_secs_f64())];
            statistics.iter().chain(&own).try_for_each(|line| writeln!(self.out, "%%%mzn-stat: {line}"))?;
            writeln!(self.out, "%%%mzn-stat-end")?;
        }
        self.out.flush()?;
        Ok(0)
    }
}
