//! OPB in, and the output of the pseudo-Boolean competitions out.

use std::{
    fmt::Display,
    io::{self, Write},
};

use modsys::{Atom, Model, Vocabulary, formats::Opb};

use super::sat::Competition;
use crate::{
    dialect::Dialect,
    failure::Failure,
    options::{Options, Proofs},
    output::Output,
    report::Style,
    search::search,
};

/// As the SAT competitions, but for the names of the variables.
struct Named(Competition);

pub fn solve(opb: Opb, options: &Options) -> Result<u8, Failure> {
    let (module, objective, variables) = opb.to_module(&mut Vocabulary::new())?;
    let scope = module.scope();
    let style =
        Competition::new(&variables, scope.atoms().filter_map(|atom| variables.position(atom)), opb.projection());
    drop(opb);
    search(style.for_cubes(module, options), objective.as_ref(), Named(style), options)
}

impl Style for Named {
    fn dialect(&self) -> Dialect {
        Dialect::Competition
    }

    fn projection(&self) -> Option<&[Atom]> {
        self.0.projection()
    }

    fn proofs(&self) -> Proofs {
        Proofs::CuttingPlanes
    }

    fn atom_names(&self) -> impl Fn(Atom) -> String {
        let number = self.0.atom_names();
        move |atom| format!("x{}", number(atom))
    }

    fn unconstrained(&self) -> usize {
        self.0.unconstrained()
    }

    fn words(&self, model: &Model, rest: u64) -> impl Iterator<Item: Display> {
        self.0.literals(model, rest).map(|literal| format!("{}x{}", if literal < 0 { "-" } else { "" }, literal.abs()))
    }

    fn print(&self, out: &mut Output, mut words: impl Iterator<Item: Display>) -> io::Result<()> {
        write!(out, "v")?;
        words.try_for_each(|word| write!(out, " {word}"))?;
        writeln!(out)
    }
}
