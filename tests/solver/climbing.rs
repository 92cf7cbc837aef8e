//! The outer search looks for the values that are worst for a negated block.

use fastrand::Rng;
use modsys::{ConflictDriven, Limits, Module, Vocabulary, modules::Clauses};

/// For all x there is a y that satisfies random clauses, each with two of x and three of y. Only the few x that leave
/// most clauses open refute it.
#[test]
fn the_outer_search_climbs_to_the_values_that_are_worst_for_a_block() {
    for seed in 0..3 {
        let (rng, mut voc) = (&mut Rng::with_seed(seed), Vocabulary::new());
        let [x, y] = [("x", 60), ("y", 60)].map(|(name, len)| Vec::from_iter(voc.numbered(name, len).unwrap().atoms()));
        let clause = |_| [&x, &x, &y, &y, &y].map(|atoms| atoms[rng.usize(..atoms.len())].is(rng.bool()));
        let clauses = Module::from(Clauses::from_iter((0..700).map(clause)));
        let solver = ConflictDriven::new().limits(Limits::new().conflicts(4000));
        let worst = solver.start(&-clauses.clone().hide(&y)).unwrap().solve().unwrap().unwrap();
        let units = Clauses::from_iter(worst.literals().map(|literal| [literal]));
        assert_eq!((clauses * units).solve(), Ok(None), "seed {seed}");
    }
}
