//! The law kit passes what is right, and catches and shrinks a planted fault for each law.

use fastrand::Rng;
use modsys::{
    Atom, Module, PartialStructure, Relation, Scope, Vocabulary,
    laws::{self, Failure, Law, Laws},
    modules::Clauses,
};

use crate::{
    common::{ATOMS, Expression, World, has},
    ladder::{Fault, RUNGS, Rung, at_most, faulty, faulty_reading},
};

/// The relation keeps the names alive.
fn atoms(count: usize) -> (Relation, Vec<Atom>) {
    let relation = Vocabulary::new().numbered("on", count).unwrap();
    (relation.clone(), relation.atoms().collect())
}

#[test]
fn every_rung_of_the_ladder_passes_on_small_and_large_scopes() {
    for (size, rung) in [5, 14].into_iter().flat_map(|size| RUNGS.map(|rung| (size, rung))) {
        let (on, atoms) = atoms(size);
        let laws = Laws::of(at_most(&atoms, 2, rung)).against(|s| s.true_atoms(&on).count() <= 2);
        let report = laws.cases(40).check().unwrap_or_else(|failure| panic!("{rung:?}: {failure}"));
        assert_eq!(report.is_exhaustive(), size == 5);
        if size == 5 {
            assert_eq!((report.states(), report.models()), (3 * 3 * 3 * 3 * 3, 1 + 5 + 10));
        }
    }
}

#[test]
fn every_operator_passes_in_random_expressions() {
    let world = World::new();
    for seed in 0..24 {
        let expression = Expression::random(&mut Rng::with_seed(seed), seed as usize % 2);
        let table = expression.table();
        let module = expression.module(&world);
        // Atoms outside the module's scope do not matter, so they may count as false.
        let row = |s: &PartialStructure| (0..ATOMS).filter(|&i| s.holds(world.atoms[i])).map(|i| 1 << i).sum();
        let outcome = Laws::of(module.clone()).against(|s| has(table, row(s))).check();
        assert!(outcome.is_ok(), "{module}: {outcome:?}");
    }
}

fn assert_caught(failure: &Failure, law: Law, case: &str) {
    assert_eq!(failure.law(), law, "{case}: {failure}");
    assert!(failure.structure().iter().count() <= 4, "{case} is not shrunk: {failure}");
    let text = failure.to_string();
    assert!(text.contains(&law.to_string()) && text.contains("seed 7"), "{text}");
    assert!(failure.structure().iter().all(|(atom, _)| text.contains(&atom.to_string())), "{text}");
}

#[test]
fn a_planted_fault_is_caught_by_its_law_and_shrunk() {
    for size in [5, 30] {
        let (_on, atoms) = atoms(size);
        let planted = [
            (Rung::Stateless, Fault::ReadsOutside, Law::Scope),
            (Rung::Stateless, Fault::WrongPolarity, Law::Polarity),
            (Rung::Stateless, Fault::WaitsForNoFalseAtom, Law::Monotonicity),
            (Rung::Eager, Fault::UntrueReason, Law::Reason),
            (Rung::Lazy, Fault::UntrueReason, Law::Reason),
            (Rung::Eager, Fault::ShortReason, Law::Reason),
            (Rung::Lazy, Fault::ShortReason, Law::Reason),
            (Rung::IncrementalLazy, Fault::ShortReason, Law::Reason),
            (Rung::ExplainedByClauses, Fault::StrongExplanation, Law::ExplanationSound),
            (Rung::ExplainedByClauses, Fault::WeakExplanation, Law::ExplanationSufficient),
            (Rung::ExplainedByClauses, Fault::CircularExplanation, Law::ExplanationSimpler),
            (Rung::ExplainedModels, Fault::ShortModel, Law::ExplainedModel),
            (Rung::Incremental, Fault::SharedState, Law::Incremental),
            (Rung::Polarities, Fault::IgnoresGuard, Law::Lowering),
            (Rung::Polarities, Fault::IgnoresSense, Law::Lowering),
        ];
        let modules = planted.map(|(rung, fault, law)| (faulty(&atoms, rung, fault), fault, law));
        let readings = [(Fault::Forgets, Law::Preservation), (Fault::ApplyReadsOutside, Law::Scope)]
            .map(|(fault, law)| (faulty_reading(&atoms, fault), fault, law));
        for (module, fault, law) in modules.into_iter().chain(readings) {
            let case = format!("{fault:?} on {size} atoms");
            assert_caught(&Laws::of(module).seed(7).cases(60).check().expect_err(&case), law, &case);
        }
    }
}

