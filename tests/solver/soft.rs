//! Weights on arbitrary modules.

use fastrand::Rng;
use modsys::{Module, Soft};

use crate::common::{Expression, World, has};

#[test]
fn the_optimum_pays_for_just_the_modules_that_it_violates() {
    let world = World::new();
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let hard = Expression::random(&mut rng, 0);
        let wishes = Vec::from_iter((0..4).map(|engines| (rng.i64(-2..8), Expression::random(&mut rng, engines % 3))));
        let mut soft = Soft::new(world.relations[0].vocabulary());
        let pays = Vec::from_iter(wishes.iter().map(|(weight, wish)| soft.add(*weight, wish.module(&world)).unwrap()));
        let module = hard.module(&world) * soft.module() * Module::top().project(&world.atoms);
        let best = module.optimize(&soft.objective()).unwrap();

        let tables = Vec::from_iter(wishes.iter().map(|(weight, wish)| (*weight, wish.table())));
        let cost = |row| tables.iter().filter(|wish| !has(wish.1, row)).map(|wish| wish.0).sum::<i64>();
        let expected = (0..64).filter(|&row| has(hard.table(), row)).map(cost).min();
        assert_eq!(best.as_ref().map(|best| best.value()[0].to_i64().unwrap()), expected, "seed {seed}");
        if let Some(best) = best {
            let row = (0..6).map(|atom| usize::from(best.model().holds(world.atoms[atom])) << atom).sum();
            assert!(
                pays.iter().zip(&tables).all(|(&pays, wish)| best.model().holds(pays) != has(wish.1, row)),
                "seed {seed}"
            );
        }
    }
}
