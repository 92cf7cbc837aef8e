//! `modsys af`: questions about an argumentation framework.

mod input;
mod protocol;
mod task;

use std::{ffi::OsString, path::PathBuf};

use modsys::{
    formats::Source,
    logics::argumentation::{Reasoner, Semantics},
    theory::Theory,
};
use serde_json::json;

use self::{
    input::{Format, Input},
    protocol::{Names, Protocol, Reply},
    task::{Question, Task},
};
use crate::{
    failure::Failure,
    options::{Options, warn, warn_if_empty},
    output,
    watchdog::Pending,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// SE, EE, CE, DC or DS, with -CO, -PR, -GR, -ST, -SST, -STG, -ID, -AD or -CF
    #[arg(short = 'p', long)]
    task: Option<String>,
    /// The framework, abstract or assumption-based (`p aba`); `-` is standard input
    #[arg(short, long)]
    file: Option<PathBuf>,
    /// Also written -fo [default: told from the content]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// The argument that DC and DS ask about
    #[arg(short, long, allow_hyphen_values = true)]
    argument: Option<String>,
    /// Use this semantics: a theory with the inputs arg/1 and att/2 and the output in/1
    #[arg(long, value_name = "FILE")]
    theory: Option<PathBuf>,
    /// Use the theory of "Declarative Solver Development: Case Studies"
    #[arg(long, conflicts_with = "theory")]
    paper: bool,
    /// Print the theory of the semantics, and stop; with `-fo aba`, that for assumption-based frameworks
    #[arg(long)]
    print_theory: bool,
    /// List the tasks, and stop
    #[arg(long)]
    problems: bool,
    /// List the formats, and stop
    #[arg(long)]
    formats: bool,
    #[command(flatten)]
    options: Options,
}

/// The protocol's `-fo`, which clap would read as `-f o`, becomes `--format`.
pub fn with_long_format_flag(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut words: Vec<OsString> = words.collect();
    for at in 2..words.len() {
        if words[1] == "af" && words[at] == "-fo" && words[at - 1] != "-a" && words[at - 1] != "--argument" {
            words[at] = "--format".into();
        }
    }
    words
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let Arguments { options, .. } = arguments;
    if options.cube.is_some() {
        return Err(Failure::Usage("`af` takes no cubes: --cube is for `solve` and `run`".to_owned()));
    }
    if options.opt_mode.is_some() || options.terse {
        return Err(Failure::Usage("--opt-mode and --terse are for `solve` and `run`".to_owned()));
    }
    if options.proof_system.is_some() {
        warn(&["--proof-system has no effect: `af` always learns by resolution"]);
    }
    if arguments.problems || arguments.formats {
        let formats = || ["apx", "tgf", "i23"].map(str::to_owned).to_vec();
        let (key, list) = if arguments.problems { ("problems", Task::all()) } else { ("formats", formats()) };
        return Ok(output::print(options.json, &format!("[{}]\n", list.join(",")), &json!({ key: list }))?);
    }
    if arguments.is_bare() {
        let (name, version) = (env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"));
        let object = json!({ "name": name, "version": version });
        return Ok(output::print(options.json, &format!("{name} {version}\n"), &object)?);
    }
    let missing = |flag: &str| Failure::Usage(format!("{flag} is missing (see --help)"));
    let Task { question, semantics } = Task::parse(arguments.task.as_deref().ok_or_else(|| missing("-p TASK"))?)?;
    options.bounds.enforce()?;
    if arguments.print_theory {
        let meaning: Meaning = arguments.meaning(semantics)?;
        return Ok(output::print_theory(options.json, meaning.theory(arguments.format == Some(Format::Aba))?.text())?);
    }
    let path: &PathBuf = arguments.file.as_ref().ok_or_else(|| missing("-f FILE"))?;
    Protocol::start(None, options);
    let meaning: Meaning = arguments.meaning(semantics)?;
    let framework = Input::read(&warn_if_empty(options.load(path)?), arguments.format)?;
    let query = arguments.query(&framework, question)?;
    let protocol: Pending<Protocol> = Protocol::start(Some(&framework), options);
    let mut reasoner = meaning.reasoner(&framework, options)?;
    let reply: Reply<'_> = match answer(&mut reasoner, &framework, (question, query), &protocol, options) {
        Err(failure) if failure.is_stop() => Reply::Unknown,
        outcome => outcome?,
    };
    let statistics = options.wants_statistics().then(|| reasoner.statistics().clone());
    // The process is about to end, and freeing a ground theory takes a noticeable time.
    std::mem::forget(reasoner);
    protocol.finish(|protocol| protocol.finish(reply, statistics))
}

