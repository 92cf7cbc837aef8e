//! Runs the solver on an expression and reports what it finds.

use modsys::{Error, Module, Solver};

use crate::{
    failure::Failure,
    options::Options,
    report::{End, Report, Style},
};

/// Returns the exit code.
pub fn search(module: Module, style: &impl Style, options: &Options) -> Result<u8, Failure> {
    let mut solver = Solver::new(module)?;
    solver.set_seed(options.seed);
    solver.set_time_limit(options.time_limit);
    let mut report = Report::new(style, options);
    let mut end = End::Exhausted;
    for model in solver.models() {
        match model {
            Ok(model) => report.add(&model)?,
            Err(Error::Stopped(_)) => end = End::Stopped,
            Err(error) => return Err(error.into()),
        }
        if end == End::Stopped || report.is_full() {
            end = End::Stopped;
            break;
        }
    }
    Ok(report.finish(end, options.stats.then(|| solver.statistics().to_string()))?)
}
