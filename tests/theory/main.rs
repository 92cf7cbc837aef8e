//! The theory language, from its text to its models.

mod errors;
mod facts;
mod fuzz;
mod generator;
mod reference;
mod semantics;

use modsys::{Model, theory::Ground};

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
