//! `Linear` under every operator.

use modsys::{Module, PartialStructure, Propagator, Vocabulary, modules::Linear};

use crate::random::{Generator, System};

fn agrees_with_brute_force(atoms: usize, build: impl Fn(&mut Generator) -> System) {
    let mut with_models = 0;
    for seed in 0..240 {
        let mut generator = Generator::new(seed, atoms);
        let system = build(&mut generator);
        let mut search = generator.start(&system);
        let found = generator.worlds_of(search.models(&PartialStructure::new()).unwrap());
        assert_eq!(found, system.models(), "seed {seed}");
        with_models += usize::from(!found.is_empty() && found.len() < 1 << atoms);
    }
    assert!(with_models > 60, "only {with_models} cases are neither empty nor full");
}

#[test]
fn a_system_has_the_models_of_its_sums() {
    agrees_with_brute_force(10, |generator| generator.system(8));
}

#[test]
fn the_complement_has_all_other_structures() {
    agrees_with_brute_force(7, |generator| generator.system(1).not().and(generator.system(3).not()));
}

#[test]
fn guarded_systems_form_a_disjunction() {
    agrees_with_brute_force(8, |generator| generator.system(7).or(generator.system(6)).and(generator.system(2)));
}

#[test]
fn a_system_is_refuted_in_a_nested_engine() {
    agrees_with_brute_force(9, |generator| {
        let inner = generator.system(5);
        generator.refuted(inner, 5).and(generator.system(1))
    });
}

#[test]
fn systems_nest_two_deep() {
    agrees_with_brute_force(9, |generator| {
        let inner = generator.system(4);
        let middle = generator.refuted(inner, 6).and(generator.system(2));
        generator.refuted(middle, 4)
    });
}

#[test]
fn the_reference_reading_accepts_just_the_models() {
    for seed in 0..80 {
        let mut generator = Generator::new(seed, 6);
        let (linear, truth) = generator.linear(3);
        for world in generator.worlds() {
            let total: PartialStructure =
                generator.atoms.iter().enumerate().map(|(bit, atom)| atom.is(world >> bit & 1 == 1)).collect();
            assert_eq!(linear.apply(&total).is_ok(), truth[world as usize], "seed {seed}");
        }
    }
}

#[test]
fn sums_past_the_end_of_a_word_are_exact() {
    let x = Vocabulary::new().numbered("x", 4).unwrap();
    let count = |linear: Linear| Module::from(linear).count_models().unwrap();
    let weights = || [i64::MAX, i64::MAX - 1, i64::MIN, 2].into_iter().zip(x.atoms());
    assert_eq!(count(Linear::at_least(weights(), u64::MAX)), 1);
    assert_eq!(count(Linear::exactly(weights(), 0)), 2);
    assert_eq!(count(Linear::at_most(weights(), i64::MIN)), 1);
}

#[test]
fn a_hundred_thousand_constraints_are_solved() {
    let atoms: Vec<_> = Vocabulary::new().numbered("x", 50_003).unwrap().atoms().collect();
    let mut linear = Linear::new();
    atoms.windows(4).for_each(|window| _ = linear.add_exactly(window, 2));
    assert!(matches!(modsys::Propagator::shape(&linear), modsys::Shape::Linear(rows) if rows.len() == 100_000));
    // The first four atoms fix all others.
    assert_eq!(Module::from(linear).count_models().unwrap(), 6);
}

#[cfg(feature = "laws")]
#[test]
fn sums_and_cuts_obey_the_laws() {
    use modsys::{Scope, laws::Laws, modules::Cuts};
    for seed in 0..16 {
        let mut generator = Generator::new(seed, 4);
        let (linear, truth) = generator.linear(2);
        let (all, scope) = (linear.clone(), Scope::new(&generator.atoms));
        let cuts = Cuts::new(scope, move |candidate| all.apply(candidate).is_err().then(|| all.clone()));
        for module in [Module::from(linear), Module::from(cuts)] {
            let laws = Laws::of(module).against(|total| truth[generator.world_of(total) as usize]);
            laws.check().unwrap_or_else(|failure| panic!("seed {seed}: {failure}"));
        }
    }
}
