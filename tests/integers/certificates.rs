//! Certificates about integers, under every operator.

use fastrand::Rng;
use modsys::{ConflictDriven, IntSum, Objective, certificate::Claim};

use crate::{
    certified::{certified, seeds},
    world::World,
};

#[test]
fn optima_and_refutations_of_random_expressions_are_accepted() {
    let mut refutations = 0;
    for seed in seeds(800) {
        let rng = &mut Rng::with_seed(seed);
        let world = World::new(rng);
        let ((module, test), (other, other_test)) =
            (world.expression(rng, seed as usize % 3), world.any_constraint(rng));
        let sums = [1 + rng.usize(..3), 2].map(|terms| Vec::from_iter((0..terms).map(|_| world.view(rng))));
        let [first, second] = sums.each_ref().map(|views| views.iter().map(|&view| world.sum(view)).sum::<IntSum>());
        let objective = Objective::least(first).then(Objective::least(second));
        let cost = |row: &Vec<i64>| sums.each_ref().map(|views| views.iter().map(|view| view.of(row)).sum::<i64>());
        let solver = ConflictDriven::new().short_schedule(seed % 2 == 0);
        let claim = certified(&solver, &world.whole(module * other), Some(&objective)).0;
        match world.rows().iter().filter(|row| test(row) && other_test(row)).map(cost).min() {
            Some(least) => assert!(matches!(&claim, Claim::Optimum(_, value) if *value == least), "seed {seed}"),
            None => assert_eq!(claim, Claim::NoModel, "seed {seed}"),
        }
        refutations += usize::from(claim == Claim::NoModel);
    }
    assert!(refutations > 50, "{refutations}");
}
