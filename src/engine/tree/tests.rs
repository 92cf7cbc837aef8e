//! The tree alone finds the optima of brute force, also where its relaxation misses a constraint.

use fastrand::Rng;

use super::{Finding, Tree};
use crate::engine::{Budget, Engine, Lit, Settings, ir::Row};

const VARS: usize = 13;

#[test]
fn optima_and_bounds_agree_with_brute_force() {
    let (mut nodes, mut refusals) = (0, 0);
    for seed in 0..150 {
        let (rng, mut engine) = (&mut Rng::with_seed(seed), Engine::empty(&Settings::new()));
        let (selector, x) = (engine.new_selector(), [(); VARS].map(|()| engine.new_literal()));
        let heaviest: i64 = [4, 60, 1 << 20, 1 << 50][seed as usize % 4];
        let sum = |rng: &mut Rng, odds| {
            let mut terms = Vec::from_iter(x.map(|lit| (rng.i64(1..=heaviest), lit.is(rng.bool()))));
            terms.retain(|_| rng.u8(..10) < odds);
            terms
        };
        let costs = sum(rng, 10);
        let rows = Vec::from_iter((0..rng.usize(2..7)).map(|_| sum(rng, 7)));
        let half = |terms: &[(i64, Lit)]| terms.iter().map(|term| term.0).sum::<i64>() / 2;
        for terms in &rows {
            engine.add_inequality(
                Lit::TRUE,
                Row::at_least(terms.iter().map(|term| (term.0.into(), term.1)), half(terms).into()),
            );
        }
        let holds = |world: u32, lit: Lit| (world >> (lit.var().0 - x[0].var().0) & 1 == 1) == lit.is_positive();
        let weigh = |terms: &[(i64, Lit)], world| {
            terms.iter().map(|term| term.0 * i64::from(holds(world, term.1))).sum::<i64>()
        };
        let is_model = |world: u32| {
            rows.iter().all(|terms| weigh(terms, world) >= half(terms)) && (seed % 3 > 0 || world.count_ones() % 2 == 1)
        };
        let optimum = (0..1 << VARS).filter(|&world| is_model(world)).map(|world| weigh(&costs, world)).min();
        let (mut tree, mut best) = (Tree::new(costs.clone()), None);
        loop {
            let limit = best.map_or(2 * half(&costs) + 1, |best| best - 1);
            let finding = tree.explore(&mut engine, (&[selector], limit), tree.work + 20_000, &mut Budget::unlimited());
            tree.take_fixed().into_iter().for_each(|lit| engine.forbid(selector, !lit));
            assert!(best == optimum || Some(tree.bound()) <= optimum, "seed {seed}");
            match finding.unwrap() {
                Finding::NoModel => break,
                Finding::Nothing if !tree.is_given_up => {}
                finding => {
                    let given = if let Finding::Candidate(lits) = &finding { &lits[..] } else { &[] };
                    assert!(engine.begin_trials(&[selector]));
                    let fixed = x.iter().flat_map(|&lit| [lit, !lit]).filter(|&lit| engine.core.trail.is_true(lit));
                    let lits = Vec::from_iter(fixed.chain(given.iter().copied()));
                    engine.undo_trials(0);
                    let worlds =
                        (0..1 << VARS).filter(|&world| lits.iter().all(|&lit| holds(world, lit)) && is_model(world));
                    match worlds.map(|world| weigh(&costs, world)).find(|&cost| cost <= limit) {
                        Some(cost) => best = Some(cost),
                        None if tree.is_given_up => break,
                        None => (refusals, ()) = (refusals + 1, tree.refuse(given)),
                    }
                }
            }
        }
        assert_eq!(best, optimum, "seed {seed}");
        nodes += tree.nodes;
    }
    assert!(nodes > 30 && refusals > 30, "{nodes} {refusals}");
}
