//! Integers under every operator, and in every call of a search.

use fastrand::Rng;
use modsys::{ConflictDriven, Int, Literal, Outcome, PartialStructure, Propagating, Solver};

use crate::world::{Row, World};

#[test]
fn negated_projections_over_integers_have_the_models_of_the_set_semantics() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let world = World::new(rng);
        let (module, test) = world.expression(rng, seed as usize % 4);
        world.assert_models(&module, &test, seed);
    }
}

#[test]
fn assumptions_cores_consequences_and_later_factors_speak_of_bounds() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let world = World::new(rng);
        let ((first, test), (later, later_test)) =
            (world.expression(rng, seed as usize % 2), world.any_constraint(rng));
        let mut search =
            ConflictDriven::new().verify(seed % 4 == 0).threads(1 + usize::from(seed % 9 == 0)).start(&first).unwrap();
        search.solve().unwrap();
        search.extend(world.whole(later.clone())).unwrap();
        let rows: Vec<Row> = world.rows().into_iter().filter(|row| test(row) && later_test(row)).collect();
        let models: Vec<PartialStructure> = rows.iter().map(|row| world.structure(row)).collect();
        let mut bound = || Int::try_from(world.sum(world.view(rng))).unwrap().at_least(rng.i64(-1..3));
        for _ in 0..4 {
            let assumed: [Literal; 3] = [bound(), !bound(), bound()];
            let is_possible = |literals: &[Literal]| models.iter().any(|model| literals.iter().all(|l| model.holds(l)));
            match search.solve_under(assumed).unwrap() {
                Outcome::Model(model) => {
                    assert!(rows.contains(&world.row(&model)) && assumed.iter().all(|l| model.holds(l)))
                }
                Outcome::Core(core) => {
                    assert!(!is_possible(&core) && core.iter().all(|l| assumed.contains(l)), "seed {seed}")
                }
            }
            let brave = Vec::from_iter(assumed.into_iter().filter(|&literal| is_possible(&[literal])));
            assert_eq!(
                search.brave(assumed, &PartialStructure::new()).unwrap(),
                (!rows.is_empty()).then_some(brave),
                "seed {seed}"
            );
        }
        let (whole, shared) = (world.whole(first * later), models.into_iter().reduce(|all, model| all.glb(&model)));
        assert_eq!(
            ConflictDriven::new().consequences(&whole, &PartialStructure::new()).unwrap(),
            shared,
            "seed {seed}"
        );
        if seed % 10 == 0 {
            assert_eq!(
                Propagating::new().count_expansions(&whole, &PartialStructure::new()).unwrap(),
                rows.len() as i64
            );
        }
    }
}

#[test]
fn maximal_models_may_have_bounds_as_goals() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let world = World::new(rng);
        let (module, test) = world.expression(rng, 0);
        let goals = [world.ints[0].at_least(1), world.ints[1].at_most(0), !world.ints[1].at_most(0), world.flag.into()];
        let reached = |row: &[i64]| goals.map(|goal| world.structure(row).holds(goal));
        let sets: Vec<[bool; 4]> = world.rows().iter().filter(|row| test(row)).map(|row| reached(row)).collect();
        let is_maximal =
            |own: [bool; 4]| sets.iter().all(|&other| other == own || (0..4).any(|at| own[at] && !other[at]));
        let expected = world.rows().iter().filter(|row| test(row) && is_maximal(reached(row))).count();
        assert_eq!(world.whole(module).maximal(goals).count_models().unwrap(), expected as i64, "seed {seed}");
    }
}
