//! Counts that are not found by listing.

use std::collections::BTreeSet;

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Literal, Module, Number, PartialStructure, Vocabulary,
    modules::{Clauses, Linear, Parity},
};

use crate::common::{Expression, World};

fn atoms(count: usize) -> Vec<Atom> {
    Vocabulary::new().numbered("x", count).unwrap().atoms().collect()
}

#[test]
fn random_expressions_have_the_count_of_the_set_semantics() {
    let world = World::new();
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let expression = Expression::random(&mut rng, seed as usize % 4);
        let module = expression.module(&world).project(&world.atoms);
        let mut search = ConflictDriven::new().short_schedule(seed % 3 > 0).start(&module).unwrap();
        for known in [world.random_structure(&mut rng), PartialStructure::new()] {
            let expected = (expression.table() & world.completions(&known)).count_ones();
            assert_eq!(search.models(&known).unwrap().try_count().unwrap(), i64::from(expected), "seed {seed}");
        }
    }
}

/// Local constraints of every kind, so that components split off and come again.
#[test]
fn sparse_products_have_the_projected_count_of_brute_force() {
    const SIZE: usize = 13;
    let x = atoms(SIZE);
    for seed in 0..1200 {
        let mut rng = Rng::with_seed(seed);
        let (mut factors, mut models) = (Vec::new(), Vec::from_iter(0..1u32 << SIZE));
        for _ in 0..rng.usize(3..22) {
            let (start, kind) = (rng.usize(..SIZE), rng.usize(..[5, 7, 9][seed as usize % 3]));
            let own = Vec::from_iter((0..rng.usize(2..5)).map(|_| ((start + rng.usize(..5)) % SIZE, rng.bool())));
            let literals: Vec<Literal> = own.iter().map(|&(atom, sign)| x[atom].is(sign)).collect();
            let values = |set: u32| own.iter().map(move |&(atom, sign)| (set >> atom & 1 == 1) == sign);
            let weight = |set: u32| values(set).zip(1..).filter(|term| term.0).map(|term| term.1).sum::<u32>();
            models.retain(|&set| match kind {
                ..5 => values(set).any(|value| value),
                5 | 6 => weight(set) <= 5,
                7 => values(set).filter(|&value| value).count() % 2 == 1,
                _ => weight(set) != 3,
            });
            factors.push(match kind {
                ..5 => Module::from(Clauses::from_iter([literals])),
                5 | 6 => Linear::at_most((1..).zip(literals), 5).into(),
                7 => Parity::new().add_odd(literals).clone().into(),
                _ => {
                    let scope = Vec::from_iter(literals.iter().map(|literal| literal.atom()));
                    Module::checker("not_three", modsys::Scope::new(&scope), move |model| {
                        literals.iter().zip(1..).filter(|term| model.holds(term.0)).map(|term| term.1).sum::<u32>() != 3
                    })
                }
            });
        }
        let mask = if seed % 2 == 0 { u32::MAX } else { rng.u32(..) | rng.u32(..) & rng.u32(..) };
        let shown = Vec::from_iter((0..SIZE).filter(|atom| mask >> atom & 1 == 1).map(|atom| x[atom]));
        let expected = BTreeSet::from_iter(models.iter().map(|set| set & mask)).len() as i64;
        let (solver, module) =
            (ConflictDriven::new().short_schedule(seed % 5 < 3), Module::product(factors).project(&x));
        for module in [module.clone().project(&shown), module] {
            let mut search = solver.start(&module).unwrap();
            for _ in 0..2 {
                let count = search.models(&PartialStructure::new()).unwrap().distinct_on(&shown).try_count();
                assert_eq!(count.unwrap(), expected, "seed {seed}");
            }
        }
    }
}

#[test]
fn counts_beyond_listing_are_those_of_their_formulas() {
    let x = atoms(80);
    let count = |module: Module| module.models().unwrap().try_count().unwrap();
    assert_eq!(count(Clauses::from_iter([&x[..62]]).into()), (1 << 62) - 1);
    let fibonacci = (0..80).fold((1i64, 2i64), |(a, b), _| (b, a + b)).0;
    assert_eq!(count(Clauses::from_iter(x.windows(2)).into()), fibonacci);
    let binomial = (0..30).fold(1i128, |all, k| all * (60 - k) / (k + 1));
    assert_eq!(count(Linear::exactly(&x[..60], 30).into()), Number::from(binomial));
    assert_eq!(count(Parity::new().add_odd(&x).clone().into()), Number::from(1i128 << 79));
}
