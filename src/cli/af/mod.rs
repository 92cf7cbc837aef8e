//! `modsys af`: questions about an argumentation framework.

mod protocol;
mod task;

use std::{
    ffi::OsString,
    io::{self, Write},
    path::PathBuf,
};

use clap::ValueEnum;
use modsys::{
    Statistics,
    formats::{Framework, FrameworkFormat, Source},
    logics::argumentation::{Reasoner, Semantics},
    theory::Theory,
};

use self::{
    protocol::Protocol,
    task::{Question, Task},
};
use crate::{
    failure::Failure,
    options::{Options, warn, warn_if_empty},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// SE, EE, CE, DC or DS, with -CO, -PR, -GR, -ST, -SST, -STG or -ID
    #[arg(short = 'p', long, required_unless_present_any = ["problems", "formats"])]
    task: Option<String>,
    /// The framework; `-` is standard input
    #[arg(short, long, required_unless_present_any = ["problems", "formats", "print_theory"])]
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
    /// Print the theory in use, and stop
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

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Apx,
    Tgf,
    /// `p af N`, and then pairs of numbers
    #[value(alias = "af")]
    I23,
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
    if arguments.problems || arguments.formats {
        let list = if arguments.problems { Task::all().join(",") } else { "apx,tgf,i23".to_owned() };
        return print(&format!("[{list}]\n"));
    }
    let Task { question, semantics } = Task::parse(arguments.task.as_deref().unwrap_or_default())?;
    let meaning = arguments.meaning(semantics)?;
    let Some(path) = arguments.file.as_ref().filter(|_| !arguments.print_theory) else {
        return print(match &meaning {
            Meaning::BuiltIn(semantics) => semantics.theory(),
            Meaning::Theory(source) => source.text(),
        });
    };
    let framework = arguments.read(&warn_if_empty(options.load(path)?))?;
    let query = arguments.query(&framework, question)?;
    let (mut protocol, mut statistics) = (Protocol::new(&framework, options), Statistics::default());
    let outcome = meaning.reasoner(&framework, options).and_then(|mut reasoner| {
        let outcome = answer(&mut reasoner, question, query, &mut protocol);
        statistics = reasoner.statistics().clone();
        outcome
    });
    match outcome {
        Err(failure) if failure.is_stop() => protocol.unknown()?,
        outcome => outcome?,
    }
    protocol.finish(options.wants_statistics().then_some(statistics))?;
    Ok(0)
}

fn answer(reasoner: &mut Reasoner<'_>, question: Question, query: u32, out: &mut Protocol<'_>) -> Result<(), Failure> {
    match question {
        Question::Some => out.extension(reasoner.some_extension()?)?,
        Question::Every => out.extensions(reasoner.extensions()?)?,
        Question::Count => out.count(&reasoner.count()?)?,
        Question::Credulous if out.has_witnesses() => out.witness(reasoner.extension_with(query)?, true)?,
        Question::Skeptical if out.has_witnesses() => out.witness(reasoner.extension_without(query)?, false)?,
        Question::Credulous => out.verdict(reasoner.is_credulously_accepted(query)?)?,
        Question::Skeptical => out.verdict(reasoner.is_skeptically_accepted(query)?)?,
    }
    Ok(())
}

enum Meaning {
    BuiltIn(Semantics),
    Theory(Source),
}

impl Meaning {
    fn reasoner<'a>(&self, framework: &'a Framework, options: &Options) -> Result<Reasoner<'a>, Failure> {
        let reasoner = match self {
            Self::BuiltIn(semantics) => Reasoner::new(framework, *semantics),
            Self::Theory(source) => Reasoner::from_theory(framework, &Theory::read(source)?.limits(options.limits()))?,
        };
        warn(reasoner.warnings());
        Ok(reasoner.solver(options.solver()))
    }
}

impl Arguments {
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
                Ok(Meaning::Theory(Source::from_text("<paper>", text)))
            }
            (None, Some(semantics)) => Ok(Meaning::BuiltIn(semantics)),
        }
    }

    fn read(&self, source: &Source) -> Result<Framework, Failure> {
        Ok(match self.format {
            None => Framework::read(source),
            Some(Format::Apx) => Framework::read_as(source, FrameworkFormat::Apx),
            Some(Format::Tgf) => Framework::read_as(source, FrameworkFormat::Tgf),
            Some(Format::I23) => Framework::read_as(source, FrameworkFormat::Numbered),
        }?)
    }

    /// Only DC and DS use the result.
    fn query(&self, framework: &Framework, question: Question) -> Result<u32, Failure> {
        match &self.argument {
            Some(name) => framework.find(name).ok_or_else(|| {
                let file = self.file.clone().unwrap_or_default();
                format!("the query `{}` is not an argument of {}", name.escape_debug(), file.display())
            }),
            None if matches!(question, Question::Credulous | Question::Skeptical) => {
                Err("DC and DS ask about an argument: name it with -a".to_owned())
            }
            None => Ok(0),
        }
        .map_err(Failure::Usage)
    }
}

fn print(text: &str) -> Result<u8, Failure> {
    io::stdout().write_all(text.as_bytes())?;
    Ok(0)
}
