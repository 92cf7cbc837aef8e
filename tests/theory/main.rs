//! The theory language, from its text to its models.

mod control;
mod defined;
mod derived;
mod errors;
mod examples;
mod export;
mod facts;
mod functions;
mod fuzz;
mod generator;
mod lazy;
mod parts;
mod reference;
mod semantics;
mod size;
mod stopping;

use modsys::{
    Model,
    theory::{Facts, Ground, Theory},
};

fn ground(theory: &str, facts: &str) -> Ground {
    Theory::parse(theory).unwrap().ground(&Facts::parse(facts).unwrap()).unwrap()
}

/// A file of examples/theories.
fn example(name: &str) -> String {
    format!("{}/examples/theories/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The true output atoms of a model, sorted.
fn atoms(ground: &Ground, model: &Model) -> Vec<String> {
    let atoms = ground.relations().flat_map(|relation| model.true_atoms(relation));
    let mut atoms: Vec<_> = atoms.map(|atom| atom.to_string()).collect();
    atoms.sort();
    atoms
}

/// Every model, sorted, with any repetitions.
fn models(ground: &Ground) -> Vec<Vec<String>> {
    let mut models: Vec<_> = ground.module().models().unwrap().map(|model| atoms(ground, &model.unwrap())).collect();
    models.sort();
    models
}
