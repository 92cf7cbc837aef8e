//! OPB in, and the output of the pseudo-Boolean competitions out.

use std::{
    fmt::Display,
    io::{self, Write},
};

use modsys::{Atom, Model, Vocabulary, formats::Opb};

use super::sat::Competition;
use crate::{
    failure::Failure,
    options::{Options, Proofs},
    report::{Output, Style},
    search::{optimize, search},
};

/// As the SAT competitions, but for the names of the variables.
struct Named(Competition);

pub fn solve(opb: Opb, options: &Options) -> Result<u8, Failure> {
    let (module, objective, variables) = opb.to_module(&mut Vocabulary::new())?;
    drop(opb);
    let mut used = vec![false; variables.len()];
    module.scope().atoms().filter_map(|atom| variables.position(atom)).for_each(|position| used[position] = true);
    let style = Named(Competition::new(variables, used));
    match objective {
        Some(objective) => optimize(module, &objective, &style, options),
        None => search(module, &style, options),
    }
}

impl Style for Named {
    fn comment(&self) -> &str {
        self.0.comment()
    }

    fn verdict(&self, has_model: Option<bool>) -> String {
        self.0.verdict(has_model)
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
