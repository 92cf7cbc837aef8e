//! The tree agrees with brute force: alone, also where its relaxation misses a constraint, and beside a search.

use fastrand::Rng;

use super::{Finding, Scout, Tree, merging::merge_cliques};
use crate::engine::{Answer, Budget, Engine, Lit, Schedule, Settings, Var, ir::Row, theories::Words};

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
        let is_wanted = |world: u32| {
            rows.iter().all(|terms| weigh(terms, world) >= half(terms)) && (seed % 3 > 0 || world.count_ones() % 2 == 1)
        };
        let optimum = (0..1 << VARS).filter(|&world| is_wanted(world)).map(|world| weigh(&costs, world)).min();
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
                        (0..1 << VARS).filter(|&world| lits.iter().all(|&lit| holds(world, lit)) && is_wanted(world));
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

fn is_model(all: &[Words], world: u32) -> bool {
    let holds = |lit: Lit| (world >> (lit.var().0 - 1) & 1 == 1) == lit.is_positive();
    all.iter().all(|(terms, degree)| terms.iter().map(|term| term.0 * i64::from(holds(term.1))).sum::<i64>() >= *degree)
}

#[test]
fn merging_cliques_keeps_the_models() {
    let mut merged = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let pair = |_| {
            let first = rng.u32(1..8);
            let terms = [first, rng.u32(first + 1..=8)].map(|var| (rng.i64(2..4), Var(var).is(rng.u8(..8) == 0)));
            (terms.to_vec(), rng.i64(1..4))
        };
        let before: Vec<Words> = (0..5 + seed % 25).map(pair).collect();
        let mut after = before.clone();
        merge_cliques(&mut after);
        merged += after.iter().filter(|words| words.0.len() > 2).count();
        assert!((0..256).all(|world| is_model(&before, world) == is_model(&after, world)), "seed {seed}");
    }
    assert!(merged > 300, "{merged}");
}

#[test]
fn a_scout_refutes_only_what_has_no_model() {
    let mut refuted = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let mut engine = Engine::empty(&Settings { schedule: Schedule::Short, ..Settings::new() });
        let x = [(); 14].map(|()| engine.new_literal());
        let mut sum = |_| {
            let mut terms = Vec::from_iter(x.map(|lit| (rng.i64(1..9), lit.is(rng.bool()))));
            terms.retain(|_| rng.u8(..10) < 7);
            let degree = terms.iter().map(|term| term.0).sum::<i64>() * 56 / 100;
            (terms, degree)
        };
        let all: Vec<Words> = (0..6 + seed % 8).map(&mut sum).collect();
        for (terms, degree) in &all {
            let terms = terms.iter().map(|term| (term.0.into(), term.1));
            engine.add_inequality(Lit::TRUE, Row::at_least(terms, (*degree).into()));
        }
        let mut alone = engine.clone();
        Scout::join(&mut engine);
        let [answer, _] = [&mut engine, &mut alone].map(|one| one.solve(&[], &mut Budget::unlimited()).unwrap());
        refuted += usize::from(answer == Answer::NoModel && engine.core.counts.conflicts < alone.core.counts.conflicts);
        assert_eq!(answer == Answer::Model, (0..1 << 14).any(|world| is_model(&all, world)), "seed {seed}");
        let world = x.iter().zip(0..).map(|(&lit, bit)| u32::from(engine.holds(lit)) << bit).sum();
        assert!(answer == Answer::NoModel || is_model(&all, world), "seed {seed}");
    }
    assert!(refuted > 20, "{refuted}");
}
