//! `modsys logic`: the models of a propositional formula under a chosen semantics.

use std::{fmt::Display, io, path::PathBuf};

use clap::ValueEnum;
use modsys::{
    Model, Relation, Vocabulary,
    logics::propositional::{Formula, Semantics},
    theory::Theory,
};

use crate::{
    atoms::Atoms,
    dialect::Dialect,
    failure::Failure,
    options::{Options, warn_if_empty},
    output::{self, Output},
    report::{Style, expect_answer},
    search::search,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// Which interpretations are models
    semantics: Name,
    /// Propositional sentences in the theory language; `-` is standard input
    #[arg(required_unless_present = "print_theory")]
    file: Option<PathBuf>,
    /// The atoms that circumscription minimizes, such as p,q [default: all that are not fixed]
    #[arg(long, value_name = "ATOMS", value_delimiter = ',')]
    minimize: Option<Vec<String>>,
    /// The atoms that circumscription holds fixed
    #[arg(long, value_name = "ATOMS", value_delimiter = ',')]
    fix: Option<Vec<String>>,
    /// Use the theory of "Declarative Solver Development: Case Studies"
    #[arg(long)]
    paper: bool,
    /// Print the theory of the semantics, and stop
    #[arg(long)]
    print_theory: bool,
    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    Classical,
    #[value(alias = "here-and-there")]
    Ht,
    Equilibrium,
    Supported,
    Circumscription,
}

/// Prints the true atoms of one relation by their bare names.
struct Bare(Atoms);

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let Arguments { options, paper, .. } = arguments;
    let (semantics, names) = match arguments.semantics {
        Name::Classical => (Semantics::Classical, &["holds"][..]),
        Name::Ht => (Semantics::HereAndThere, &["here", "there"][..]),
        Name::Equilibrium => (Semantics::Equilibrium, &["holds"][..]),
        Name::Supported => (Semantics::Supported, &["holds"][..]),
        Name::Circumscription => (Semantics::Circumscription, &["holds"][..]),
    };
    if semantics != Semantics::Circumscription && (arguments.minimize.is_some() || arguments.fix.is_some()) {
        return Err(Failure::Usage("--minimize and --fix apply to circumscription only".into()));
    }
    let theory = if *paper { semantics.paper_theory() } else { semantics.theory() };
    let Some(path) = arguments.file.as_ref().filter(|_| !arguments.print_theory) else {
        return Ok(output::print_theory(options.json, theory)?);
    };
    options.bounds.enforce()?;
    expect_answer(Dialect::Clasp, options);
    let mut formula = Formula::read(&warn_if_empty(options.load(path)?))?
        .limits(options.limits())
        .fix(listed(arguments.fix.as_deref().unwrap_or_default()))?;
    if let Some(atoms) = &arguments.minimize {
        formula = formula.minimize(listed(atoms))?;
    }
    let mut vocabulary = Vocabulary::new();
    let relations = names.iter().map(|name| vocabulary.relation(name, formula.atoms()));
    let relations: Vec<Relation> = relations.collect::<Result<_, _>>()?;
    let module = match paper {
        true => formula.module_under(&Theory::parse(theory)?, &relations)?,
        false => formula.module(semantics, &relations)?,
    };
    match semantics {
        Semantics::HereAndThere => search(module, None, Atoms::new(relations), options),
        _ => search(module, None, Bare(Atoms::new(relations)), options),
    }
}

/// An empty flag lists no atoms.
fn listed(names: &[String]) -> impl Iterator<Item = &str> {
    names.iter().map(|name| name.trim()).filter(|name| !name.is_empty())
}

impl Style for Bare {
    fn dialect(&self) -> Dialect {
        Dialect::Clasp
    }

    fn words(&self, model: &Model, _: u64) -> impl Iterator<Item: Display> {
        let atoms = self.0.relations.iter().flat_map(Relation::iter);
        atoms.filter(|(_, atom)| model.holds(atom)).map(|(tuple, _)| tuple[0].clone())
    }

    fn print(&self, out: &mut Output, words: impl Iterator<Item: Display>) -> io::Result<()> {
        self.0.print(out, words)
    }
}
