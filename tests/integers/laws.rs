//! The law kit on large domains.

use fastrand::Rng;
use modsys::{
    Context, Int, Module, Scope, Vocabulary,
    laws::{Law, Laws},
    modules::int::{self, Task},
};

fn ints() -> [Int; 4] {
    let mut voc = Vocabulary::new();
    ["w", "x", "y", "z"].map(|name| Int::new(&mut voc, name, -1_000_000_000..=1_000_000_000).unwrap())
}

#[test]
fn the_constraints_pass() {
    let [w, x, y, z] = &ints();
    let tasks = [w, x, y].map(|start| Task::new(start, Rng::with_seed(1).i64(1..9)).unwrap());
    for module in [
        Ok((w + 2 * x).le(y - z)),
        Ok(x.differs(y)),
        int::max([w, x, y], z),
        int::abs(x, y),
        int::product(x, y, z),
        int::division(x, y, z),
        int::remainder(x, y, z),
        int::element([w, x], y, z),
        int::table([x, y], [[1, 7], [5, -3]]),
        int::regular([x, y, z], 0, [(0, 4, 1), (1, 9, 0)], [1]),
        int::all_different([w, x, y]),
        int::inverse([w, x], [y, z]),
        int::circuit([x, y, z]),
        int::subcircuit([x, y, z]),
        Ok(int::no_overlap(&tasks)),
        int::cumulative(tasks.iter().zip([1, 2, 2]), z),
    ] {
        Laws::of(module.unwrap()).cases(20).check().unwrap();
    }
}

#[test]
fn faults_in_a_users_propagator_are_found() {
    let [_, x, y, _] = ints();
    let law = |scope: Scope, gap: i64, reason_gap: i64, waits: bool| {
        let (a, b) = (x.clone(), y.clone());
        let before = Module::from_fn("before", scope, move |cx: &mut Context<'_>| {
            let least = cx.min(&a);
            if waits && cx.fixed(&a).is_none() && cx.max(&a) < 0 {
                return Ok(());
            }
            cx.set_because(b.at_least(least + gap), [a.at_least(least - reason_gap)])
        });
        let laws = Laws::of(before).cases(50).against(|s| x.value(s).unwrap() + 3 <= y.value(s).unwrap());
        laws.check().err().map(|failure| failure.law())
    };
    let scope = Scope::negative(&x) | Scope::positive(&y);
    assert_eq!(law(scope.clone(), 3, 0, false), None);
    assert_eq!(law(scope.clone(), 4, 0, false), Some(Law::Agreement));
    assert_eq!(law(scope.clone(), 3, 1, false), Some(Law::Reason));
    assert_eq!(law(scope.clone(), 3, 0, true), Some(Law::Monotonicity));
    assert_eq!(law(scope.flipped(), 3, 0, false), Some(Law::Polarity));
}
