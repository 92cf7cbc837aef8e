//! Integer constraints, against arithmetic.

use fastrand::Rng;
use modsys::{
    ConflictDriven, Error, Limits, Module, PartialStructure, Vocabulary,
    modules::{Integer, IntegerSum},
};
use num_bigint::BigInt;

use crate::oracle::{assert_means, for_seeds};

/// Three integers near `centre`, of which two may be the same.
fn integers(rng: &mut Rng, centre: i64) -> Vec<Integer> {
    let mut voc = Vocabulary::new();
    let mut all = Vec::from_iter(["a", "b", "c"].map(|name| {
        let least = centre + rng.i64(-1..=0);
        Integer::new(&mut voc, name, least..=least + rng.i64(0..=if name == "a" { 3 } else { 2 })).unwrap()
    }));
    if rng.u8(..6) == 0 {
        all[2] = all[0].clone();
    }
    all
}

fn domains(integers: &[Integer]) -> Module {
    Module::product(integers.iter().map(Integer::domain))
}

/// On numbers the module means `meaning`. On other structures, its lowerings still agree with its propagator.
fn assert_on_numbers(module: Module, integers: &[Integer], rng: &mut Rng, meaning: impl Fn(&[i64]) -> bool) {
    let values = |s: &PartialStructure| integers.iter().map(|x| x.value(s)).collect::<Option<Vec<i64>>>();
    let on_numbers = (domains(integers) * module.clone()).project(integers);
    assert_means(on_numbers, rng, |s| values(s).is_some_and(|values| meaning(&values)));
    assert_means(module.clone(), rng, |s| module.apply(s).is_ok());
}

#[test]
fn each_value_of_a_domain_is_one_model() {
    let x = Integer::new(&mut Vocabulary::new(), "x", -3..=4).unwrap();
    let mut values = Vec::from_iter(x.domain().models().unwrap().map(|model| {
        let model = model.unwrap();
        assert_eq!(x.value(&model), Some(x.steps().filter(|step| model.holds(step)).count() as i64 - 3));
        x.value(&model).unwrap()
    }));
    values.sort_unstable();
    assert_eq!(values, Vec::from_iter(-3..=4));
}

#[test]
fn comparisons_mean_what_they_say() {
    for_seeds(25, |rng| {
        let (x, n) = (integers(rng, 0), rng.i64(-3..=3));
        assert_on_numbers(x[0].precedes(&x[2], n), &x, rng, |v| v[0] + n <= v[2]);
        assert_on_numbers(x[0].less_or_equal(&x[1]) * x[1].less_than(&x[2]), &x, rng, |v| v[0] <= v[1] && v[1] < v[2]);
        let module = x[0].exactly(n) + x[1].at_most(n) * x[2].at_least(n);
        assert_on_numbers(module, &x, rng, |v| v[0] == n || v[1] <= n && v[2] >= n);
    });
}

fn check_sum(rng: &mut Rng, centre: i64, coefficients: [i64; 3], bound: i64) {
    let x = integers(rng, centre);
    let sum = IntegerSum::new(coefficients.into_iter().zip(&x));
    let exact = |values: &[i64]| coefficients.iter().zip(values).map(|(&a, &v)| BigInt::from(a) * v).sum::<BigInt>();
    match rng.u8(..3) {
        0 => assert_on_numbers(sum.at_most(bound), &x, rng, |v| exact(v) <= bound.into()),
        1 => assert_on_numbers(sum.at_least(bound), &x, rng, |v| exact(v) >= bound.into()),
        _ => assert_on_numbers(sum.exactly(bound), &x, rng, |v| exact(v) == bound.into()),
    }
}

#[test]
fn sums_mean_what_they_say() {
    for_seeds(80, |rng| {
        let (coefficients, bound) = ([(); 3].map(|()| rng.i64(-3..=3)), rng.i64(-4..=4));
        check_sum(rng, 0, coefficients, bound);
    });
}

#[test]
fn sums_are_exact_at_the_ends_of_64_bits() {
    for_seeds(60, |rng| {
        let mut extreme = || [i64::MIN, -i64::MAX, i64::MAX, 0][rng.usize(..4)];
        let (coefficients, bound) = ([(); 3].map(|()| extreme()), extreme());
        let centre = [i64::MIN + 1, 0, i64::MAX - 3][rng.usize(..3)];
        check_sum(rng, centre, coefficients, bound);
    });
}

#[test]
fn all_different_means_no_two_are_equal() {
    for_seeds(60, |rng| {
        let centre = [i64::MIN + 1, 0, i64::MAX - 3][rng.usize(..3)];
        let x = integers(rng, centre);
        assert_on_numbers(Integer::all_different(&x), &x, rng, |v| v[0] != v[1] && v[0] != v[2] && v[1] != v[2]);
    });
}

#[test]
fn all_different_loses_no_assignment_of_overlapping_ranges() {
    for_seeds(30, |rng| {
        let mut voc = Vocabulary::new();
        let ranges = Vec::from_iter((0..6).map(|_| rng.i64(0..5)).map(|least| least..=least + 1 + least % 3));
        let x = ranges.iter().zip('a'..).map(|(range, name)| Integer::new(&mut voc, &name.to_string(), range.clone()));
        let x: Vec<Integer> = x.collect::<Result<_, _>>().unwrap();
        let used_sets = ranges.iter().fold(vec![0u32], |sets, range| {
            let extend = |set: u32| range.clone().filter(move |v| set >> v & 1 == 0).map(move |v| set | 1 << v);
            sets.into_iter().flat_map(extend).collect()
        });
        let models = (domains(&x) * Integer::all_different(&x)).models().unwrap();
        assert_eq!(models.map(Result::unwrap).count(), used_sets.len());
    });
}

#[test]
fn all_different_refutes_pigeons_by_counting() {
    let mut voc = Vocabulary::new();
    let pigeons = Vec::from_iter((0..20).map(|n| Integer::new(&mut voc, &format!("p{n}"), 1..=19).unwrap()));
    let solver = ConflictDriven::new().limits(Limits::new().conflicts(10));
    assert_eq!(solver.start(&(domains(&pigeons) * Integer::all_different(&pigeons))).unwrap().solve(), Ok(None));
}

#[test]
fn a_table_allows_just_its_rows() {
    for_seeds(50, |rng| {
        let x = integers(rng, 0);
        let rows = Vec::from_iter((0..rng.usize(..12)).map(|_| [(); 3].map(|()| rng.i64(-1..=1))));
        assert_on_numbers(Integer::table(&x, rows.clone()).unwrap(), &x, rng, |v| rows.iter().any(|row| row == v));
    });
}

#[test]
fn bad_domains_and_rows_are_typed_errors() {
    let mut voc = Vocabulary::new();
    let (min, max) = (5, 4);
    assert_eq!(Integer::new(&mut voc, "x", min..=max).unwrap_err().to_string(), "the domain 5..=4 of `x` is empty");
    for domain in [0..=1 << 20, i64::MIN..=i64::MAX] {
        assert!(matches!(Integer::new(&mut voc, "x", domain), Err(Error::TooLarge { .. })));
    }
    let x = Integer::new(&mut voc, "x", 0..=1).unwrap();
    assert!(matches!(Integer::table([&x], [[0, 1]]), Err(Error::Count { expected: 1, found: 2, .. })));
}
