//! Runs the solver on an expression and reports what it finds.

use modsys::{Error, Module, PartialStructure};

use crate::{
    failure::Failure,
    options::Options,
    report::{End, Report, Style},
};

/// Returns the exit code.
pub fn search(module: Module, style: &impl Style, options: &Options) -> Result<u8, Failure> {
    let mut search = options.solver().start(&module)?;
    drop(module);
    let mut report = Report::new(style, options);
    let mut end = End::Exhausted;
    for model in search.models(&PartialStructure::new())? {
        match model {
            Ok(model) => report.add(&model)?,
            Err(Error::Stopped(_)) => end = End::Stopped,
            Err(error) => return Err(error.into()),
        }
        if report.is_full() {
            end = End::Stopped;
            break;
        }
    }
    let code = report.finish(end, options.stats.then(|| search.statistics().to_string()))?;
    // The process is about to end, and freeing every clause list takes a noticeable time.
    std::mem::forget(search);
    Ok(code)
}
