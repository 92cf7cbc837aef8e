//! Questions about all models of a theory at once: how many there are, and what holds in some or in all.

use std::io::Write;

use modsys::{Atom, Literal, Module, Number, Objective, PartialStructure, Relation, Search};
use serde_json::json;

use crate::{
    atoms::Atoms,
    cube,
    failure::Failure,
    options::{Options, Proofs, warn},
    output,
    statistics::to_json,
    watchdog,
};

#[derive(clap::Args, Default)]
#[group(multiple = false, conflicts_with = "models")]
pub struct Questions {
    /// Print the number of models (optimal ones, under an objective); independent parts are counted apart
    #[arg(long, hide_short_help = true)]
    count: bool,
    /// Print the atoms that hold in some model
    #[arg(long, hide_short_help = true)]
    brave: bool,
    /// Print the atoms that hold in every model
    #[arg(long, hide_short_help = true)]
    cautious: bool,
}

enum Answer {
    Count(Number),
    /// `None` if there is no model.
    Consequences(Option<Vec<String>>),
}

impl Questions {
    pub fn is_asked(&self) -> bool {
        self.count || self.brave || self.cautious
    }

    /// A stop leaves the answer unknown, since a part of it would mislead. Returns the exit code.
    pub fn answer(
        &self,
        mut module: Module,
        objective: Option<&Objective>,
        style: &Atoms,
        options: &Options,
    ) -> Result<u8, Failure> {
        if let Some(cube) = &options.cube {
            module = cube::restrict(module, cube, style)?;
        }
        if !self.count && !style.values.is_empty() {
            warn(&["--brave and --cautious list the atoms of relations, and leave out the values of functions"]);
        }
        let (mut search, nothing): (Search, _) = (options.start(&module, Proofs::Resolution)?, PartialStructure::new());
        let best = objective.map(|objective| search.optimize(objective, &nothing)).transpose()?.flatten();
        if let Some((objective, best)) = objective.zip(best.as_ref()) {
            search.extend(objective.no_worse_than(best.value()))?;
        }
        let atoms: Vec<Atom> = style.relations.iter().flat_map(Relation::atoms).collect();
        let names = |found: Option<Vec<Literal>>| found.map(|all| all.iter().map(Literal::to_string).collect());
        let answer: Answer = match self {
            Self { brave: true, .. } => Answer::Consequences(names(search.brave(atoms, &nothing)?)),
            Self { cautious: true, .. } => Answer::Consequences(names(search.cautious(atoms, &nothing)?)),
            _ => Answer::Count(search.models(&nothing)?.try_count()?),
        };
        let cost: Option<&Number> = best.as_ref().and_then(|best| best.value().first());
        watchdog::finish(|| self.print(&answer, cost, &search, options))
    }

    fn print(&self, answer: &Answer, cost: Option<&Number>, search: &Search, options: &Options) -> Result<u8, Failure> {
        let (result, code): (&str, u8) = match answer {
            Answer::Count(count) if *count == 0 => ("UNSATISFIABLE", 20),
            Answer::Consequences(None) => ("UNSATISFIABLE", 20),
            _ if cost.is_some() => ("OPTIMUM FOUND", 30),
            _ => ("SATISFIABLE", 30),
        };
        let (key, label): (&str, &str) = if self.brave { ("brave", "Brave") } else { ("cautious", "Cautious") };
        let (mut out, statistics) = (output::open(), options.wants_statistics().then(|| search.statistics()));
        if options.json {
            write!(out, r#"{{"result":"{result}""#)?;
            match answer {
                Answer::Count(count) => write!(out, r#","count":{count},"exhausted":true"#)?,
                Answer::Consequences(found) => {
                    found.iter().try_for_each(|atoms| write!(out, r#","{key}":{}"#, json!(atoms)))?
                }
            }
            cost.iter().try_for_each(|cost| write!(out, r#","cost":[{cost}]"#))?;
            statistics.iter().try_for_each(|table| write!(out, r#","statistics":{}"#, to_json(table)))?;
            writeln!(out, "}}")?;
        } else {
            match answer {
                Answer::Count(count) => writeln!(out, "{result}\nModels : {count}")?,
                Answer::Consequences(None) => writeln!(out, "{result}")?,
                Answer::Consequences(Some(atoms)) => {
                    if !options.quiet {
                        writeln!(out, "{label}:\n{}", atoms.join(" "))?;
                    }
                    writeln!(out, "{result}\nConsequences : {}", atoms.len())?;
                }
            }
            cost.iter().try_for_each(|cost| writeln!(out, "Optimization : {cost}"))?;
            statistics.iter().try_for_each(|table| writeln!(out, "{table}"))?;
        }
        out.flush()?;
        Ok(code)
    }
}
