//! The projection lines of model counters.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::run;

fn answer(flags: &[&str], input: &str) -> Value {
    serde_json::from_str(&run(&[&["solve", "-n", "0", "--json"], flags].concat(), input).1).unwrap()
}

#[test]
fn every_spelling_of_a_projection_is_honoured() {
    for (input, count) in [
        ("p cnf 4 1\nc ind 1 2 0\n1 2 0", 3),
        ("c t pmc\nc p show 1 0\np cnf 4 1\n1 2 0\nc p show 2 1 0", 3),
        ("p pcnf 4 1 2\nvp 1 2 0\n1 2 0", 3),
        ("p cnf 4 1\nc p show 0\n1 2 0", 1),
        ("p cnf 4 1\nc ind is short for independent\n1 2 0", 12),
        ("* #variable= 4 #constraint= 1\n* p show 1 2 0\n1 x1 +1 x2 +1 x3 >= 2;", 3),
        ("* ind 1 0\nmin: 1 x3;\n1 x1 +1 x2 +1 x3 >= 1;", 2),
    ] {
        let (_, out, errors) = run(&["solve", "-n", "0"], input);
        assert!(out.ends_with(&format!("c Models : {count}\n")) && errors.is_empty(), "{input}: {out}{errors}");
    }
}

#[test]
fn projected_models_are_whole_distinct_and_complete_also_over_cubes() {
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let clauses =
            Vec::from_iter((0..rng.usize(..9)).map(|_| [(); 3].map(|()| rng.i32(1..=7) * [1, -1][rng.usize(..2)])));
        let shown = Vec::from_iter((1..=8).filter(|_| rng.bool()));
        let line = |numbers: &[i32]| String::from_iter(numbers.iter().map(|number| format!("{number} "))) + "0\n";
        let body = String::from_iter(clauses.iter().map(|clause| line(clause)));
        let input = format!("p cnf 8 {}\nc p show {}{body}", clauses.len(), line(&shown));

        let is_model =
            |set: &u32| clauses.iter().all(|c| c.iter().any(|l| (set >> (l.abs() - 1) & 1 == 1) == (*l > 0)));
        let mask: u32 = shown.iter().map(|variable| 1 << (variable - 1)).sum();
        let expected = BTreeSet::from_iter((0..256).filter(is_model).map(|set| set & mask));
        let as_set =
            |model: &Value| (0..8).map(|at| u32::from(!model[at].as_str().unwrap().starts_with('-')) << at).sum();
        let models: Vec<u32> = answer(&[], &input)["models"].as_array().unwrap().iter().map(as_set).collect();
        assert!(models.iter().all(is_model) && models.len() == expected.len(), "{input}");
        assert_eq!(BTreeSet::from_iter(models.iter().map(|set| set & mask)), expected, "{input}");

        let cubes = run(&["split", "--cubes", "3"], &input).1;
        let count = |cube| answer(&["-q", &format!("--cube={cube}")], &input)["count"].as_u64().unwrap();
        assert_eq!(cubes.lines().map(count).sum::<u64>(), expected.len() as u64, "{input}");
    }
}
