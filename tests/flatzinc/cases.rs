//! Each constraint over the integers `x`, `y`, `z` and the Booleans `p`, `q`, with its meaning.

use std::collections::BTreeSet;

use fastrand::Rng;

pub type Meaning = fn([i64; 3], [bool; 2]) -> bool;

fn power(base: i64, exponent: i64) -> Option<i64> {
    let power = base.pow(exponent.unsigned_abs() as u32);
    if exponent < 0 { 1_i64.checked_div(power) } else { Some(power) }
}

fn at<T: Copy>(array: &[T], position: i64) -> Option<T> {
    array.get(usize::try_from(position - 1).ok()?).copied()
}

/// The successors of the positions from 1 on make one trip through all that are not skipped.
fn is_trip(next: &[i64], may_skip: bool) -> bool {
    let stops = BTreeSet::from_iter((1..=next.len() as i64).filter(|&stop| !may_skip || at(next, stop) != Some(stop)));
    let trip = std::iter::successors(stops.first().and_then(|&first| at(next, first)), |&stop| at(next, stop));
    BTreeSet::from_iter(trip.take(stops.len())) == stops
}

/// Each task has a start, a duration and a demand.
fn fits(tasks: &[(i64, i64, i64)], capacity: i64) -> bool {
    (-9..9).all(|t| {
        tasks.iter().filter(|task| (task.0..task.0 + task.1).contains(&t)).map(|task| task.2).sum::<i64>() <= capacity
    })
}

fn has_odd_twos(word: [i64; 3]) -> bool {
    word.iter().all(|letter| (1..=2).contains(letter)) && word.iter().filter(|&&letter| letter == 2).count() % 2 == 1
}

