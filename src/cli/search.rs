//! Runs the solver on an expression and reports what it finds.

use std::io::{self, BufWriter, Write};

use modsys::{Error, Model, Models, Module, Objective, PartialStructure, Search, Solution};

use crate::{
    cube,
    failure::Failure,
    options::Options,
    report::{End, Report, Style},
};

/// Returns the exit code.
pub fn search(module: Module, style: &impl Style, options: &Options) -> Result<u8, Failure> {
    let mut search = start(module, style, options)?;
    if let Some(count) = options.split_into {
        return print_cubes(search, count, style, options);
    }
    let mut report = Report::new(style, options);
    let end = enumerate(models(&mut search, &PartialStructure::new(), style)?, &mut report)?;
    finish(report, end, search, options)
}

/// Reports each better cost, and then the best models. Returns the exit code.
pub fn optimize(module: Module, objective: &Objective, style: &impl Style, options: &Options) -> Result<u8, Failure> {
    let mut search = start(module, style, options)?;
    if let Some(count) = options.split_into {
        return print_cubes(search, count, style, options);
    }
    let mut report = Report::new(style, options);
    let (mut best, mut end): (Option<Solution>, End) = (None, End::Exhausted);
    for solution in search.improvements(objective, &PartialStructure::new())? {
        match solution {
            Ok(solution) => report.improve(best.insert(solution).value())?,
            Err(Error::Stopped(_)) => end = End::Stopped,
            Err(error) => return Err(error.into()),
        }
    }
    let Some(best) = best else { return finish(report, end, search, options) };
    report.is_optimal = end == End::Exhausted;
    report.add(best.model())?;
    if !report.is_optimal || report.is_full() {
        return finish(report, End::Stopped, search, options);
    }
    search.add(objective.no_worse_than(best.value()))?;
    let free = best.model().literals().filter(|literal| !search.scope().contains(literal.atom())).collect();
    let is_best = |model: &Model| match style.projection() {
        Some(atoms) => atoms.iter().all(|atom| model.holds(atom) == best.model().holds(atom)),
        None => model == best.model(),
    };
    let others = models(&mut search, &free, style)?.filter(|model| !model.as_ref().is_ok_and(is_best));
    let end = enumerate(others, &mut report)?;
    finish(report, end, search, options)
}

fn start(mut module: Module, style: &impl Style, options: &Options) -> Result<Search, Failure> {
    if let Some(cube) = &options.cube {
        module = cube::restrict(module, cube, style)?;
    }
    Ok(options.start(&module, style.proofs())?)
}

fn models<'a>(
    search: &'a mut Search,
    known: &PartialStructure,
    style: &impl Style,
) -> Result<Models<&'a mut Search>, Error> {
    let all = search.models(known)?;
    Ok(if let Some(atoms) = style.projection() { all.distinct_on(atoms) } else { all })
}

fn print_cubes(mut search: Search, count: usize, style: &impl Style, options: &Options) -> Result<u8, Failure> {
    if options.cube.is_some() {
        return Err(Failure::Usage("`split` covers the whole problem: leave out --cube".to_owned()));
    }
    let (cubes, name) = (search.cubes(count)?, style.atom_names());
    let mut lines = cubes.iter().map(|cube| cube::line(cube, &name));
    let mut out = BufWriter::new(io::stdout().lock());
    if options.json {
        writeln!(out, "{}", serde_json::json!({ "cubes": lines.collect::<Vec<String>>() }))?;
    } else {
        lines.try_for_each(|line| writeln!(out, "{line}"))?;
    }
    out.flush()?;
    Ok(0)
}

fn enumerate(
    models: impl Iterator<Item = Result<Model, Error>>,
    report: &mut Report<'_, impl Style>,
) -> Result<End, Failure> {
    for model in models {
        match model {
            Ok(model) => report.add(&model)?,
            Err(Error::Stopped(_)) => return Ok(End::Stopped),
            Err(error) => return Err(error.into()),
        }
        if report.is_full() {
            return Ok(End::Stopped);
        }
    }
    Ok(End::Exhausted)
}

fn finish(report: Report<'_, impl Style>, end: End, search: Search, options: &Options) -> Result<u8, Failure> {
    let code = report.finish(end, options.wants_statistics().then(|| search.statistics()))?;
    // The process is about to end, and freeing every clause list takes a noticeable time.
    std::mem::forget(search);
    Ok(code)
}
