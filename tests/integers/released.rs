//! An `Integer` with its domain is solved as an `Int`, and keeps its atoms.

use fastrand::Rng;
use modsys::{
    ConflictDriven, Limits, Module, Objective, PartialStructure, Vocabulary,
    modules::{Integer, IntegerSum},
};

#[test]
fn twins_change_no_model_and_no_optimum() {
    for seed in 0..40 {
        let (rng, mut voc) = (&mut Rng::with_seed(seed), Vocabulary::new());
        let [a, b, c] =
            ["a", "b", "c"].map(|name| Integer::new(&mut voc, name, rng.i64(-3..0)..=rng.i64(32..35)).unwrap());
        let constraint = |rng: &mut Rng| {
            let [x, y] = [(); 2].map(|()| [&a, &b, &c][rng.usize(..3)]);
            let module = match rng.u8(..5) {
                0 => IntegerSum::new([(rng.i64(-3..3), x), (2, y)]).at_most(rng.i64(0..40)),
                1 => Integer::all_different([x, y]),
                2 => Integer::table([x, y], (0..200).map(|_| [rng.i64(0..34), rng.i64(0..34)])).unwrap(),
                _ => x.precedes(y, rng.i64(-40..40)),
            };
            if rng.u8(..3) == 0 { -module } else { module }
        };
        let inner = (c.domain() * constraint(rng) * constraint(rng) * c.at_least(20)).hide(&c);
        let module = a.domain() * b.domain() * a.at_most(rng.i64(0..9)) * if rng.bool() { inner } else { -inner };
        let later = a.precedes(&b, rng.i64(-40..30));
        let objective = Objective::maximize(a.steps().map(|step| (2, step)).chain(b.steps().map(|step| (-1, step))));
        // A heuristic needs the atoms themselves.
        let [with_twins, without] = [ConflictDriven::new(), ConflictDriven::new().branch(|_| None)].map(|solver| {
            let (mut search, nothing) = (solver.start(&module).unwrap(), PartialStructure::new());
            search.extend(later.clone()).unwrap();
            let models = search.models(&nothing).unwrap().map(Result::unwrap);
            let mut models = Vec::from_iter(models.map(|model| (a.value(&model), b.value(&model), model.to_string())));
            models.sort();
            let halves = search.models(&nothing).unwrap().distinct_on(b.atom(15).unwrap()).try_count().unwrap();
            (models, halves, search.optimize(&objective, &nothing).unwrap().map(|best| best.value().to_vec()))
        });
        assert!(with_twins == without, "seed {seed}");
    }
}

#[test]
fn a_million_values_take_no_more_conflicts() {
    let mut voc = Vocabulary::new();
    let [a, b, end] = ["a", "b", "end"].map(|name| Integer::new(&mut voc, name, 0..=1_000_000).unwrap());
    let turns = a.precedes(&b, 300_000) + b.precedes(&a, 200_000);
    let plan = a.domain() * b.domain() * end.domain() * turns * a.precedes(&end, 300_000) * b.precedes(&end, 200_000);
    let mut search = ConflictDriven::new().limits(Limits::new().conflicts(100)).start(&plan).unwrap();
    let best = search.optimize(&Objective::minimize(end.steps()), &PartialStructure::new()).unwrap().unwrap();
    assert_eq!(
        (best.value(), end.value(best.model()), search.scope().len()),
        (&[500_000.into()][..], Some(500_000), 3_000_000)
    );
    assert!(best.model().holds(end.atom(500_000).unwrap()) && search.statistics().total().propagations < 1000);
}

#[test]
fn without_its_domain_an_integer_is_loose_atoms() {
    let a = Integer::new(&mut Vocabulary::new(), "a", 0..=1000).unwrap();
    let both: Module = a.at_least(4) * a.at_most(1);
    assert!(both.solve().unwrap().is_some() && (both * a.domain()).solve().unwrap().is_none());
}
