//! `modsys ground`: a theory's ground problem, for other solvers.

use std::io::Write;

use modsys::{
    Limits,
    formats::{Export, ExportError},
};
use serde_json::json;

use crate::{failure::Failure, options::Bounds, output, run::Problem, watchdog};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    problem: Problem,
    /// [default: DIMACS where nothing is nested, and QCIR otherwise]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Print one JSON object, with the format and the text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    bounds: Bounds,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Dimacs,
    Qcir,
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    arguments.bounds.enforce()?;
    let limits: Limits = Limits::new().interrupt(&watchdog::interrupt());
    let ground = arguments
        .problem
        .ground(|path| arguments.bounds.load(path), |grounding| grounding.lazy(false).limits(limits))?;
    if ground.objective().is_some() {
        return Err(cannot_hold("`minimize`"));
    }
    if ground.functions().any(|(_, values)| !values.is_empty()) {
        return Err(cannot_hold("an integer-valued function"));
    }
    let export = Export::new(ground.module())?;
    drop(ground);
    let is_qcir = arguments.format.map_or(export.is_nested(), |format| format == Format::Qcir);
    let mut out = output::open();
    if arguments.json {
        let mut text = Vec::new();
        write(&export, is_qcir, &mut text)?;
        let format = if is_qcir { "qcir" } else { "dimacs" };
        writeln!(out, "{}", json!({ "format": format, "text": String::from_utf8_lossy(&text) }))?;
    } else {
        write(&export, is_qcir, &mut out)?;
    }
    out.flush()?;
    watchdog::finish(|| Ok(0))
}

fn write(export: &Export, is_qcir: bool, out: impl Write) -> Result<(), ExportError> {
    if is_qcir { export.write_qcir(out) } else { export.write_dimacs(out) }
}

fn cannot_hold(what: &str) -> Failure {
    Failure::Usage(format!("neither DIMACS nor QCIR can hold {what}; `modsys run` solves this theory"))
}

impl From<ExportError> for Failure {
    fn from(error: ExportError) -> Self {
        match error {
            ExportError::Io(error) => error.into(),
            // Without Rust modules and lazy sentences, these are the only parts that are not clauses.
            ExportError::Opaque { .. } => cannot_hold("a count or a sum (`#{...}`, `#sum{...}`)"),
            other => Self::Usage(other.to_string()),
        }
    }
}
