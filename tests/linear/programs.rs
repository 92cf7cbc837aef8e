//! Integer programs that are large enough for the relaxation and the cores to do the work.

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Limits, Module, Objective, PartialStructure, Vocabulary,
    modules::{Clauses, Linear},
    proof::CuttingPlanes,
};

const ATOMS: usize = 13;

fn atoms(count: usize) -> Vec<Atom> {
    Vocabulary::new().numbered("x", count).unwrap().atoms().collect()
}

fn weigh(weights: &[i64], world: u32) -> i64 {
    weights.iter().enumerate().map(|(bit, weight)| weight * i64::from(world >> bit & 1)).sum()
}

/// Weights with the least and the greatest sum allowed: a knapsack, a cover, a partition or a narrow band.
fn row(rng: &mut Rng, kind: u64, scale: i64, planted: u32) -> (Vec<i64>, i64, i64) {
    let weight = |_| match kind {
        0 => rng.i64(1..50 * scale),
        1 | 2 => i64::from(rng.u8(..4) == 0),
        _ => rng.i64(-20 * scale..20 * scale),
    };
    let weights: Vec<i64> = (0..ATOMS).map(weight).collect();
    let sum = weigh(&weights, planted);
    match kind {
        0 => (weights, 0, sum),
        1 => (weights, sum.min(2), ATOMS as i64),
        2 => (weights, sum, sum),
        _ => (weights, sum - 9 * scale, sum + 9 * scale),
    }
}

#[test]
fn optima_and_their_number_are_those_of_brute_force() {
    let mut conflicts = 0;
    for seed in 0..120 {
        let (mut rng, x) = (Rng::with_seed(seed), atoms(ATOMS));
        let (kind, scale, planted) = (seed % 4, 1 << [0, 20, 50][rng.usize(..3)], rng.u32(..));
        let count = if kind == 1 { 14 } else { 3 };
        let rows: Vec<_> = (0..count).map(|_| row(&mut rng, kind, scale, planted)).collect();
        let dearest = [1, 4, 100 * scale][rng.usize(..3)];
        let costs: Vec<i64> = (0..ATOMS).map(|_| rng.i64(1..=dearest) * if kind == 0 { -1 } else { 1 }).collect();
        let is_model = |&world: &u32| rows.iter().all(|(row, low, high)| (*low..=*high).contains(&weigh(row, world)));
        let values: Vec<i64> = (0..1 << ATOMS).filter(is_model).map(|world| weigh(&costs, world)).collect();
        let least = *values.iter().min().unwrap();

        let mut linear = Linear::new();
        for (weights, low, high) in &rows {
            let terms = || weights.iter().copied().zip(x.iter().copied());
            linear.add_at_least(terms(), *low).add_at_most(terms(), *high);
        }
        let solver =
            ConflictDriven::new().seed(seed).short_schedule(seed % 4 > 0).threads(if seed % 5 == 0 { 2 } else { 1 });
        let mut search = match seed % 3 {
            0 => solver.start(&linear.into()).unwrap(),
            _ => solver.proof_system(CuttingPlanes).start(&linear.into()).unwrap(),
        };
        let objective = Objective::minimize(costs.into_iter().zip(x));
        let optimal = search.optimal_models(&objective, &PartialStructure::new()).unwrap();
        let count = optimal.inspect(|model| assert_eq!(objective.value(model.as_ref().unwrap()), [least])).count();
        assert_eq!(count, values.iter().filter(|&&value| value == least).count(), "seed {seed}");
        conflicts += search.statistics().total().conflicts;
    }
    assert!(conflicts > 500, "{conflicts}");
}

#[test]
fn the_relaxation_proves_the_optimum_of_a_large_knapsack() {
    let (mut rng, x, capacity) = (Rng::with_seed(1), atoms(120), 3000);
    let items: Vec<(usize, i64)> = x.iter().map(|_| (rng.usize(1..100), rng.i64(1..1000))).collect();
    let mut best = vec![0; capacity + 1];
    for &(size, profit) in &items {
        (size..=capacity).rev().for_each(|room| best[room] = best[room].max(best[room - size] + profit));
    }
    let fits = Module::from(Linear::at_most(items.iter().map(|item| item.0).zip(x.clone()), capacity));
    let profit = Objective::maximize(items.iter().map(|item| item.1).zip(x));
    let solver = ConflictDriven::new().proof_system(CuttingPlanes).limits(Limits::new().conflicts(3000));
    let found = solver.start(&fits).unwrap().optimize(&profit, &PartialStructure::new()).unwrap();
    assert_eq!(found.unwrap().value(), [best[capacity]]);
}

/// To refute "fewer than 120" by resolution is as hard as the pigeonhole principle.
#[test]
fn cores_prove_the_least_cover_of_sixty_triangles_by_resolution() {
    let (x, mut edges) = (atoms(180), Linear::new());
    for corner in 0..180 {
        edges.add_at_least([x[corner], x[(corner + 60) % 180]], 1);
    }
    let mut search = ConflictDriven::new().limits(Limits::new().conflicts(5000)).start(&edges.into()).unwrap();
    let found = search.optimize(&Objective::minimize(x), &PartialStructure::new()).unwrap();
    assert_eq!(found.unwrap().value(), [120]);
}

#[test]
fn groups_of_costs_that_exclude_each_other_are_paid_for_at_once() {
    let x = atoms(40 * 25);
    let mut clauses = Clauses::from_iter([&x]);
    for group in x.chunks(25) {
        clauses.extend((0..25).flat_map(|a| (0..a).map(move |b| [!group[a], !group[b]])));
    }
    let mut search = ConflictDriven::new().limits(Limits::new().conflicts(1500)).start(&clauses.into()).unwrap();
    assert_eq!(search.optimize(&Objective::maximize(&x), &PartialStructure::new()).unwrap().unwrap().value(), [40]);
}

/// In each group, a sequential counter lets only some atoms be true. The count of a core then rises many times.
#[test]
fn exhausted_cores_find_the_optimum_under_counters() {
    for (len, most, groups) in [(12, 2, 5), (16, 3, 3), (9, 1, 8)] {
        let (all, mut clauses) = (atoms(groups * len * (most + 1)), Clauses::new());
        let rows: Vec<&[Atom]> = all.chunks(most + 1).collect();
        for pair in rows.chunks(len).flat_map(|group| group.windows(2)) {
            let ([earlier, before @ ..], [own, after @ ..]) = (pair[0], pair[1]) else { unreachable!() };
            clauses.add([!*earlier, before[0].into()]).add([!*own, !before[most - 1]]);
            clauses.extend((0..most).map(|count| [!before[count], after[count].into()]));
            clauses.extend((1..most).map(|count| [!*own, !before[count - 1], after[count].into()]));
        }
        let wanted = Objective::maximize(rows.iter().map(|row| row[0]));
        for is_short in [false, true] {
            let mut search = ConflictDriven::new().short_schedule(is_short).start(&clauses.clone().into()).unwrap();
            let found = search.optimize(&wanted, &PartialStructure::new()).unwrap();
            assert_eq!(found.unwrap().value(), [(groups * most) as i64]);
        }
    }
}
