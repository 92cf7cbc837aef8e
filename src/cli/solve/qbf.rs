//! QDIMACS or QCIR in, and the verdict and the winning move out.

use std::{
    collections::HashMap,
    fmt::Display,
    io::{self, Write},
    path::Path,
};

use modsys::{
    Atom, Model, Relation, Vocabulary,
    formats::{Game, Problem, Quantifier},
};

use crate::{
    dialect::Dialect, failure::Failure, options::Options, output::Output, proof::ProofFile, report::Style,
    search::search,
};

struct Moves {
    game: Game,
    variables: Relation,
    dialect: Dialect,
}

pub fn solve(game: Game, dialect: Dialect, options: &Options) -> Result<u8, Failure> {
    let (mut module, variables) = game.to_module(&mut Vocabulary::new())?;
    if options.wanted() != Some(1) {
        // A variable that does not matter doubles the moves.
        let moves: Vec<Atom> = game.moves().filter_map(|(variable, _)| variables.nth(variable as usize - 1)).collect();
        module = module.project(moves);
    }
    search(module, None, Moves { game, variables, dialect }, options)
}

pub fn write_strategy(formula: &Problem, path: &Path, options: &Options) -> Result<(), Failure> {
    let file = ProofFile::create(path)?;
    let circuit = options.solver().strategy_circuit(formula)?;
    file.check(circuit.write_aiger(path.extension().is_some_and(|extension| extension == "aig"), &*file))?;
    file.keep()
}

impl Style for Moves {
    fn dialect(&self) -> Dialect {
        self.dialect
    }

    fn is_negated(&self) -> bool {
        self.game.first_player() == Quantifier::Forall
    }

    fn atom_names(&self) -> impl Fn(Atom) -> String {
        let atom = |variable: u32| self.variables.nth(variable as usize - 1);
        let names: HashMap<Atom, String> =
            self.game.moves().filter_map(|(variable, name)| Some((atom(variable)?, name.to_string()))).collect();
        move |atom| names.get(&atom).cloned().unwrap_or_else(|| atom.to_string())
    }

    fn words(&self, model: &Model, _: u64) -> impl Iterator<Item: Display> {
        self.game.moves().map(|(variable, name)| {
            let value = self.variables.nth(variable as usize - 1).is_some_and(|atom| model.holds(atom));
            format!("{}{name}", if value { "" } else { "-" })
        })
    }

    fn print(&self, out: &mut Output, mut words: impl Iterator<Item: Display>) -> io::Result<()> {
        words.try_for_each(|word| writeln!(out, "V {word} 0"))
    }
}
