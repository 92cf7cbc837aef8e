//! WCNF in, and the output of the MaxSAT Evaluations out.

use std::{
    fmt::{Display, Write as _},
    io::{self, Write},
};

use modsys::{Atom, Literal, Model, Vocabulary, formats::Wcnf};

use super::sat::Competition;
use crate::{dialect::Dialect, failure::Failure, options::Options, output::Output, report::Style, search::search};

/// As the SAT competitions, but a model is one digit for each variable.
struct Digits(Competition);

pub fn solve(wcnf: Wcnf, options: &Options) -> Result<u8, Failure> {
    let (module, objective, variables) = wcnf.to_module(&mut Vocabulary::new())?;
    drop(wcnf);
    let style = Competition::new(&variables, &module, None);
    search(style.for_cubes(module, options), Some(&objective), Digits(style), options)
}

impl Style for Digits {
    fn dialect(&self) -> Dialect {
        Dialect::Competition
    }

    fn atom_names(&self) -> impl Fn(Atom) -> String {
        self.0.atom_names()
    }

    fn unconstrained(&self) -> usize {
        self.0.unconstrained()
    }

    fn words(&self, model: &Model, rest: u64) -> impl Iterator<Item: Display> {
        self.0.literals(model, rest)
    }

    fn candidates(&self) -> Result<Vec<(String, Literal)>, Failure> {
        self.0.candidates()
    }

    fn print(&self, out: &mut Output, words: impl Iterator<Item: Display>) -> io::Result<()> {
        let mut literal: String = String::new();
        out.write_all(b"v ")?;
        for word in words {
            literal.clear();
            write!(literal, "{word}").map_err(io::Error::other)?;
            out.write_all(if literal.starts_with('-') { b"0" } else { b"1" })?;
        }
        writeln!(out)
    }
}