/// In FlatZinc. Those that end in a comma take a last argument even when they are not reified.
pub const BUILT_INS: &[(&str, &str, Meaning)] = &[
    ("int_eq", "x, y", |[x, y, _], _| x == y),
    ("int_eq", "x, 1", |[x, ..], _| x == 1),
    ("int_ne", "x, y", |[x, y, _], _| x != y),
    ("int_le", "x, y", |[x, y, _], _| x <= y),
    ("int_le", "x, 1", |[x, ..], _| x <= 1),
    ("int_le", "1, x", |[x, ..], _| 1 <= x),
    ("int_lt", "x, y", |[x, y, _], _| x < y),
    ("int_lt", "x, 2", |[x, ..], _| x < 2),
    ("int_lt", "0, x", |[x, ..], _| 0 < x),
    ("int_lin_eq", "[2, -1, 1], [x, y, z], 1", |[x, y, z], _| 2 * x - y + z == 1),
    ("int_lin_eq", "[2, -1], [x, y], 1", |[x, y, _], _| 2 * x - y == 1),
    ("int_lin_eq", "[1, 1], [y, x], 3", |[x, y, _], _| x + y == 3),
    ("int_lin_eq", "[1, 1], [x, x], 2", |[x, ..], _| x == 1),
    ("int_lin_ne", "[2, -1, 1], [x, y, z], 1", |[x, y, z], _| 2 * x - y + z != 1),
    ("int_lin_le", "[2, -3, 1], [x, y, z], 1", |[x, y, z], _| 2 * x - 3 * y + z <= 1),
    ("int_lin_le", "[-2], [x], -3", |[x, ..], _| -2 * x <= -3),
    ("int_plus", "x, y, z", |[x, y, z], _| x + y == z),
    ("int_abs", "x, y", |[x, y, _], _| x.abs() == y),
    ("int_times", "x, y, z", |[x, y, z], _| x * y == z),
    ("int_times", "x, x, z", |[x, _, z], _| x * x == z),
    ("int_div", "x, y, z", |[x, y, z], _| x.checked_div(y) == Some(z)),
    ("int_mod", "x, y, z", |[x, y, z], _| x.checked_rem(y) == Some(z)),
    ("int_pow", "x, y, z", |[x, y, z], _| power(x, y) == Some(z)),
    ("int_max", "x, y, z", |[x, y, z], _| x.max(y) == z),
    ("int_min", "x, y, z", |[x, y, z], _| x.min(y) == z),
    ("array_int_maximum", "z, [x, y, 0]", |[x, y, z], _| x.max(y).max(0) == z),
    ("array_int_minimum", "z, [x, y, 2]", |[x, y, z], _| x.min(y).min(2) == z),
    ("array_int_element", "x, [2, -1, 2], y", |[x, y, _], _| at(&[2, -1, 2], x) == Some(y)),
    ("array_var_int_element", "x, [y, 1, x], z", |[x, y, z], _| at(&[y, 1, x], x) == Some(z)),
    ("array_bool_element", "x, [true, false], p", |[x, ..], [p, _]| at(&[true, false], x) == Some(p)),
    ("array_var_bool_element", "x, [q, true], p", |[x, ..], [p, q]| at(&[q, true], x) == Some(p)),
    ("set_in", "x, {-1, 1, 2}", |[x, ..], _| [-1, 1, 2].contains(&x)),
    ("set_in", "x, 1..0", |_, _| false),
    ("bool2int", "p, x", |[x, ..], [p, _]| i64::from(p) == x),
    ("bool_eq", "p, q", |_, [p, q]| p == q),
    ("bool_not", "p, q", |_, [p, q]| p != q),
    ("bool_le", "p, q", |_, [p, q]| p <= q),
    ("bool_lt", "p, q", |_, [p, q]| !p && q),
    ("bool_xor", "p, q", |_, [p, q]| p != q),
    ("bool_xor", "p, q,", |_, [p, q]| p != q),
    ("bool_and", "p, q,", |_, [p, q]| p && q),
    ("bool_or", "p, q,", |_, [p, q]| p || q),
    ("array_bool_and", "[p, true, q],", |_, [p, q]| p && q),
    ("array_bool_or", "[p, q, false],", |_, [p, q]| p || q),
    ("array_bool_or", "[],", |_, _| false),
    ("array_bool_xor", "[p, q, true]", |_, [p, q]| p == q),
    ("bool_clause", "[p], [q, true]", |_, [p, q]| p || !q),
    ("bool_lin_eq", "[2, -1], [p, q], x", |[x, ..], [p, q]| 2 * i64::from(p) - i64::from(q) == x),
    ("bool_lin_le", "[2, -1], [p, q], 0", |_, [p, q]| 2 * i64::from(p) - i64::from(q) <= 0),
];

