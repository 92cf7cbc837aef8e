//! `try` and `decide` change the order of the search, and no model.

use modsys::ConflictDriven;

use crate::{
    atoms,
    generator::{Case, FIRST_ORDER, Features},
    ground, models,
};

fn first(theory: &str) -> String {
    let ground = ground(theory, "item(1..3).");
    atoms(&ground, &ground.module().solve().unwrap().unwrap()).join(" ")
}

#[test]
fn the_first_model_follows_the_advice() {
    let either = "input item/1. output p/1, q/1. !X: ~(p(X) & q(X)).";
    assert_eq!(first(&format!("{either} try ~p, ~q.")), "");
    assert_eq!(first(&format!("{either} try p, q. decide p.")), "p(1) p(2) p(3)");
    assert_eq!(first(&format!("{either} try p, q. decide q.")), "q(1) q(2) q(3)");
}

#[test]
fn advice_reaches_a_nested_search() {
    // With every `take` true first, the inner search meets a conflict. With none, it has a witness at once.
    let conflicts = |advice: &str| {
        let theory = format!(
            "input item/1. output ok/0.
             ok => ~?take/1, a/1, b/1: {{
               !X: take(X) => (a(X) | b(X)) & (a(X) | ~b(X)) & (~a(X) | b(X)) & (~a(X) | ~b(X)).
               {advice} decide take.
             }}."
        );
        let module = ground(&theory, "item(1..9).").module().clone();
        let mut search = ConflictDriven::new().rewrites(false).horn(false).start(&module).unwrap();
        assert_eq!(search.models(&Default::default()).unwrap().try_count().unwrap(), 1);
        search.statistics().levels()[1].conflicts
    };
    assert_eq!(conflicts("try ~take."), 0);
    assert!(conflicts("try take.") >= 9);
}

#[test]
fn advice_keeps_the_models() {
    for seed in 0..60 {
        let case = Case::new(seed, Features { second_order: true, ..FIRST_ORDER });
        let advised = ground(&format!("{} try r2, ~r3. decide r3.", case.theory), &case.facts);
        assert_eq!(models(&advised), Vec::from_iter(case.models.into_keys()), "seed {seed}");
    }
}

#[test]
fn the_words_of_advice_are_not_reserved() {
    assert_eq!(
        first("output try/0, decide/1, cycles/0. input item/1. try. !X: decide(X) <=> X = 2. cycles."),
        "cycles decide(2) try"
    );
}
