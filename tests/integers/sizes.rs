//! The work does not grow with the domains. It is counted in conflicts.

use modsys::{
    ConflictDriven, Int, IntSum, Limits, Module, Objective, PartialStructure, Scope, Search, Vocabulary,
    modules::int::{self, Task},
};

const HUGE: i64 = 1 << 61;

fn huge<const N: usize>() -> [Int; N] {
    let mut voc = Vocabulary::new();
    std::array::from_fn(|at| Int::new(&mut voc, &format!("x{at}"), -HUGE..=HUGE).unwrap())
}

fn quick(module: &Module) -> Search {
    ConflictDriven::new().limits(Limits::new().conflicts(2000)).start(module).unwrap()
}

fn optimum(module: &Module, objective: Objective) -> i64 {
    quick(module).optimize(&objective, &PartialStructure::new()).unwrap().unwrap().value()[0].to_i64().unwrap()
}

#[test]
fn a_cycle_fails_at_once() {
    let x: [Int; 200] = huge();
    assert_eq!(quick(&(x[0].lt(&x[1]) * x[1].lt(&x[0]))).solve(), Ok(None));
    let chain = Module::product(x.windows(2).map(|pair| pair[0].le(&pair[1])));
    assert_eq!(quick(&(chain * (x[199].lt(&x[70]) + x[150].lt(&x[3])))).solve(), Ok(None));
}

#[test]
fn the_optimiser_leaps() {
    let [x, y, z] = huge();
    assert_eq!(optimum(&((&x + 5).le(&y) * y.at_most(1_000_000_007)), Objective::greatest(&x)), 1_000_000_002);
    let square =
        int::product(&x, &y, &z).unwrap() * x.equals(&y) * z.at_most(1_000_000_000_000_000_i64) * x.at_least(0);
    assert_eq!(optimum(&square, Objective::greatest(&x)), 31_622_776);
}

#[test]
fn a_witness_names_the_weakest_outer_bound() {
    let [start, delivery, answer] = huge();
    let window = Module::from(delivery.at_most(123_456_789_012_i64));
    let too_early = (window.clone() * start.lt(&delivery)).hide(&delivery);
    assert_eq!(optimum(&-too_early, Objective::least(&start)), 123_456_789_012);

    // For every delivery there is an answer between it and the start.
    let in_time = ((&delivery + 10).le(&answer) * (&answer + 5).le(&start)).hide(&answer);
    assert_eq!(optimum(&-(window * -in_time).hide(&delivery), Objective::least(&start)), 123_456_789_027);
}

#[test]
fn a_monotone_checker_is_bisected() {
    let [x] = huge();
    let read = x.clone();
    let enough = Module::checker("enough", Scope::positive(&x), move |s| read.value(s) >= Some(987_654_321_987));
    assert_eq!(optimum(&enough, Objective::least(&x)), 987_654_321_987);
    assert_eq!(optimum(&-enough, Objective::greatest(IntSum::from(&x))), 987_654_321_986);
}

/// Jobs on one machine, with precedences, and with releases and deadlines that a negated projection states.
fn workshop(seed: u64, horizon: i64) -> (Module, Objective) {
    let (mut rng, mut voc) = (fastrand::Rng::with_seed(seed), Vocabulary::new());
    let mut time = |name: String| Int::new(&mut voc, &name, 0..=horizon).unwrap();
    let starts: Vec<Int> = (0..rng.usize(2..5)).map(|job| time(format!("start{job}"))).collect();
    let tasks: Vec<Task> = starts.iter().map(|start| Task::new(start, rng.i64(1..100)).unwrap()).collect();
    let mut plan = match rng.bool() {
        true => int::no_overlap(tasks),
        false => int::cumulative(tasks.into_iter().map(|task| (task, rng.i64(1..4))), 3).unwrap(),
    };
    let mut cost = IntSum::from(0);
    for (job, start) in starts.iter().enumerate() {
        let other = time(format!("other{job}"));
        plan = match rng.u8(..5) {
            0 | 1 => plan * -(start.lt(&other) * other.at_most(rng.i64(0..100))).hide(&other),
            2 => plan * -(start.gt(&other) * other.at_least(horizon - rng.i64(0..100))).hide(&other),
            3 => plan * (start + &other).ge(rng.i64(0..200)) * other.at_most(50),
            _ => plan,
        };
        if job > 0 && rng.bool() {
            plan *= (&starts[rng.usize(..job)] + rng.i64(0..100)).le(start);
        }
        cost += rng.i64(0..3) * start;
    }
    (plan, Objective::least(cost))
}

#[test]
fn a_wide_horizon_takes_few_steps_to_the_same_optimum() {
    const STEPS: usize = 1000;
    for seed in 0..150 {
        let [narrow, wide] = [2000, 10_i64.pow(7 + seed as u32 % 9)].map(|horizon| {
            let (plan, objective) = workshop(seed, horizon);
            let mut search = ConflictDriven::new().limits(Limits::new().conflicts(20_000)).start(&plan).unwrap();
            let found = search.improvements(&objective, &PartialStructure::new()).unwrap().take(STEPS);
            let found: Vec<_> = found.collect::<Result<_, _>>().unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            assert!(found.len() < STEPS, "seed {seed} creeps");
            found.last().unwrap().value().to_vec()
        });
        assert_eq!(narrow, wide, "seed {seed}");
    }
}

#[test]
fn a_cycle_through_sums_fails_at_once() {
    let mut voc = Vocabulary::new();
    let x: [Int; 6] = std::array::from_fn(|at| Int::new(&mut voc, &format!("x{at}"), 0..=1 << 50).unwrap());
    let chain = Module::product(x.windows(2).map(|pair| (&pair[0] + 50).le(&pair[1])));
    assert_eq!(optimum(&chain, Objective::least(&x[5] - &x[0])), 250);
    assert_eq!(optimum(&chain, Objective::least(3 * &x[5] - 2 * &x[1] - &x[3])), 500);
    assert_eq!(quick(&((2 * &x[0] + &x[1]).lt(3 * &x[2]) * x[2].le(&x[0]) * x[2].le(&x[1]))).solve(), Ok(None));
}

/// The sums have no weight in total, so shifting all values changes nothing: a narrow domain has the same optimum.
#[test]
fn guarded_cycles_have_the_optimum_of_a_narrow_domain() {
    for seed in 0..200 {
        let [narrow, wide] = [60, 1 << 40].map(|horizon: i64| {
            let (mut rng, mut voc) = (fastrand::Rng::with_seed(seed), Vocabulary::new());
            let x: Vec<Int> = (0..4).map(|at| Int::new(&mut voc, &format!("x{at}"), 0..=horizon).unwrap()).collect();
            let slack = Int::new(&mut voc, "slack", 0..=20).unwrap();
            let mut lag = || {
                let (from, step) = (rng.usize(..4), rng.usize(1..4));
                (&x[from] + rng.i64(0..9)).le(&x[(from + step) % 4] + rng.i64(0..2) * &slack)
            };
            let plan = Module::product((0..8).map(|at| if at < 4 { lag() } else { lag() + lag() }));
            let mut search =
                ConflictDriven::new().limits(Limits::new().conflicts(20_000)).verify(true).start(&plan).unwrap();
            let best = search.optimize(&Objective::least(&slack), &PartialStructure::new());
            best.unwrap_or_else(|error| panic!("seed {seed}: {error}")).map(|best| best.value().to_vec())
        });
        assert_eq!(narrow, wide, "seed {seed}");
    }
}
