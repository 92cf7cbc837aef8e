//! The algebra costs nothing: a CNF as a product of 100 clause modules, beside the same CNF as one module.
//!
//! `cargo bench --bench product` prints both times and their ratio, which should stay below 1.1. A time runs from
//! the first clause to the answer, and is the least of a few turns.

use std::time::Instant;

use fastrand::Rng;
use modsys::{Atom, ConflictDriven, Error, Literal, Module, Vocabulary, modules::Clauses};

const FACTORS: usize = 100;
const TURNS: usize = 9;

fn random_clauses(atoms: &[Atom], count: usize) -> Vec<[Literal; 3]> {
    let mut rng = Rng::with_seed(1);
    (0..count).map(|_| [(); 3].map(|()| atoms[rng.usize(..atoms.len())].is(rng.bool()))).collect()
}

/// The seconds and the conflicts.
fn measure(clauses: &[[Literal; 3]], factors: usize) -> Result<(f64, u64), Error> {
    let start = Instant::now();
    let parts = clauses.chunks(clauses.len().div_ceil(factors));
    let module = Module::product(parts.map(|part| part.iter().copied().collect::<Clauses>()));
    let mut search = ConflictDriven::new().start(&module)?;
    search.solve()?;
    Ok((start.elapsed().as_secs_f64(), search.statistics().total().conflicts))
}

fn main() -> Result<(), Error> {
    for (name, atoms, count) in [("small and hard", 180, 820), ("large and easy", 100_000, 300_000)] {
        let mut vocabulary = Vocabulary::new();
        let clauses = random_clauses(&vocabulary.numbered("x", atoms)?.atoms().collect::<Vec<Atom>>(), count);
        let (mut whole, mut split) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..TURNS {
            let (one, many) = (measure(&clauses, 1)?, measure(&clauses, FACTORS)?);
            assert_eq!(one.1, many.1, "the product changes the search");
            (whole, split) = (whole.min(one.0), split.min(many.0));
        }
        let ratio = split / whole;
        println!("{name}: one module {whole:.3} s, {FACTORS} modules {split:.3} s, ratio {ratio:.2}");
    }
    Ok(())
}
