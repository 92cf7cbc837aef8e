//! How the models of a theory are printed.

use std::{
    fmt::{self, Display},
    io::{self, Write},
};

use modsys::{Atom, Int, Literal, Model, Relation, Value, theory::Ground};

use crate::{dialect::Dialect, failure::Failure, options::warn, output::Output, report::Style};

/// Prints the true atoms of some relations, as clingo does, and then each value of a function as a fact.
#[derive(Default)]
pub struct Atoms {
    pub relations: Vec<Relation>,
    /// Each with its fact, up to the last argument.
    pub values: Vec<(String, Int)>,
}

enum Word<'a> {
    Atom(Atom),
    Value(&'a str, i64),
}

impl Atoms {
    pub fn new(relations: Vec<Relation>) -> Self {
        Self { relations, values: Vec::new() }
    }

    pub fn of_outputs(ground: &Ground) -> Self {
        let values = ground.functions().flat_map(|(name, values)| {
            let start =
                move |tuple: &[Value]| tuple.iter().fold(format!("{name}("), |text, value| format!("{text}{value},"));
            values.iter().map(move |(tuple, value)| (start(tuple), value.clone()))
        });
        Self { relations: ground.relations().cloned().collect(), values: values.collect() }
    }
}

impl Display for Word<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Atom(atom) => atom.fmt(f),
            Self::Value(start, value) => write!(f, "{start}{value})"),
        }
    }
}

impl Style for Atoms {
    fn dialect(&self) -> Dialect {
        Dialect::Clasp
    }

    fn words(&self, model: &Model, _: u64) -> impl Iterator<Item: Display> {
        let atoms = self.relations.iter().flat_map(|relation| model.true_atoms(relation)).map(Word::Atom);
        atoms.chain(self.values.iter().filter_map(|(start, int)| Some(Word::Value(start, int.value(model)?))))
    }

    fn candidates(&self) -> Result<Vec<(String, Literal)>, Failure> {
        if !self.values.is_empty() {
            warn(&["--brave and --cautious list the atoms of relations, and leave out the values of functions"]);
        }
        Ok(self.relations.iter().flat_map(Relation::atoms).map(|atom| (atom.to_string(), atom.into())).collect())
    }

    fn print(&self, out: &mut Output, words: impl Iterator<Item: Display>) -> io::Result<()> {
        for (position, word) in words.enumerate() {
            write!(out, "{}{word}", if position == 0 { "" } else { " " })?;
        }
        writeln!(out)
    }
}
