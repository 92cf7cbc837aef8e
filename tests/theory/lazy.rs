//! Sentences over the grounding limit are solved by the instances that matter.

use modsys::{
    ConflictDriven,
    formats::Export,
    theory::{Facts, Theory},
};

use crate::{
    example,
    generator::{Case, FIRST_ORDER, Features},
    models,
};

#[test]
fn a_lazy_theory_has_the_same_models_and_so_has_its_complement() {
    let mut lazy_cases = 0;
    for seed in 0..400 {
        let case = Case::new(seed, Features { sums: seed % 4 == 0, ..FIRST_ORDER });
        let (theory, facts) = (Theory::parse(&case.theory).unwrap(), Facts::parse(&case.facts).unwrap());
        // The least limit that is accepted leaves the most to lazy grounding.
        let (limit, ground) = (0..)
            .find_map(|limit| Some((limit, theory.grounding(&facts).instance_limit(limit).finish().ok()?)))
            .unwrap();
        if theory.grounding(&facts).instance_limit(limit).lazy(false).finish().is_ok() {
            continue;
        }
        lazy_cases += 1;
        #[cfg(feature = "laws")]
        if lazy_cases <= 20 && ground.module().scope().len() <= 5 {
            modsys::laws::check(ground.module().clone()).unwrap();
        }
        assert_eq!(models(&ground), case.models.keys().cloned().collect::<Vec<_>>(), "{}{}", case.theory, case.facts);
        let others = (-ground.module().clone()).models().unwrap().map(Result::unwrap).count();
        assert_eq!(others + case.models.len(), 1 << ground.module().scope().len(), "{}{}", case.theory, case.facts);
    }
    assert!(lazy_cases > 50, "{lazy_cases}");
}

#[test]
fn a_billion_instances_are_solved_with_under_one_percent_of_them() {
    let facts = Facts::parse("number(1..1000).").unwrap();
    let ground = Theory::open(example("residues.so")).unwrap().ground(&facts).unwrap();
    assert!(Export::new(ground.module()).is_err());
    let mut search = ConflictDriven::new().start(ground.module()).unwrap();
    let model = search.solve().unwrap().unwrap();

    let [left, right, result] = ["left", "right", "result"].map(|name| {
        let members = ground.relation(name).unwrap().iter().filter(|(_, atom)| model.holds(atom));
        members.map(|(tuple, _)| tuple[0].as_int().unwrap()).collect::<Vec<_>>()
    });
    assert!(left.len() >= 3 && right.len() >= 3 && result.len() >= 3);
    assert!(left.iter().all(|x| right.iter().all(|y| result.iter().all(|z| x * y % 7 != z % 7))));
    // An explanation holds at most 1,000 instances.
    let explanations = search.statistics().levels()[0].learnt_modules;
    assert!(explanations > 0 && explanations * 1000 < 10_000_000, "{explanations}");
}
