//! Runs the solver on an expression and reports what it finds.

use std::{io::Write, sync::Arc};

use modsys::{Error, Model, Models, Module, Number, Objective, PartialStructure, Search, Solution};

use crate::{
    consequences, cube,
    failure::Failure,
    options::{OptMode, Options},
    output,
    proof::{self, Prover},
    report::{End, Report, Style},
    watchdog::{self, Pending},
};

/// Reports the models or, under an objective, each better cost and then the best models. Returns the exit code.
pub fn search(
    mut module: Module,
    objective: Option<&Objective>,
    style: impl Style,
    options: &Options,
) -> Result<u8, Failure> {
    if let Some(checking) = &options.checking {
        let answer = |has_model: bool| if has_model != style.is_negated() { "SATISFIABLE" } else { "UNSATISFIABLE" };
        return proof::verify(checking, (&module, objective), answer, options);
    } else if let Some(request) = &options.proof {
        let file = proof::create(request, false)?;
        return Prover::new(&file, request, style.proofs(), options).report(&module, objective, style);
    } else if let Some(cube) = &options.cube {
        module = cube::restrict(module, cube, &style)?;
    }
    let priced_by: Option<&Objective> = objective.filter(|_| matches!(options.opt_mode, Some(OptMode::Enumerate(_))));
    if let (Some(objective), Some(OptMode::Enumerate(Some(bound)))) = (objective, options.opt_mode) {
        module *= objective.no_worse_than(&[bound.into()]);
    }
    let objective: Option<&Objective> =
        objective.filter(|_| priced_by.is_none() && options.opt_mode != Some(OptMode::Ignore));
    let mut search: Search = options.start(&module, style.proofs())?;
    drop(module);
    if let Some(count) = options.split_into {
        return print_cubes(&mut search, count, &style, options);
    } else if let Some(question) = options.consequences {
        return consequences::answer(&mut search, objective, question, &style, options);
    }
    let style = Arc::new(style);
    let report = Report::new(Arc::clone(&style), options).pending();
    report.update(|report| report.priced_by = priced_by.cloned());
    let outcome: Result<End, Failure> = match objective {
        Some(objective) => optimize(&mut search, objective, &*style, &report, options),
        None if only_counts(options) => count(&mut search, &PartialStructure::new(), &*style, &report),
        None => enumerate(models(&mut search, &PartialStructure::new(), &*style)?, &report),
    };
    let end: End = outcome.or_else(|failure| if failure.is_stop() { Ok(End::Stopped) } else { Err(failure) })?;
    let statistics = options.wants_statistics().then(|| search.statistics());
    // The process is about to end, and freeing every clause list takes a noticeable time.
    std::mem::forget(search);
    report.finish(|report| report.finish(end, statistics))
}

fn optimize<S: Style>(
    search: &mut Search,
    objective: &Objective,
    style: &S,
    report: &Pending<Report<S>>,
    options: &Options,
) -> Result<End, Failure> {
    let mut best: Option<Solution> = None;
    for solution in search.improvements(objective, &PartialStructure::new())? {
        let solution: &Solution = best.insert(solution?);
        report.update(|report| report.improve(solution.clone()))?;
    }
    let Some(best) = best else { return Ok(End::Exhausted) };
    report.update(|report| report.is_optimal = true);
    if enumerate([Ok(best.model().clone())].into_iter(), report)? == End::Stopped
        || options.opt_mode == Some(OptMode::One)
    {
        return Ok(End::Stopped);
    }
    let free = best.model().literals().filter(|literal| !search.scope().contains(literal.atom())).collect();
    search.extend(objective.no_worse_than(best.value()))?;
    if only_counts(options) {
        return count(search, &free, style, report);
    }
    let is_best = |model: &Model| match style.projection() {
        Some(atoms) => atoms.iter().all(|atom| model.holds(atom) == best.model().holds(atom)),
        None => model == best.model(),
    };
    enumerate(models(search, &free, style)?.filter(|model| !model.as_ref().is_ok_and(is_best)), report)
}

fn only_counts(options: &Options) -> bool {
    options.quiet && options.wanted().is_none()
}

/// One model comes first, so that a count which is stopped still has its verdict.
fn count<S: Style>(
    search: &mut Search,
    known: &PartialStructure,
    style: &S,
    report: &Pending<Report<S>>,
) -> Result<End, Failure> {
    if report.update(|report| report.is_empty()) {
        let Some(model) = search.expand(known)? else { return Ok(End::Exhausted) };
        report.update(|report| report.add(&model))?;
    }
    let count: Number = models(search, known, style)?.try_count()?;
    report.update(|report| report.set_count(&count));
    Ok(End::Exhausted)
}

fn models<'a>(
    search: &'a mut Search,
    known: &PartialStructure,
    style: &impl Style,
) -> Result<Models<&'a mut Search>, Error> {
    let all = search.models(known)?;
    Ok(if let Some(atoms) = style.projection() { all.distinct_on(atoms) } else { all })
}

fn print_cubes(search: &mut Search, count: usize, style: &impl Style, options: &Options) -> Result<u8, Failure> {
    let (cubes, name) = (search.cubes(count)?, style.atom_names());
    let mut lines = cubes.iter().map(|cube| cube::line(cube, &name));
    let mut out = output::open();
    if options.json {
        writeln!(out, "{}", serde_json::json!({ "cubes": lines.collect::<Vec<String>>() }))?;
    } else {
        lines.try_for_each(|line| writeln!(out, "{line}"))?;
    }
    out.flush()?;
    watchdog::finish(|| Ok(0))
}

fn enumerate(
    models: impl Iterator<Item = Result<Model, Error>>,
    report: &Pending<Report<impl Style>>,
) -> Result<End, Failure> {
    for model in models {
        let model: Model = model?;
        if report.update(|report| report.add(&model).map(|()| report.is_full()))? {
            return Ok(End::Stopped);
        }
    }
    Ok(End::Exhausted)
}
