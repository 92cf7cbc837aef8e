//! Certificates by cutting planes, at every size of weights.

use modsys::{ConflictDriven, Objective, certificate::Claim, proof::CuttingPlanes};

use crate::{
    certified::{certified, seeds},
    random::{Generator, number, weigh},
};

#[test]
fn optima_and_refutations_of_random_systems_are_accepted() {
    let (mut sums, mut refutations) = (0, 0);
    for seed in seeds(600) {
        let mut generator = Generator::new(seed, 9);
        let mut system = generator.system(2 + seed as usize % 5);
        if seed % 7 == 0 {
            let inner = generator.system(3);
            system = generator.system(1).and(generator.refuted(inner, 6));
        }
        let costs = generator.sum(9);
        let objective = Objective::minimize(generator.terms(&costs));
        let solver = ConflictDriven::new().seed(seed).short_schedule(seed % 5 > 0);
        let (claim, text) = match seed / 8 % 3 {
            0 => certified(&solver, &system.module, Some(&objective)),
            _ => certified(&solver.proof_system(CuttingPlanes), &system.module, Some(&objective)),
        };
        match system.models().into_iter().map(|world| weigh(&costs, world)).min() {
            Some(least) => {
                assert!(matches!(&claim, Claim::Optimum(_, value) if *value == [number(&least)]), "seed {seed}")
            }
            None => assert_eq!(claim, Claim::NoModel, "seed {seed}"),
        }
        sums += usize::from(text.contains("\nsum "));
        refutations += usize::from(claim == Claim::NoModel);
    }
    assert!(sums > 50 && refutations > 50, "{sums} {refutations}");
}
