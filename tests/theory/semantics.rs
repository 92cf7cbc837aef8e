//! Random theories have the models that a direct evaluation gives them.

use std::collections::BTreeMap;

use crate::{
    atoms,
    generator::{Case, FIRST_ORDER, Features},
    ground, models,
};

fn check(cases: u64, features: Features) {
    for seed in 0..cases {
        let case = Case::new(seed, features);
        let expected: Vec<_> = case.models.keys().cloned().collect();
        assert_eq!(models(&ground(&case.theory, &case.facts)), expected, "seed {seed}\n{}{}", case.theory, case.facts);
    }
}

#[test]
fn first_order_theories_have_their_textbook_models() {
    check(300, FIRST_ORDER);
}

#[test]
fn quantifiers_of_both_orders_nest_freely() {
    check(300, Features { second_order: true, ..FIRST_ORDER });
}

#[test]
fn counts_and_sums_work_under_every_connective() {
    check(200, Features { second_order: true, sums: true, ..FIRST_ORDER });
}

#[test]
fn a_definition_holds_of_its_least_fixpoint_alone() {
    check(150, Features { definitions: true, ..FIRST_ORDER });
}

#[test]
fn a_sentence_that_is_read_as_maximality_has_its_textbook_models() {
    let mut recognised = 0;
    for seed in 0..150 {
        let case = Case::new(seed, Features { maximality: true, sums: true, definitions: true, ..FIRST_ORDER });
        let ground = ground(&case.theory, &case.facts);
        let expected: Vec<_> = case.models.keys().cloned().collect();
        assert_eq!(models(&ground), expected, "seed {seed}\n{}{}", case.theory, case.facts);
        recognised += u32::from(ground.profile().to_string().contains("maximality"));
    }
    assert!((50..140).contains(&recognised), "{recognised}");
}

#[test]
fn the_objective_gives_each_model_its_cost() {
    for seed in 0..150 {
        let case = Case::new(seed, Features { second_order: true, objective: true, ..FIRST_ORDER });
        let ground = ground(&case.theory, &case.facts);
        let costed = ground.module().models().unwrap().map(Result::unwrap).map(|model| {
            (atoms(&ground, &model), ground.objective().unwrap().value(&model)[0].to_string().parse().unwrap())
        });
        assert_eq!(costed.collect::<BTreeMap<_, _>>(), case.models, "seed {seed}\n{}{}", case.theory, case.facts);
        assert_eq!(models(&ground).len(), case.models.len());
    }
}
