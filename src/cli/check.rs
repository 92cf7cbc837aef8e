//! `modsys check`: builds the expression as the subcommand that wrote a certificate did, and checks the one against the
//! other.

use std::{
    ffi::OsString,
    fs::File,
    io::{BufRead, BufReader, Cursor},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use clap::Parser;
use modsys::certificate::Certificate;

use crate::{
    af,
    failure::Failure,
    options::{Bounds, Checking, Options},
    run, solve,
};

/// A certificate is input, so it may name no other flags, and no file.
const FLAGS: [&str; 8] =
    ["--maxsat", "--paper", "--theory", "--semantics=", "--task=", "--argument=", "--format=", "--ground-limit="];

#[derive(clap::Args)]
pub struct Arguments {
    /// The input as it was given to `solve`, `run` or `af`, then the file of `--theory` if there was one, and last the
    /// certificate
    #[arg(value_name = "FILE", required = true, num_args = 2..)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    bounds: Bounds,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Parser)]
enum Question {
    Solve(solve::Arguments),
    Run(run::Arguments),
    Af(af::Arguments),
}

pub fn run(Arguments { files, bounds, json }: &Arguments) -> Result<u8, Failure> {
    let (path, inputs): (&PathBuf, &[PathBuf]) = files.split_last().expect("two files are required");
    let mut checking = Checking { path: path.clone(), question: String::new(), certificate: Mutex::new(None) };
    let certificate = Certificate::open(open(path, bounds)?).map_err(|rejection| checking.failure(&rejection))?;
    let words: Vec<String> = serde_json::from_str(certificate.about()).unwrap_or_default();
    let is_known =
        |word: &String| FLAGS.iter().any(|flag| word == flag || flag.ends_with('=') && word.starts_with(flag));
    if words.is_empty() || !words[1..].iter().all(is_known) || !["solve", "run", "af"].contains(&&*words[0]) {
        return Err(Failure::Usage(format!("{}: it was not written by `modsys solve`, `run` or `af`", path.display())));
    }
    checking.question = words.join(" ").escape_debug().to_string();
    checking.certificate = Mutex::new(Some(certificate));
    let mut question: Question = Question::try_parse_from(command_line(&words, inputs)?)?;
    let options: &mut Options = match &mut question {
        Question::Solve(arguments) => &mut arguments.options,
        Question::Run(arguments) => &mut arguments.options,
        Question::Af(arguments) => &mut arguments.options,
    };
    (options.bounds, options.json, options.checking) = (bounds.clone(), *json, Some(Arc::new(checking)));
    match &question {
        Question::Solve(arguments) => solve::run(arguments),
        Question::Run(arguments) => run::run(arguments),
        Question::Af(arguments) => af::run(arguments),
    }
}

/// Plain text is read as it is needed, and may be of any size. Anything else is unpacked and decoded first.
fn open(path: &Path, bounds: &Bounds) -> Result<Box<dyn BufRead + Send>, Failure> {
    if let Ok(mut file) = File::open(path).map(|file| BufReader::with_capacity(1 << 16, file))
        && (!path.is_file()
            || file.fill_buf().is_ok_and(|start| start.starts_with(b"modsys") && start.contains(&b'\n')))
    {
        return Ok(Box::new(file));
    }
    Ok(Box::new(Cursor::new(bounds.load(path)?.text().to_owned())))
}

fn command_line(words: &[String], mut inputs: &[PathBuf]) -> Result<Vec<OsString>, Failure> {
    let has_theory: bool = words.iter().any(|word| word == "--theory");
    if words[0] != "run" && inputs.len() != 1 + usize::from(has_theory) {
        let wanted: &str = if has_theory { "the problem and the theory" } else { "one input" };
        return Err(Failure::Usage(format!("this certificate is about {wanted}, but {} are given", inputs.len())));
    }
    let flag = |name: &str, path: &PathBuf| OsString::from_iter([name.as_ref(), path.as_os_str()]);
    let mut line: Vec<OsString> = vec!["modsys".into()];
    line.extend(words.iter().filter(|&word| word != "--theory").map(OsString::from));
    if let (true, Some((theory, others))) = (has_theory, inputs.split_last()) {
        line.push(flag("--theory=", theory));
        inputs = others;
    }
    match &*words[0] {
        "af" => line.push(flag("--file=", &inputs[0])),
        _ => line.extend(["--".into()].into_iter().chain(inputs.iter().map(OsString::from))),
    }
    Ok(line)
}
