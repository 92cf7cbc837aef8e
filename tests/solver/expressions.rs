//! Random expressions have the models that their set semantics gives them.

use fastrand::Rng;
use modsys::{ConflictDriven, Module, Outcome, PartialStructure, Truth};

use crate::common::{Expression, World};

fn cases(count: u64) -> impl Iterator<Item = (u64, Rng, Expression)> {
    (0..count).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let expression = Expression::random(&mut rng, [1, 2, 1, 3, 2, 0, 4, 5][seed as usize % 8]);
        (seed, rng, expression)
    })
}

fn solver(seed: u64) -> ConflictDriven {
    ConflictDriven::new()
        .seed(seed % 5)
        .horn(!seed.is_multiple_of(3))
        .rewrites(seed % 7 < 4)
        .short_schedule(seed % 11 < 8)
}

#[test]
fn the_solver_finds_exactly_the_models_of_the_set_semantics() {
    let world = World::new();
    let mut depths = Vec::new();
    for (seed, mut rng, expression) in cases(4000) {
        let mut search = solver(seed).start(&expression.module(&world)).unwrap();
        for known in [world.random_structure(&mut rng).restrict(search.scope()), PartialStructure::new()] {
            let found = world.table(search.models(&known).unwrap().map(Result::unwrap));
            assert_eq!(
                found,
                expression.table() & world.completions(&known),
                "seed {seed}: {expression:?} from {known}"
            );
        }
        // The top level is no nested engine, and a level that was never asked has not been tested.
        depths.push(search.statistics().levels().iter().filter(|level| level.calls > 0).count() - 1);
    }
    let nesting = |engines: usize| depths.iter().filter(|&&depth| depth >= engines).count();
    assert!(nesting(2) >= depths.len() / 4 && nesting(4) >= 100, "{} nest two, {} four", nesting(2), nesting(4));
}

/// Branches on every atom of the world, and prunes by the reference reading.
fn reference_models(module: &Module, world: &World, known: &PartialStructure) -> u64 {
    let Ok(more) = module.apply(known) else { return 0 };
    assert!(more >= *known && more.is_consistent());
    match world.atoms.iter().find(|&&atom| known.value(atom) == Truth::UNKNOWN) {
        Some(&atom) => {
            [true, false].iter().map(|&value| reference_models(module, world, &more.with(atom.is(value)))).sum()
        }
        None => world.completions(known),
    }
}

#[test]
fn the_reference_reading_has_exactly_the_models_of_the_set_semantics() {
    let world = World::new();
    for (seed, mut rng, expression) in cases(240) {
        let known = world.random_structure(&mut rng);
        let found = reference_models(&expression.module(&world), &world, &known);
        assert_eq!(found, expression.table() & world.completions(&known), "seed {seed}: {expression:?} from {known}");
    }
}

#[test]
fn any_sequence_of_calls_agrees_with_the_set_semantics() {
    let world = World::new();
    for (seed, mut rng, expression) in cases(1500) {
        let mut table = expression.table();
        let mut search = solver(seed).start(&expression.module(&world).project(&world.atoms)).unwrap();
        for _ in 0..8 {
            let mut assumptions: Vec<_> = world.random_structure(&mut rng).literals().collect();
            rng.shuffle(&mut assumptions);
            let allowed = table & world.completions(&assumptions.iter().collect());
            match search.solve_under(&assumptions).unwrap() {
                Outcome::Model(model) => assert_ne!(world.completions(&model) & allowed, 0, "seed {seed}"),
                Outcome::Core(core) => {
                    assert!(core.iter().all(|literal| assumptions.contains(literal)), "seed {seed}");
                    assert_eq!(table & world.completions(&core.iter().collect()), 0, "seed {seed}");
                }
            }
            match rng.u8(..8) {
                0 => {
                    let engines = rng.usize(..2);
                    let factor = Expression::random(&mut rng, engines);
                    search.extend(factor.module(&world)).unwrap();
                    table &= factor.table();
                }
                1 => assert!(
                    search
                        .models(&PartialStructure::new())
                        .unwrap()
                        .take(2)
                        .all(|model| { world.completions(&model.unwrap()) & table != 0 })
                ),
                _ => {}
            }
        }
    }
}
