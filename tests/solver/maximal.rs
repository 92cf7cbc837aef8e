//! Subset-maximal models of random expressions, against their truth tables.

use fastrand::Rng;
use modsys::{ConflictDriven, Error, Limit, Limits, Literal, Module, PartialStructure, Vocabulary, modules::Clauses};

use crate::common::{ATOMS, Expression, Table, World, has, table_of};

fn cases(count: u64) -> impl Iterator<Item = (World, Module, Vec<Literal>, Table, Rng)> {
    (0..count).map(|seed| {
        let (mut rng, world) = (Rng::with_seed(seed), World::new());
        let expression = Expression::random(&mut rng, seed as usize % 2);
        let goals: Vec<Literal> = (0..rng.usize(..8)).map(|_| world.atoms[rng.usize(..ATOMS)].is(rng.bool())).collect();
        let reached = |row| goals.iter().fold(0, |set, &goal| 2 * set + u32::from(world.holds(goal, row)));
        let models = expression.table();
        let sets: Vec<u32> = (0..1 << ATOMS).filter(|&row| has(models, row)).map(reached).collect();
        let is_beaten = |own: u32| sets.iter().any(|&rival| rival != own && rival & own == own);
        let maximal = table_of(|row| has(models, row) && !is_beaten(reached(row)));
        let module = expression.module(&world);
        (world, module, goals, maximal, rng)
    })
}

#[test]
fn the_operator_and_its_complement_have_the_models_of_the_definition() {
    for (world, module, goals, expected, _) in cases(500) {
        let maximal = module.maximal(goals);
        assert_eq!(world.table(maximal.models().unwrap().map(Result::unwrap)), expected);
        assert_eq!(world.table((-maximal).models().unwrap().map(Result::unwrap)), !expected);
    }
}

#[test]
fn the_reference_reading_of_the_operator_accepts_just_the_maximal_models() {
    for (world, module, goals, expected, _) in cases(40) {
        let maximal = module.maximal(goals);
        let total = |row: usize| (0..ATOMS).map(|at| world.atoms[at].is(row >> at & 1 == 1)).collect();
        assert_eq!(table_of(|row| maximal.apply(&total(row)).is_ok()), expected);
    }
}

#[test]
fn growing_finds_each_maximal_model_that_expands_a_structure_once() {
    for (world, module, goals, expected, mut rng) in cases(1000) {
        let known = world.random_structure(&mut rng).restrict(module.scope());
        let models = ConflictDriven::new().short_schedule(rng.bool()).maximal_models(&module, goals, &known).unwrap();
        assert_eq!(world.table(models.map(Result::unwrap)), expected & world.completions(&known));
    }
}

#[test]
fn without_ties_each_maximal_set_of_goals_comes_once() {
    for (world, module, goals, expected, _) in cases(300) {
        let rows = (0..1 << ATOMS).filter(|&row| has(expected, row));
        let mut sets: Vec<Vec<bool>> = rows.map(|row| goals.iter().map(|&g| world.holds(g, row)).collect()).collect();
        let models = ConflictDriven::new().maximal_models(&module, &goals, &PartialStructure::new()).unwrap();
        let models = models.without_ties().map(Result::unwrap);
        let mut found: Vec<Vec<bool>> = models.map(|model| goals.iter().map(|g| model.holds(g)).collect()).collect();
        sets.sort();
        sets.dedup();
        found.sort();
        assert_eq!(found, sets);
    }
}

#[test]
fn minimal_models_hold_one_atom_of_a_clause() {
    let x = Vocabulary::new().numbered("x", 3).unwrap();
    let minimal = Module::from(Clauses::from_iter([x.atoms()])).minimal(&x);
    let mut shown: Vec<String> = minimal.models().unwrap().map(|model| model.unwrap().show(&x)).collect();
    shown.sort();
    assert_eq!(shown, ["x(1)", "x(2)", "x(3)"]);
}

#[test]
fn a_reached_limit_is_reported_once_and_not_as_the_end_of_the_models() {
    let x = Vocabulary::new().numbered("x", 3).unwrap();
    let solver = ConflictDriven::new().limits(Limits::new().conflicts(0));
    let models = solver.maximal_models(&Module::top(), x.atoms(), &PartialStructure::new()).unwrap();
    assert_eq!(models.collect::<Vec<_>>(), [Err(Error::Stopped(Limit::Conflicts))]);
}

#[cfg(feature = "laws")]
#[test]
fn the_operator_obeys_the_propagator_laws() {
    let mut voc = Vocabulary::new();
    let [p, q, r, s] = ["p", "q", "r", "s"].map(|name| voc.proposition(name).unwrap());
    let module = Module::from(Clauses::from_iter([[!p, !q], [q.into(), r.into()], [!s, p.into()]]));
    modsys::laws::check(module.maximal([p.into(), !r, s.into(), !s])).unwrap();
}