#[test]
fn a_module_that_is_too_weak_or_too_strong_disagrees_with_the_stated_one() {
    for (size, bound) in [(5, 1), (5, 3), (30, 1), (30, 3)] {
        let (on, atoms) = atoms(size);
        let laws = Laws::of(at_most(&atoms, bound, Rung::Stateless)).against(|s| s.true_atoms(&on).count() <= 2);
        let failure = laws.seed(7).check().unwrap_err();
        assert_caught(&failure, Law::Agreement, "a wrong bound");
        assert_eq!(failure.structure().iter().count(), bound.max(2));
    }
}

#[test]
fn a_fault_of_an_operand_is_reported_under_its_name() {
    let (_on, atoms) = atoms(5);
    let module = -(faulty(&atoms, Rung::Eager, Fault::UntrueReason) + Module::bottom()).hide(atoms[0]);
    let failure = laws::check(module).unwrap_err();
    assert_eq!(failure.law(), Law::Reason);
    assert!(failure.to_string().contains("module `AtMost` gave `~on("), "{failure}");
}

#[test]
fn a_misused_operator_is_not_well_formed() {
    let mut voc = Vocabulary::new();
    let (short, long) = (voc.numbered("short", 1).unwrap(), voc.numbered("long", 2).unwrap());
    assert_eq!(laws::check(Module::top().select(&short, &long)).unwrap_err().law(), Law::WellFormed);
}

#[test]
fn a_test_that_meets_no_model_fails_until_it_is_given_one() {
    let (on, atoms) = atoms(40);
    let secret: PartialStructure = atoms.iter().enumerate().map(|(i, atom)| atom.is(i % 3 == 1)).collect();
    let expected = secret.clone();
    let lock = Module::checker("lock", Scope::new(&on), move |s| *s == expected);
    assert_eq!(Laws::of(lock.clone()).cases(10).check().unwrap_err().law(), Law::Coverage);
    assert_eq!(Laws::of(lock).cases(10).example(&secret).check().unwrap().models(), 1);
    assert_eq!(Laws::of(at_most(&atoms, 2, Rung::Eager)).cases(0).check().unwrap_err().law(), Law::Coverage);
}

#[test]
fn two_expressions_have_the_same_models_just_when_their_tables_are_equal() {
    let world = World::new();
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let [a, b] = [0, 1].map(|engines| Expression::random(&mut rng, engines));
        let b = if seed % 2 == 0 { Expression::Sum(vec![a.clone(), b]) } else { b };
        let outcome = Laws::of(a.module(&world)).same_models_as(&b.module(&world));
        assert_eq!(outcome.is_ok(), a.table() == b.table(), "seed {seed}");
        if let Err(failure) = outcome {
            let row = (0..ATOMS).filter(|&i| failure.structure().holds(world.atoms[i])).map(|i| 1 << i).sum();
            assert!(has(a.table() ^ b.table(), row), "seed {seed}: {failure}");
        }
    }
}

#[test]
fn a_propagator_is_stronger_than_the_checker_of_its_module() {
    for size in [5, 30] {
        let (_on, atoms) = atoms(size);
        let [checker, propagator] = [Rung::Check, Rung::Stateless].map(|rung| at_most(&atoms, 1, rung));
        let clauses = Module::from(Clauses::new().add_at_most_one(&atoms).clone());
        Laws::of(propagator.clone()).at_least_as_strong_as(&checker).unwrap();
        Laws::of(propagator.clone()).at_least_as_strong_as(&clauses).unwrap();
        let failure = Laws::of(checker).seed(7).at_least_as_strong_as(&propagator).unwrap_err();
        assert_caught(&failure, Law::Strength, "a checker");
        assert_eq!(failure.structure().iter().count(), 1);
    }
}
