//! DIMACS in, and the output of the SAT competitions out.

use std::{
    fmt::Display,
    io::{self, Write},
    path::Path,
};

use modsys::{Atom, Model, Relation, Vocabulary, formats::Cnf};

use crate::{
    failure::Failure,
    options::Options,
    report::{Output, Style},
    search::search,
};

const LITERALS_A_LINE: usize = 10;

pub struct Competition {
    variables: Relation,
    /// By position.
    used: Vec<bool>,
    unused: usize,
}

pub fn solve(cnf: Cnf, proof: Option<&Path>, options: &Options) -> Result<u8, Failure> {
    let (module, variables) = cnf.to_module(&mut Vocabulary::new())?;
    let mut used = vec![false; variables.len()];
    cnf.clauses().flatten().for_each(|literal| used[literal.unsigned_abs() as usize - 1] = true);
    drop(cnf);
    let style = Competition::new(variables, used);
    match proof {
        Some(path) => super::proof::solve(&module, &style.variables, path, &style, options),
        None => search(module, &style, options),
    }
}

impl Competition {
    pub fn new(variables: Relation, used: Vec<bool>) -> Self {
        Self { variables, unused: used.iter().filter(|used| !**used).count(), used }
    }

    /// Each variable's number, negated if it is false. See [`Style::words`].
    pub fn literals(&self, model: &Model, mut rest: u64) -> impl Iterator<Item = i32> {
        (1i32..).zip(self.variables.atoms().zip(&self.used)).map(move |(number, (atom, &used))| {
            let value = if used { model.holds(atom) } else { rest & 1 == 1 };
            rest >>= u32::from(!used);
            if value { number } else { -number }
        })
    }
}

impl Style for Competition {
    fn comment(&self) -> &str {
        "c "
    }

    fn verdict(&self, has_model: Option<bool>) -> String {
        has_model.map_or("s UNKNOWN", |yes| if yes { "s SATISFIABLE" } else { "s UNSATISFIABLE" }).to_owned()
    }

    fn atom_names(&self) -> impl Fn(Atom) -> String {
        |atom| self.variables.position(atom).map_or_else(|| atom.to_string(), |position| (position + 1).to_string())
    }

    fn unconstrained(&self) -> usize {
        self.unused
    }

    fn words(&self, model: &Model, rest: u64) -> impl Iterator<Item: Display> {
        self.literals(model, rest)
    }

    fn print(&self, out: &mut Output, words: impl Iterator<Item: Display>) -> io::Result<()> {
        write!(out, "v")?;
        for (position, word) in words.enumerate() {
            write!(out, "{} {word}", if position > 0 && position % LITERALS_A_LINE == 0 { "\nv" } else { "" })?;
        }
        writeln!(out, " 0")
    }
}
