//! The work does not grow with the domains. It is counted in conflicts.

use modsys::{
    ConflictDriven, Int, IntSum, Limits, Module, Objective, PartialStructure, Scope, Search, Vocabulary, modules::int,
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