/// Lists extensions as they come, and returns what is left to print.
fn answer<'a>(
    reasoner: &mut Reasoner<'_>,
    framework: &'a Input,
    (question, query): (Question, u32),
    protocol: &Pending<Protocol>,
    options: &Options,
) -> Result<Reply<'a>, Failure> {
    let names = |extension: Vec<u32>| extension.into_iter().map(|argument| framework.name(argument)).collect();
    // `proves` is the verdict if there is a witness.
    let witness = |found: Option<Vec<u32>>, proves: bool| {
        found.map_or(Reply::Verdict(!proves), |extension| Reply::Witness(proves, names(extension)))
    };
    let has_witnesses: bool = !options.quiet && protocol.update(|protocol| protocol.has_witnesses());
    let wanted: usize = options.models.filter(|&n| n > 0).and_then(|n| n.try_into().ok()).unwrap_or(usize::MAX);
    Ok(match question {
        Question::Some => match reasoner.some_extension()? {
            Some(extension) if !options.quiet => Reply::Extension(names(extension)),
            found => Reply::Verdict(found.is_some()),
        },
        Question::Every if options.quiet && wanted == usize::MAX => Reply::Count(reasoner.count()?),
        Question::Every if options.quiet => {
            Reply::Count(reasoner.extensions()?.take(wanted).try_fold(0u64, |n, found| found.map(|_| n + 1))?.into())
        }
        Question::Every => {
            for extension in reasoner.extensions()?.take(wanted) {
                let extension: Names<'_> = names(extension?);
                protocol.update(|protocol| protocol.list(&extension))?;
            }
            Reply::EndOfList
        }
        Question::Count => Reply::Count(reasoner.count()?),
        Question::Credulous if has_witnesses => witness(reasoner.extension_with(query)?, true),
        Question::Skeptical if has_witnesses => witness(reasoner.extension_without(query)?, false),
        Question::Credulous => Reply::Verdict(reasoner.is_credulously_accepted(query)?),
        Question::Skeptical => Reply::Verdict(reasoner.is_skeptically_accepted(query)?),
    })
}

enum Meaning {
    BuiltIn(Semantics),
    Paper(&'static str),
    Theory(Source),
}

impl Meaning {
    fn theory(&self, has_assumptions: bool) -> Result<Source, Failure> {
        let text: Result<&str, &str> = match (self, has_assumptions) {
            (Self::Theory(source), _) => return Ok(source.clone()),
            (Self::BuiltIn(semantics), false) => Ok(semantics.theory()),
            (Self::BuiltIn(semantics), true) => {
                semantics.assumption_theory().ok_or("assumption-based frameworks have the semantics CO, PR and ST only")
            }
            (Self::Paper(text), false) => Ok(text),
            (Self::Paper(_), true) => Err("the paper has no theories for assumption-based frameworks"),
        };
        text.map(|text| Source::from_text("<theory>", text)).map_err(|cause| Failure::Usage(cause.to_owned()))
    }

    fn reasoner<'a>(&self, input: &'a Input, options: &Options) -> Result<Reasoner<'a>, Failure> {
        let theory = || -> Result<Theory, Failure> {
            Ok(Theory::read(&self.theory(matches!(input, Input::Assumptions(_)))?)?.limits(options.limits()))
        };
        let reasoner = match (self, input) {
            (Self::BuiltIn(semantics), Input::Abstract(framework)) => Reasoner::new(framework, *semantics),
            (_, Input::Abstract(framework)) => Reasoner::from_theory(framework, &theory()?)?,
            (_, Input::Assumptions(framework)) => Reasoner::from_assumptions(framework, &theory()?)?,
        };
        warn(reasoner.warnings());
        let mut reasoner: Reasoner<'a> = reasoner.solver(options.solver());
        options.profile(reasoner.ground()?.profile());
        Ok(reasoner)
    }
}

impl Arguments {
    /// Whether nothing is asked, which by the protocol asks who is answering.
    fn is_bare(&self) -> bool {
        let names_input: bool = self.file.is_some() || self.format.is_some() || self.argument.is_some();
        self.task.is_none() && !names_input && self.theory.is_none() && !self.paper && !self.print_theory
    }

    fn meaning(&self, semantics: Option<Semantics>) -> Result<Meaning, Failure> {
        let usage = |cause: &str| Failure::Usage(cause.to_owned());
        match (&self.theory, semantics) {
            (Some(path), _) if path.as_os_str() == "-" && self.file == self.theory => {
                Err(usage("standard input can be read only once, but `-` is given twice"))
            }
            (Some(path), _) => Ok(Meaning::Theory(self.options.load(path)?)),
            (None, None) => Err(usage("the task names no semantics: write one as in `SE-PR`, or give --theory")),
            (None, Some(semantics)) if self.paper => {
                let text =
                    semantics.paper_theory().ok_or(usage("the paper has theories for CO, PR, GR and ST only"))?;
                Ok(Meaning::Paper(text))
            }
            (None, Some(semantics)) => Ok(Meaning::BuiltIn(semantics)),
        }
    }

    /// Only DC and DS use the result.
    fn query(&self, framework: &Input, question: Question) -> Result<u32, Failure> {
        match &self.argument {
            Some(name) => framework.find(name).map_err(|what| {
                let file = self.file.clone().unwrap_or_default();
                format!("the query `{}` is not {what} of {}", name.escape_debug(), file.display())
            }),
            None if matches!(question, Question::Credulous | Question::Skeptical) => {
                Err("DC and DS ask about an argument: name it with -a".to_owned())
            }
            None => Ok(0),
        }
        .map_err(Failure::Usage)
    }
}
