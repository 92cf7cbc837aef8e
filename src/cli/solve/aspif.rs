//! aspif in, and the output of clasp out.

use std::{fmt::Display, io, path::PathBuf};

use modsys::{
    Atom, Literal, Model, Vocabulary,
    formats::{Aspif, Source},
    logics::program::{Program, Semantics, Translation},
    theory::Theory,
};

use crate::{
    atoms::Atoms,
    dialect::Dialect,
    failure::Failure,
    options::Options,
    output::{self, Output},
    report::Style,
    search::search,
};

#[derive(clap::Args, Default, PartialEq)]
#[group(id = "program")]
#[command(next_help_heading = "Logic programs")]
pub struct Arguments {
    /// Which models are answers [default: stable]
    #[arg(long, conflicts_with = "theory")]
    semantics: Option<Name>,
    /// Count answers once if they agree on the atoms of #project, or without those on what they show
    #[arg(long)]
    project: bool,
    /// Use this semantics: a theory with the inputs and the output that --print-theory shows
    #[arg(long, value_name = "FILE")]
    pub theory: Option<PathBuf>,
    /// Use the theory of "Declarative Solver Development: Case Studies"
    #[arg(long, conflicts_with = "theory")]
    paper: bool,
    /// Print a theory that states the semantics, and stop. Only --paper and --theory solve through one
    #[arg(long)]
    pub print_theory: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Name {
    /// Answer sets
    Stable,
    /// Grounded fixpoints, for programs without disjunctions
    Grounded,
}

struct Answers {
    translation: Translation,
    is_projected: bool,
    /// The atoms of the file, and their numbers there. Both ascend.
    atoms: Vec<Atom>,
    numbers: Vec<u32>,
}

impl Arguments {
    /// Those that shape the expression, without the name of a theory.
    pub fn flags(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            (self.semantics == Some(Name::Grounded), "--semantics=grounded"),
            (self.paper, "--paper"),
            (self.theory.is_some(), "--theory"),
        ];
        flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1)
    }

    pub fn print_theory(&self, options: &Options) -> Result<u8, Failure> {
        Ok(output::print_theory(options.json, self.theory(options)?.text())?)
    }

    pub fn solve(&self, aspif: Aspif, options: &Options) -> Result<u8, Failure> {
        let mut program = Program::from_aspif(&aspif, &Vocabulary::new())?;
        let (atoms, numbers): (Vec<Atom>, _) = (program.atoms().collect(), aspif.atom_numbers().to_vec());
        drop(aspif);
        if options.cube.is_some() {
            program.keep(&atoms);
        }
        let translation = if self.paper || self.theory.is_some() {
            program.check(self.semantics())?;
            program.translate_under(&Theory::read(&self.theory(options)?)?.limits(options.limits()))?
        } else {
            program.translate(self.semantics())?
        };
        drop(program);
        translation.profile().into_iter().for_each(|profile| options.profile(profile));
        let is_reduced: bool = !self.paper && self.theory.is_none();
        let mut module = if options.wants_one() && !is_reduced {
            translation.visible_module()
        } else {
            translation.module().clone()
        };
        if options.split_into.is_some() {
            // Cubes name atoms of the file, and must not separate answers that count as one.
            let deciding =
                if self.project { translation.projection().to_vec() } else { module.scope().atoms().collect() };
            module = module
                .project(deciding.into_iter().filter(|atom| atoms.binary_search(atom).is_ok()).collect::<Vec<_>>());
        }
        let objective = translation.objective().cloned();
        search(module, objective.as_ref(), Answers { translation, is_projected: self.project, atoms, numbers }, options)
    }

    fn semantics(&self) -> Semantics {
        match self.semantics {
            None | Some(Name::Stable) => Semantics::Stable,
            Some(Name::Grounded) => Semantics::Grounded,
        }
    }

    fn theory(&self, options: &Options) -> Result<Source, Failure> {
        let shipped = if self.paper { self.semantics().paper_theory() } else { self.semantics().theory() };
        Ok(self
            .theory
            .as_ref()
            .map_or_else(|| Ok(Source::from_text("<theory>", shipped)), |path| options.load(path))?)
    }
}

impl Style for Answers {
    fn dialect(&self) -> Dialect {
        Dialect::Clasp
    }

    fn projection(&self) -> Option<&[Atom]> {
        self.is_projected.then(|| self.translation.projection())
    }

    fn atom_names(&self) -> impl Fn(Atom) -> String {
        |atom| {
            self.atoms.binary_search(&atom).map_or_else(|_| atom.to_string(), |place| self.numbers[place].to_string())
        }
    }

    fn words(&self, model: &Model, _: u64) -> impl Iterator<Item: Display> {
        self.translation.shown(model)
    }

    fn candidates(&self) -> Result<Vec<(String, Literal)>, Failure> {
        Ok(self.translation.outputs().map(|(text, literal)| (text.to_owned(), literal)).collect())
    }

    fn print(&self, out: &mut Output, words: impl Iterator<Item: Display>) -> io::Result<()> {
        Atoms::default().print(out, words)
    }
}
