//! `modsys af`: questions about an argumentation framework.

mod input;
mod protocol;
mod task;

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use clap::ValueEnum;
use modsys::{
    Model, Module, Statistics,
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
    options::{Options, ProofRequest, Proofs, warn, warn_if_empty},
    output,
    proof::{self, ProofFlags, Prover, refused},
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
    proof: ProofFlags,
    #[command(flatten)]
    pub options: Options,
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
    let inputs: Vec<&Path> = arguments.file.iter().chain(&arguments.theory).map(PathBuf::as_path).collect();
    let options: &Options = &arguments.proof.asked(arguments.question(), &inputs, arguments.options.clone())?;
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
    // Printing a built-in theory has nothing to wait for.
    if !arguments.print_theory || arguments.theory.is_some() {
        options.bounds.enforce()?;
    }
    if arguments.print_theory {
        let meaning: Meaning = arguments.meaning(semantics)?;
        return Ok(output::print_theory(options.json, meaning.theory(arguments.format == Some(Format::Aba))?.text())?);
    }
    let path: &PathBuf = arguments.file.as_ref().ok_or_else(|| missing("-f FILE"))?;
    if matches!(question, Question::Every | Question::Count) && (options.proof.is_some() || options.checking.is_some())
    {
        return Err(refused("no proof shows that a list or a count is right: it is for SE, DC and DS"));
    }
    options.checking.is_none().then(|| Protocol::start(None, options));
    let meaning: Meaning = arguments.meaning(semantics)?;
    let framework = Input::read(&warn_if_empty(options.load(path)?), arguments.format)?;
    let query = arguments.query(&framework, question)?;
    // The value that the argument has in an extension which settles the question.
    let sought: Option<(u32, bool)> =
        (!matches!(question, Question::Some)).then_some((query, matches!(question, Question::Credulous)));
    let proves: bool = sought.is_none_or(|sought| sought.1);
    if let Some(checking) = &options.checking {
        let module: Module = meaning.reasoner(&framework, options)?.module(sought)?;
        return proof::verify(
            checking,
            (&module, None),
            |is_found| if is_found == proves { "YES" } else { "NO" },
            options,
        );
    }
    let protocol: Pending<Protocol> = Protocol::start(Some(&framework), options);
    let mut reasoner = meaning.reasoner(&framework, options)?;
    let mut proving: Statistics = Statistics::default();
    let outcome: Result<Reply<'_>, Failure> = match &options.proof {
        Some(request) => prove(&mut reasoner, sought, request, &mut proving, options).map(|found| {
            let has_witnesses: bool = protocol.update(|protocol| protocol.has_witnesses());
            reply(found.map(|extension| names(&framework, extension)), (question, has_witnesses), options)
        }),
        None => answer(&mut reasoner, &framework, (question, query), &protocol, options),
    };
    let reply: Reply<'_> = match outcome {
        Err(failure) if failure.is_stop() => Reply::Unknown,
        outcome => outcome?,
    };
    proving += reasoner.statistics();
    let statistics: Option<Statistics> = options.wants_statistics().then_some(proving);
    // The process is about to end, and freeing a ground theory takes a noticeable time.
    std::mem::forget(reasoner);
    protocol.finish(|protocol| protocol.finish(reply, statistics))
}

fn names(framework: &Input, extension: Vec<u32>) -> Names<'_> {
    extension.into_iter().map(|argument| framework.name(argument)).collect()
}

/// The extension that settles the question, if there is one.
fn prove(
    reasoner: &mut Reasoner<'_>,
    sought: Option<(u32, bool)>,
    request: &ProofRequest,
    statistics: &mut Statistics,
    options: &Options,
) -> Result<Option<Vec<u32>>, Failure> {
    let file = proof::create(request, false)?;
    let mut prover = Prover::new(&file, request, Proofs::Resolution, options);
    let found: Result<Option<Model>, Failure> = prover.decide(&reasoner.module(sought)?);
    *statistics = prover.statistics;
    Ok(found?.map(|model| reasoner.extension(&model)).transpose()?)
}

/// The reply to SE, DC or DS, given the extension that settles it.
fn reply<'a>(found: Option<Names<'a>>, (question, has_witnesses): (Question, bool), options: &Options) -> Reply<'a> {
    let proves: bool = !matches!(question, Question::Skeptical);
    match (found, question) {
        (Some(extension), Question::Some) if !options.quiet => Reply::Extension(extension),
        (Some(extension), _) if has_witnesses && !options.quiet => Reply::Witness(proves, extension),
        (found, _) => Reply::Verdict(found.is_some() == proves),
    }
}

/// Lists extensions as they come, and returns what is left to print.
fn answer<'a>(
    reasoner: &mut Reasoner<'_>,
    framework: &'a Input,
    (question, query): (Question, u32),
    protocol: &Pending<Protocol>,
    options: &Options,
) -> Result<Reply<'a>, Failure> {
    let names = |extension: Vec<u32>| names(framework, extension);
    let witness = |found: Option<Vec<u32>>| reply(found.map(names), (question, true), options);
    let has_witnesses: bool = !options.quiet && protocol.update(|protocol| protocol.has_witnesses());
    let wanted: usize = options.models.filter(|&n| n > 0).and_then(|n| n.try_into().ok()).unwrap_or(usize::MAX);
    Ok(match question {
        Question::Some => witness(reasoner.some_extension()?),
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
        Question::Credulous if has_witnesses => witness(reasoner.extension_with(query)?),
        Question::Skeptical if has_witnesses => witness(reasoner.extension_without(query)?),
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
    /// The subcommand, and the flags that shape the expression, without the name of a theory.
    fn question(&self) -> Vec<String> {
        let format = self.format.and_then(|format| format.to_possible_value());
        let flags: [Option<String>; 6] = [
            Some("af".to_owned()),
            self.task.as_ref().map(|task| format!("--task={task}")),
            self.argument.as_ref().map(|argument| format!("--argument={argument}")),
            format.map(|format| format!("--format={}", format.get_name())),
            self.paper.then(|| "--paper".to_owned()),
            self.theory.as_ref().map(|_| "--theory".to_owned()),
        ];
        flags.into_iter().flatten().collect()
    }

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
