//! Frameworks that are feasible only if the grounder and the engine cut them down, with answers known by construction.

use modsys::{
    Number,
    formats::Framework,
    logics::argumentation::{Reasoner, Semantics},
};

#[test]
fn the_grounded_extension_of_a_long_chain_needs_no_search() {
    let framework = Framework::new(1_000_000, (1..1_000_000).map(|argument| (argument, argument - 1))).unwrap();
    let mut reasoner = Reasoner::new(&framework, Semantics::Grounded);
    assert!(reasoner.some_extension().unwrap().unwrap().into_iter().eq((1..1_000_000).step_by(2)));
    assert_eq!(reasoner.statistics().total().calls, 0);
}

#[test]
fn the_counts_of_components_multiply() {
    let framework = Framework::new(400, (0..400).map(|argument| (argument, argument ^ 1))).unwrap();
    for (semantics, each) in [(Semantics::Complete, 3u8), (Semantics::Preferred, 2), (Semantics::Stage, 2)] {
        let power = (0..200).fold(Number::from(1), |power, _| power * each.into());
        assert_eq!(Reasoner::new(&framework, semantics).count(), Ok(power));
    }
}

#[test]
fn skeptical_acceptance_ignores_the_choices_downstream() {
    // Either of 0 and 1 defends 3 against 2. A hundred free choices hang on 2.
    let choices = (4..204).flat_map(|argument| [(argument, argument ^ 1), (2, argument)]);
    let framework = Framework::new(204, choices.chain([(0, 1), (1, 0), (0, 2), (1, 2), (2, 3)])).unwrap();
    let mut reasoner = Reasoner::new(&framework, Semantics::Preferred);
    assert_eq!(reasoner.extension_without(3), Ok(None));
    assert!((1..20).contains(&reasoner.statistics().total().calls));
}

#[test]
fn the_least_complete_extension_is_tried_before_any_search() {
    let mut random = fastrand::Rng::with_seed(1);
    let framework = Framework::new(200, (0..2400).map(|at| (random.u32(..200), at % 200))).unwrap();
    let mut reasoner = Reasoner::new(&framework, Semantics::Complete);
    assert_eq!((reasoner.some_extension(), reasoner.is_skeptically_accepted(7)), (Ok(Some(vec![])), Ok(false)));
    assert_eq!(reasoner.statistics().total().conflicts, 0);
}

#[test]
fn the_ideal_extension_is_found_part_by_part() {
    let framework = Framework::new(400, (0..400).map(|argument| (argument, argument ^ 1))).unwrap();
    let mut reasoner = Reasoner::new(&framework, Semantics::Ideal);
    assert_eq!(reasoner.some_extension(), Ok(Some(vec![])));
    assert!(reasoner.statistics().total().decisions < 4000);
}
