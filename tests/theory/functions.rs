//! Integer-valued functions, against a direct evaluation.

use std::collections::BTreeSet;

use fastrand::Rng;
use modsys::theory::{Facts, Theory};

use crate::ground;

const DECLARATIONS: &str = "input item/1. input int cost/1, top/0.
    output f(X) in -1..top - X for item(X) & X < 3, g in 0..1, p/1.  !X: p(X) => item(X) & X < 3.";
const FACTS: &str = "item(1..3). cost(1,2). cost(2,-1). top(2).";

/// `f` has no value at 3, and neither has `cost`.
#[derive(Clone, Copy, Default)]
struct World {
    f: [i64; 2],
    g: i64,
    p: [bool; 2],
    h: i64,
    x: usize,
}

type Reading<T> = Box<dyn Fn(World) -> T>;

fn term(random: &mut Rng, depth: usize) -> (String, Reading<Option<i64>>) {
    let number = random.i64(-2..3);
    match random.u8(..if depth == 0 { 6 } else { 9 }) {
        0 => (format!("({number})"), Box::new(move |_| Some(number))),
        1 => ("g".into(), Box::new(|world| Some(world.g))),
        2 => ("h".into(), Box::new(|world| Some(world.h))),
        3 => ("f(X)".into(), Box::new(|world| world.f.get(world.x - 1).copied())),
        4 => ("f(1)".into(), Box::new(|world| Some(world.f[0]))),
        5 => ("cost(X)".into(), Box::new(|world| [2, -1].get(world.x - 1).copied())),
        6 => {
            let (text, value) = term(random, depth - 1);
            (format!("({text} * cost(1))"), Box::new(move |world| Some(value(world)? * 2)))
        }
        kind => {
            let [(left, first), (right, second)] = [(); 2].map(|()| term(random, depth - 1));
            let (sign, factor) = if kind == 7 { ('+', 1) } else { ('-', -1) };
            (format!("({left} {sign} {right})"), Box::new(move |world| Some(first(world)? + factor * second(world)?)))
        }
    }
}

fn side(random: &mut Rng) -> (String, Reading<Option<i64>>) {
    match random.u8(..8) {
        0 => ("#sum{Y: item(Y): f(Y)}".into(), Box::new(|world| Some(world.f[0] + world.f[1]))),
        1 => ("#{Y: p(Y)}".into(), Box::new(|world| Some(i64::from(world.p[0]) + i64::from(world.p[1])))),
        2 => {
            let count = |world: World| (0..2).filter(|&at| world.p[at] || world.f[at] > 0).count() as i64;
            ("#{Y: p(Y) | f(Y) > 0}".into(), Box::new(move |world| Some(count(world))))
        }
        _ => term(random, 2),
    }
}

fn formula(random: &mut Rng, depth: usize) -> (String, Reading<bool>) {
    let kind = if depth == 0 { 0 } else { random.u8(..6) };
    if kind == 0 {
        let [(left, first), (right, second)] = [(); 2].map(|()| side(random));
        let sign = random.choice(["=", "!=", "<", "<=", ">", ">="]).unwrap();
        let holds = move |(a, b): (i64, i64)| match sign {
            "!=" => a != b,
            _ => sign.contains(['<', '=', '>'][(a.cmp(&b) as i8 + 1) as usize]),
        };
        return (
            format!("{left} {sign} {right}"),
            Box::new(move |world| first(world).zip(second(world)).is_some_and(holds)),
        );
    }
    let (text, holds) = formula(random, depth - 1);
    match kind {
        1 => (format!("~({text})"), Box::new(move |world| !holds(world))),
        2 => (format!("(?h in 0..2: {text})"), Box::new(move |world| (0..3).any(|h| holds(World { h, ..world })))),
        3 => (format!("(?X: item(X) & ({text}))"), Box::new(move |world| (1..4).any(|x| holds(World { x, ..world })))),
        _ => {
            let (other, too) = formula(random, depth - 1);
            match kind {
                4 => (format!("({text} | {other})"), Box::new(move |world| holds(world) || too(world))),
                _ => (format!("({text} <=> {other})"), Box::new(move |world| holds(world) == too(world))),
            }
        }
    }
}

