//! What holds in some model, or in all.

use std::{
    collections::{HashMap, HashSet},
    io::Write,
};

use modsys::{Error, Literal, Number, Objective, PartialStructure, Search, Solution};
use serde_json::json;

use crate::{
    dialect::Dialect,
    failure::Failure,
    options::{Consequences, Options},
    output,
    report::Style,
    statistics::to_json,
    watchdog,
};

/// Under an objective, only the optimal models count. A stop leaves the answer unknown, since a part of it would mislead.
pub fn answer(
    search: &mut Search,
    objective: Option<&Objective>,
    Consequences { are_brave, is_answer }: Consequences,
    style: &impl Style,
    options: &Options,
) -> Result<u8, Failure> {
    let candidates: Vec<(String, Literal)> = style.candidates()?;
    let best: Option<Solution> =
        objective.map(|objective| search.optimize(objective, &PartialStructure::new())).transpose()?.flatten();
    if let Some((objective, best)) = objective.zip(best.as_ref()) {
        search.extend(objective.no_worse_than(best.value()))?;
    }
    let found: Option<Vec<&str>> = find(search, &candidates, are_brave)?;
    let costs: Option<Vec<String>> = best.map(|best| best.value().iter().map(Number::to_string).collect());
    let is_like_clasp: bool = style.dialect() == Dialect::Clasp;
    let (result, code): (&str, u8) = match (&found, &costs) {
        (None, _) => ("UNSATISFIABLE", 20),
        (_, Some(_)) => ("OPTIMUM FOUND", 30),
        _ => ("SATISFIABLE", if is_like_clasp { 30 } else { 10 }),
    };
    let (key, label): (&str, &str) = if are_brave { ("brave", "Brave:") } else { ("cautious", "Cautious:") };
    watchdog::finish(|| {
        let (mut out, statistics) = (output::open(), options.wants_statistics().then(|| search.statistics()));
        if options.json {
            write!(out, r#"{{"result":"{result}""#)?;
            found.iter().try_for_each(|atoms| write!(out, r#","{key}":{}"#, json!(atoms)))?;
            costs.iter().try_for_each(|costs| write!(out, r#","cost":[{}]"#, costs.join(",")))?;
            statistics.iter().try_for_each(|table| write!(out, r#","statistics":{}"#, to_json(table)))?;
            writeln!(out, "}}")?;
            return Ok(out.flush().map(|()| code)?);
        }
        let printed: Option<String> = found.as_ref().filter(|_| !options.quiet).map(|atoms| atoms.join(" "));
        let heading: String =
            if options.terse { String::new() } else { format!("{}\n", if is_answer { "Answer: 1" } else { label }) };
        match printed {
            Some(atoms) if is_like_clasp => writeln!(out, "{heading}{atoms}\n{result}"),
            Some(atoms) => writeln!(out, "s {result}\nv {atoms}"),
            None => writeln!(out, "{}{result}", if is_like_clasp { "" } else { "s " }),
        }?;
        let count = found.iter().map(|atoms| format!("Consequences : {}", atoms.len()));
        let summary =
            count.chain(costs.map(|costs| format!("Optimization : {}", costs.join(" ")))).filter(|_| !options.terse);
        for text in summary.chain(statistics.map(|table| table.to_string())) {
            text.lines().try_for_each(|line| writeln!(out, "{}{line}", if is_like_clasp { "" } else { "c " }))?;
        }
        Ok(out.flush().map(|()| code)?)
    })
}

/// A name holds where any of its literals does.
fn find<'a>(
    search: &mut Search,
    candidates: &'a [(String, Literal)],
    are_brave: bool,
) -> Result<Option<Vec<&'a str>>, Error> {
    let (literals, nothing) = (candidates.iter().map(|candidate| candidate.1), PartialStructure::new());
    let found: Option<Vec<Literal>> =
        if are_brave { search.brave(literals, &nothing) } else { search.cautious(literals, &nothing) }?;
    let Some(found) = found.map(HashSet::<Literal>::from_iter) else { return Ok(None) };
    let (mut conditions, mut names): (HashMap<&str, Vec<Literal>>, Vec<&str>) = Default::default();
    candidates.iter().for_each(|(name, literal)| conditions.entry(name).or_default().push(*literal));
    for (name, _) in candidates {
        let own: Vec<Literal> = conditions.remove(name.as_str()).unwrap_or_default();
        let holds: bool = own.iter().any(|literal| found.contains(literal))
            || !are_brave
                && own.len() > 1
                && search.solve_under(own.iter().map(|&literal| !literal))?.model().is_none();
        names.extend(holds.then_some(name.as_str()));
    }
    Ok(Some(names))
}