/// In FlatZinc, and then in MiniZinc. Either may be empty.
pub const GLOBALS: &[(&str, &str, &str, Meaning)] = &[
    ("all_different", "[x, y, z]", "alldifferent([x, y, z])", |[x, y, z], _| x != y && y != z && x != z),
    ("circuit", "[x, y, z], 1", "circuit([x, y, z])", |next, _| is_trip(&next, false)),
    ("circuit", "[x, y, z], 0", "circuit(array1d(0..2, [x, y, z]))", |next, _| is_trip(&next.map(|n| n + 1), false)),
    ("subcircuit", "[x, y, z], 1", "subcircuit([x, y, z])", |next, _| is_trip(&next, true)),
    ("subcircuit", "[x, 0, y, z], 0", "subcircuit(array1d(0..3, [x, 0, y, z]))", |[x, y, z], _| {
        is_trip(&[x + 1, 1, y + 1, z + 1], true)
    }),
    ("inverse", "[x, y], [z, 1], 1, 0", "inverse([x, y], array1d(0..1, [z, 1]))", |all, _| all == [1, 0, 2]),
    ("table", "[x, y], [1, 2, 0, 0, 3, 1]", "table([x, y], [| 1, 2 | 0, 0 | 3, 1 |])", |[x, y, _], _| {
        [(1, 2), (0, 0), (3, 1)].contains(&(x, y))
    }),
    ("", "", "table([p, q], [| true, false | false, false |])", |_, [_, q]| !q),
    (
        "regular",
        "[x, y, z], [1, 1, 1, 1, 2, 2, 2, 1, 2, 2, 2, 1], 1, [2]",
        "regular([x, y, z], 2, 2, [| 1, 2 | 2, 1 |], 1, {2})",
        |word, _| has_odd_twos(word),
    ),
    ("", "", "regular([x, y, z], 2, 0..1, array2d(1..2, 0..1, [1, 2, 2, 1]), 1, {2})", |word, _| {
        has_odd_twos(word.map(|n| n + 1))
    }),
    ("", "", "regular_nfa([x, y], 2, 2, [| {1}, {1, 2} | {}, {} |], 1, {2})", |[x, y, _], _| {
        (1..=2).contains(&x) && y == 2
    }),
    ("no_overlap", "[x, y, z], [2, 1, 0], [true, true, true]", "disjunctive([x, y, z], [2, 1, 0])", |[x, y, _], _| {
        fits(&[(x, 2, 1), (y, 1, 1)], 1)
    }),
    ("", "", "disjunctive([x, y], [2, z])", |[x, y, z], _| z >= 0 && fits(&[(x, 2, 1), (y, z, 1)], 1)),
    ("", "", "disjunctive_strict([x, y], [2, z])", |[x, y, z], _| z >= 0 && (x + 2 <= y || y + z <= x)),
    (
        "no_overlap",
        "[x, y], [2, 2], [p, true]",
        "disjunctive([if p then x else <> endif, y], [2, 2])",
        |[x, y, _], [p, _]| !p || (x - y).abs() >= 2,
    ),
    (
        "cumulative",
        "[x, y, 1], [2, 1, 2], [true, true, true], [1, 2, 1], z",
        "cumulative([x, y, 1], [2, 1, 2], [1, 2, 1], z)",
        |[x, y, z], _| fits(&[(x, 2, 1), (y, 1, 2), (1, 2, 1)], z),
    ),
    (
        "cumulative",
        "[x, y, z], [2, 2, 2], [p, true, true], [1, 1, 1], 2",
        "cumulative([if p then x else <> endif, y, z], [2, 2, 2], [1, 1, 1], 2)",
        |[x, y, z], [p, _]| fits(&[(x, 2, p.into()), (y, 2, 1), (z, 2, 1)], 2),
    ),
];

/// Domains with holes, some of one or two values.
pub fn domains(rng: &mut Rng) -> [Vec<i64>; 3] {
    [(); 3].map(|()| {
        let (kept, share) = (rng.i64(-2..=3), [2, 5, 9, 9][rng.usize(..4)]);
        (-2..=3).filter(|&value| value == kept || rng.u8(..10) < share).collect()
    })
}

/// The values of `x`, `y`, `z`, `p`, `q` and `r` that pass.
pub fn solutions(domains: &[Vec<i64>; 3], passes: impl Fn([i64; 3], [bool; 2], bool) -> bool) -> BTreeSet<Vec<i64>> {
    let mut rows: Vec<Vec<i64>> = vec![Vec::new()];
    for domain in domains.iter().chain(&vec![vec![0, 1]; 3]) {
        rows = rows.iter().flat_map(|row| domain.iter().map(move |&value| [&row[..], &[value]].concat())).collect();
    }
    rows.into_iter().filter(|row| passes([row[0], row[1], row[2]], [row[3] == 1, row[4] == 1], row[5] == 1)).collect()
}

/// The declarations of those six, each with an annotation.
pub fn declarations(domains: &[Vec<i64>; 3], annotation: &str) -> String {
    let ints = domains.iter().map(|domain| format!("{:?}", BTreeSet::from_iter(domain)));
    let types = ints.chain(["bool"; 3].map(str::to_owned));
    types.zip("xyzpqr".chars()).map(|(kind, name)| format!("var {kind}: {name} {annotation};\n")).collect()
}