#[test]
fn comparisons_of_functions_work_under_every_connective_and_quantifier() {
    let mut varied = 0;
    for seed in 0..150 {
        let (text, holds) = formula(&mut Rng::with_seed(seed), 3);
        let ground =
            ground(&format!("{DECLARATIONS} !h in 0..1: ?X: item(X) & ({text}).  minimize 3 + f(2) - g."), FACTS);
        let mut expected = BTreeSet::new();
        for code in 0..48 {
            let world = World {
                f: [code % 3 - 1, code / 3 % 2 - 1],
                g: code / 6 % 2,
                p: [code / 12 % 2 == 1, code >= 24],
                ..World::default()
            };
            if (0..2).all(|h| (1..4).any(|x| holds(World { h, x, ..world }))) {
                expected.insert((vec![world.f[0], world.f[1], world.g], world.p.to_vec()));
            }
        }
        let read = |model: modsys::Model| {
            let values =
                ground.functions().flat_map(|(_, values)| values).map(|(_, value)| value.value(&model).unwrap());
            (values.collect(), ground.relation("p").unwrap().atoms().map(|atom| model.holds(atom)).collect())
        };
        let mut found: Vec<(Vec<i64>, Vec<bool>)> =
            ground.module().models().unwrap().map(|model| read(model.unwrap())).collect();
        found.sort();
        assert!(found.iter().eq(&expected), "seed {seed}: {text}");
        let best = ground.module().optimize(ground.objective().unwrap()).unwrap().map(|best| best.value()[0].clone());
        assert_eq!(best, expected.iter().map(|(values, _)| 3 + values[1] - values[2]).min().map(Into::into), "{text}");
        varied += u32::from((1..48).contains(&expected.len()));
    }
    assert!(varied > 40, "{varied}");
}

#[test]
fn a_slip_with_a_function_is_refused_with_its_cause() {
    for (theory, facts, cause) in [
        ("f(1) * g = 2.", "", "`g` is an unknown integer, so it cannot be multiplied"),
        ("g / 2 = 0.", "", "cannot take part in a division"),
        ("p(g).", "", "`g` is an unknown integer, so it can only be compared"),
        ("#sum{X: p(X): f(X)} = 1.", "", "the facts must decide the condition of its sum"),
        ("f(1).", "", "`f` is a function, not a relation"),
        ("f(1,2) = 0.", "", "`f` takes 1 argument, but 2 are given"),
        ("p(1) <= 2.", "", "`p` is not a function"),
        ("minimize total.", "", "`total` is not a function"),
        ("output k(X) in 0..1 for p(X).", "", "the facts must decide where a function has a value"),
        ("output k(X,X) in 0..1.", "", "`X` names two arguments"),
        ("output k in 3..top.", "", "the range 3..2 of `k` is empty"),
        ("output k(X) in 0..cost(X) + 1 for item(X).", "", "a bound of `k(3)` has no integer value"),
        ("output k in 0..top * 9223372036854775807.", "", "`k` cannot be declared"),
        ("cycles c of X, Y: p(X) & p(Y).", "", "the facts must decide the edges"),
        ("cycles c of X, Y: c(X,Y).", "", "the facts must decide the edges"),
        ("try g.", "", "`g` is a function, not a relation"),
        ("", "cost(1,5).", "the fact `cost(1,5)` gives a second value: the first is 2"),
        ("", "cost(3,a).", "the value in the fact `cost(3,a)` is no integer"),
    ] {
        let facts = Facts::parse(&format!("{FACTS} {facts}")).unwrap();
        let error =
            Theory::parse(&format!("{DECLARATIONS} {theory}")).and_then(|theory| theory.ground(&facts)).unwrap_err();
        assert!(error.cause().contains(cause) && error.place().is_some(), "{theory}: {error}");
    }
}

#[test]
fn integers_come_before_names_here_too() {
    assert_eq!(ground("output g in 0..2. g < a. ~(b <= g). g != \"c\".", "").module().count_models().unwrap(), 3);
}
