//! Rows that conflicts read often get a totalizer.

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Limits, Literal, Module, Objective, PartialStructure, Vocabulary,
    modules::{Clauses, Linear},
    proof::Resolution,
};

/// Each choice of twenty atoms would take a clause of its own.
#[test]
fn resolution_sees_that_a_subset_is_no_larger() {
    let mut voc = Vocabulary::new();
    let [set, subset] = ["set", "subset"].map(|name| voc.numbered(name, 40).unwrap());
    let within = Clauses::from_iter(subset.atoms().zip(set.atoms()).map(|(inner, outer)| [!inner, outer.into()]));
    let solver = ConflictDriven::new().proof_system(Resolution).limits(Limits::new().conflicts(60_000));
    for (least, has_model) in [(20, true), (21, false)] {
        let sizes = Module::from(Linear::at_most(set.atoms(), 20)) * Linear::at_least(subset.atoms(), least);
        let mut search = solver.start(&(sizes * within.clone())).unwrap();
        assert_eq!(search.solve().unwrap().is_some(), has_model);
    }
}

#[test]
fn models_and_optima_under_tight_rows_are_those_of_brute_force() {
    let atoms: Vec<Atom> = Vocabulary::new().numbered("x", 13).unwrap().atoms().collect();
    let mut with_models = 0;
    for seed in 0..80 {
        let mut rng = Rng::with_seed(seed);
        let mut sum = || Vec::from_iter((0..13).map(|bit| (rng.i64(1..=1 + seed as i64 % 3), bit, rng.bool())));
        let (cost, rows) = (sum(), [(); 6].map(|()| sum()));
        let weigh = |sum: &[(i64, usize, bool)], world: u32| -> i64 {
            sum.iter().filter(|term| (world >> term.1 & 1 == 1) == term.2).map(|term| term.0).sum()
        };
        let terms = |sum: &[(i64, usize, bool)]| -> Vec<(i64, Literal)> {
            sum.iter().map(|&(weight, bit, value)| (weight, atoms[bit].is(value))).collect()
        };
        let half = |sum: &[(i64, usize, bool)]| sum.iter().map(|term| term.0).sum::<i64>() / 2;
        let mut linear = Linear::new();
        rows[..3].iter().for_each(|row| _ = linear.add_exactly(terms(row), half(row)));
        rows[3..].iter().zip(&atoms).for_each(|(row, &guard)| _ = linear.add_implication(guard, terms(row), half(row)));
        let is_model = |&world: &u32| {
            rows[..3].iter().all(|row| weigh(row, world) == half(row))
                && rows[3..].iter().zip(0..).all(|(row, bit)| world >> bit & 1 == 0 || weigh(row, world) >= half(row))
        };
        let (models, nothing) = (Vec::from_iter((0..1 << 13).filter(is_model)), PartialStructure::new());
        let solver = ConflictDriven::new().proof_system(Resolution).seed(seed).short_schedule(true);
        let mut search = solver.threads(1 + usize::from(seed % 4 == 3)).start(&linear.into()).unwrap();
        for _ in 0..2 {
            let best = search.optimize(&Objective::minimize(terms(&cost)), &nothing).unwrap();
            let least = models.iter().map(|&world| weigh(&cost, world)).min();
            assert_eq!(best.map(|best| best.value()[0].to_i64().unwrap()), least, "seed {seed}");
            let world = |model: &PartialStructure| (0..13).map(|bit| u32::from(model.holds(atoms[bit])) << bit).sum();
            let mut found: Vec<u32> = search.models(&nothing).unwrap().map(|model| world(&model.unwrap())).collect();
            found.sort_unstable();
            assert_eq!(found, models, "seed {seed}");
        }
        with_models += usize::from(!models.is_empty());
    }
    assert!(with_models > 30, "{with_models}");
}
