//! `modsys minizinc`: makes this binary a solver of MiniZinc.

mod library;

use std::{
    env, fs, io,
    path::{Path, PathBuf},
};

use serde_json::json;

use crate::{failure::Failure, output};

const LIBRARY: &str = "modsys-library";

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to write [default: where MiniZinc looks for the user's solvers]
    folder: Option<PathBuf>,
    /// Print one JSON object, with the path of the configuration
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let no_home = || Failure::Usage("there is no home folder: name a FOLDER".to_owned());
    let folder: PathBuf = arguments.folder.clone().or_else(usual_folder).ok_or_else(no_home)?;
    let program: PathBuf = env::current_exe().map_err(|error| cannot("find the path of `modsys`", &error))?;
    let program: &str = program.to_str().ok_or_else(|| Failure::Usage("the path of `modsys` is not UTF-8".into()))?;
    let configuration = json!({
        "id": "org.modsys.modsys",
        "name": "modsys",
        "version": env!("CARGO_PKG_VERSION"),
        "description": "A conflict-driven solver for the Algebra of Modular Systems",
        "executable": [program, "flatzinc"],
        "mznlib": LIBRARY,
        "tags": ["cp", "lcg", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "extraFlags": [["--verify", "Check each solution against the constraints", "bool", "false"]],
    });
    library::files().iter().try_for_each(|(name, text)| write(&folder.join(LIBRARY), name, text))?;
    write(&folder, "modsys.msc", &format!("{configuration:#}\n"))?;
    let path: String = folder.join("modsys.msc").display().to_string();
    Ok(output::print(arguments.json, &format!("wrote {path}\n"), &json!({ "configuration": path }))?)
}

fn usual_folder() -> Option<PathBuf> {
    let (variable, own): (&str, &str) = if cfg!(windows) { ("APPDATA", "MiniZinc") } else { ("HOME", ".minizinc") };
    env::var_os(variable).filter(|home| !home.is_empty()).map(|home| Path::new(&home).join(own).join("solvers"))
}

fn write(folder: &Path, name: &str, text: &str) -> Result<(), Failure> {
    let written: io::Result<()> = fs::create_dir_all(folder).and_then(|()| fs::write(folder.join(name), text));
    written.map_err(|error| cannot(&format!("write {}", folder.join(name).display()), &error))
}

fn cannot(what: &str, error: &io::Error) -> Failure {
    Failure::Usage(format!("cannot {what}: {error}"))
}
