//! WCNF, XOR lines, OPB as tools write it, and the other ways to write a program, against brute force or known values.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::run;

const VARIABLES: i32 = 5;

fn literals(rng: &mut Rng, most: usize) -> Vec<i32> {
    (0..rng.usize(..=most)).map(|_| rng.i32(1..=VARIABLES) * [1, -1][rng.usize(..2)]).collect()
}

fn holds(set: u32, literal: i32) -> bool {
    (set >> (literal.abs() - 1) & 1 == 1) == (literal > 0)
}

fn line(literals: &[i32]) -> String {
    String::from_iter(literals.iter().map(|literal| format!("{literal} "))) + "0\n"
}

/// `cost` is `None` for what is no model. The first `VARIABLES` words of a model must be the variables in their order.
fn check(input: &str, cost: impl Fn(u32) -> Option<i64>, sign: i64) {
    let best = (0..1 << VARIABLES).filter_map(&cost).min_by_key(|cost| sign * cost);
    let expected = BTreeSet::from_iter((0..1 << VARIABLES).filter(|&set| best.is_some() && cost(set) == best));
    let answer = |flags: &[&str]| {
        let (_, out, errors) = run(&[&["solve", "-n", "0", "--json"], flags].concat(), input);
        serde_json::from_str::<Value>(&out).unwrap_or_else(|_| panic!("{input}{errors}"))
    };
    let (listed, counted) = (answer(&[]), answer(&["-q"]));
    let as_set = |model: &Value| (0..5).map(|at| u32::from(!model[at].as_str().unwrap().starts_with('-')) << at).sum();
    assert_eq!(BTreeSet::from_iter(listed["models"].as_array().unwrap().iter().map(as_set)), expected, "{input}");
    assert_eq!([&listed["count"], &counted["count"]], [&json!(expected.len()); 2], "{input}");
    assert_eq!(listed["cost"][0].as_i64(), best.filter(|_| sign != 0), "{input}");
}

#[test]
fn both_formats_of_maxsat_are_answered_as_in_the_evaluation() {
    for input in ["p wcnf 2 4 99\n99 1 2 0\n5 -1 0\n3 -2 0\n1 1 0\n", "h 1 2 0\n5 -1 0\n3 -2 0\n1 1 0\n"] {
        let (code, out, errors) = run(&["solve"], input);
        assert!(code == 30 && out.ends_with("o 4\ns OPTIMUM FOUND\nv 01\n") && errors.is_empty(), "{out}{errors}");
    }
    let huge = format!("h 1 0\n{0} -1 0\n{0} 0\n", 1u64 << 63);
    assert_eq!(run(&["solve"], &huge).1, format!("o {}\ns OPTIMUM FOUND\nv 1\n", 1u128 << 64));
    assert_eq!(run(&["solve"], "h 0\n1 1 0").0, 20);
    let empty = modsys::formats::Wcnf::read(&modsys::formats::Source::from_text("empty.wcnf", "c\n")).unwrap();
    assert!(empty.warnings()[0].message().contains("no clause"));
    assert!(run(&["solve", "--maxsat"], "p cnf 1 3\n1 0\n-1 0\n-1 0").1.ends_with("o 1\ns OPTIMUM FOUND\nv 0\n"));
}

#[test]
fn maxsat_optima_are_those_of_brute_force() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let clauses = Vec::from_iter((0..9).map(|_| (rng.i64(..).rem_euclid(10), literals(&mut rng, 4))));
        let is_hard = |(weight, clause): &(i64, Vec<i32>)| seed % 3 > 0 && *weight >= 7 && !clause.is_empty();
        let mut input = ["p wcnf 5 9\n", "p wcnf 5 9 50\n", "h 5 -5 0\n"][seed as usize % 3].to_owned();
        for clause in &clauses {
            let weight =
                if is_hard(clause) { ["50", "h"][seed as usize % 3 - 1].to_owned() } else { clause.0.to_string() };
            input += &format!("{weight} {}", line(&clause.1));
        }
        let cost = |set| {
            let mut violated = clauses.iter().filter(|clause| !clause.1.iter().any(|&literal| holds(set, literal)));
            violated.try_fold(0, |sum, clause| (!is_hard(clause)).then_some(sum + clause.0))
        };
        check(&input, cost, 1);
    }
}

#[test]
fn xor_lines_have_the_models_of_brute_force() {
    assert_eq!(run(&["solve", "-n", "0", "-q"], "p cnf 3 2\nx1 2 3 0\n-1 -2 0\n").1, "s SATISFIABLE\nc Models : 3\n");
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let rows = Vec::from_iter((0..4).map(|_| (rng.u8(..4) > 0, literals(&mut rng, 12))));
        let text = rows
            .iter()
            .map(|(is_xor, row)| ["", "x", "x "][usize::from(*is_xor) << (seed % 2)].to_owned() + &line(row));
        let is_met = |set, (is_xor, row): &(bool, Vec<i32>)| {
            let count = row.iter().filter(|&&literal| holds(set, literal)).count();
            if *is_xor { count % 2 == 1 } else { count > 0 }
        };
        let input = format!("p cnf 5 4\n{}", String::from_iter(text));
        check(&input, |set| rows.iter().all(|row| is_met(set, row)).then_some(0), 0);
    }
}

#[test]
fn opb_as_tools_write_it_has_the_optima_of_brute_force() {
    for seed in 0..120 {
        let mut rng = Rng::with_seed(seed);
        let (prefix, end) = (["x", "item_"][rng.usize(..2)], [" ;\n", "\n"][rng.usize(..2)]);
        let sum = |rng: &mut Rng| {
            let term = |_| (rng.i64(-4..5), [literals(rng, 2), vec![rng.i32(1..=VARIABLES)]].concat());
            Vec::from_iter((0..3).map(term))
        };
        let text = |sum: &[(i64, Vec<i32>)]| {
            let name = |&literal: &i32| format!(" {}{prefix}{}", if literal < 0 { "~" } else { "" }, literal.abs());
            String::from_iter(
                sum.iter().map(|term| format!(" {:+}{}", term.0, String::from_iter(term.1.iter().map(name)))),
            )
        };
        let value = |sum: &[(i64, Vec<i32>)], set| {
            sum.iter().filter(|term| term.1.iter().all(|&literal| holds(set, literal))).map(|term| term.0).sum::<i64>()
        };
        // The first terms fix the order of the names.
        let order = Vec::from_iter((1..=VARIABLES).map(|variable| (0, vec![variable])));
        let (kind, objective) = (seed % 3, [order.clone(), sum(&mut rng)].concat());
        let mut input = match kind {
            2 => format!("soft: 6{end}{} >= 0{end}", text(&order)),
            _ => format!("{}:{}{end}", ["min", "max"][kind as usize], text(&objective)),
        };
        let mut rows = Vec::new();
        for index in 0..3 {
            let (weight, sum) = ((kind == 2 && rng.bool()).then(|| rng.i64(0..5)), sum(&mut rng));
            let (comparison, bound) = ([">=", "<=", "=", ">", "<"][rng.usize(..5)], rng.i64(-1..2));
            let label = weight
                .map_or([String::new(), format!("@c{index}")][rng.usize(..2)].clone(), |weight| format!("[{weight}]"));
            input += &format!("{label}{} {comparison} {bound}{end}", text(&sum));
            rows.push((weight, sum, comparison, bound));
        }
        let cost = |set| {
            let sign =
                |row: &(_, Vec<_>, _, i64)| ['<', '=', '>'][(value(&row.1, set).cmp(&row.3) as i32 + 1) as usize];
            let paid = rows.iter().filter(|row| !row.2.contains(sign(row))).map(|row| row.0).sum::<Option<i64>>()?;
            if kind == 2 { (paid < 6).then_some(paid) } else { Some(value(&objective, set)) }
        };
        check(&input, cost, if kind == 1 { -1 } else { 1 });
    }
}

#[test]
fn opb_names_are_printed_and_name_cubes() {
    let input = "max: +2 a[1] +1 b_2 ;\n+2 a[1] ~b_2 +1 b_2 >= 2 ;\n";
    assert!(run(&["solve"], input).1.ends_with("o 2\ns OPTIMUM FOUND\nv a[1] -b_2\n"));
    assert_eq!(run(&["solve", "--cube", "b_2"], input).0, 20);
}

#[test]
fn dimacs_without_a_header_is_read_with_a_warning() {
    for input in ["1 -2 0\n2 0\n", "c x\n-1 -1 2 0\n1 0"] {
        let (code, out, errors) = run(&["solve"], input);
        assert_eq!((code, &*out), (10, "s SATISFIABLE\nv 1 2 0\n"));
        assert!(errors.contains("there is no header"), "{errors}");
    }
    // No clause would repeat its first variable.
    assert!(run(&["solve"], "5 -1 0\n1 1 0\n").1.ends_with("o 1\ns OPTIMUM FOUND\nv 0\n"));
}

#[test]
fn smodels_and_both_versions_of_aspif_give_the_same_answers() {
    // {a;b;c}.  d :- 2 {a; not b; c}.  e :- 3 [a=2, not c=1].  f | g :- d, not e.  :- not d.  Few of b, then few of a.
    let smodels = "3 3 2 3 4 0 0\n2 5 3 1 2 3 2 4\n5 6 3 2 1 4 2 1 2\n8 2 7 8 2 1 6 5\n6 0 1 0 2 1\n6 0 1 0 3 1\n0\n\
                   2 a\n3 b\n4 c\n7 f(x, y)\n8 g\n0\nB+\n5\n0\nB-\n1\n0\n1\n";
    let rules = "1 1 3 2 3 4 0 0\n1 0 1 5 1 2 3 2 1 -3 1 4 1\n1 0 1 6 1 3 2 2 2 -4 1\n1 0 2 7 8 0 2 5 -6\n1 0 0 0 1 -5\n\
                 2 0 1 2 1\n2 1 1 3 1\n";
    let first = format!("asp 1 0 0\n{rules}4 1 a 1 2\n4 1 b 1 3\n4 1 c 1 4\n4 7 f(x, y) 1 7\n4 1 g 1 8\n0\n");
    let second =
        format!("asp 2 0 0\n{rules}4 0 2 1 a\n4 0 3 1 b\n4 0 4 1 c\n4 1 0 7 f(x, y)\n4 2 0 1 7\n4 0 8 1 g\n0\n");
    for input in [smodels, &first, &second] {
        let answer: Value = serde_json::from_str(&run(&["solve", "-n", "0", "--json"], input).1).unwrap();
        let models = BTreeSet::from_iter(answer["models"].as_array().unwrap().iter().map(Value::to_string));
        assert_eq!(models, [r#"["c","f(x, y)"]"#, r#"["c","g"]"#].map(String::from).into(), "{input}");
        assert_eq!(answer["cost"], json!([0, 0]));
        assert!(run(&["solve", "--count", "--opt-mode=ignore"], input).1.ends_with("Models : 7\n"), "{input}");
    }
}

#[test]
fn the_winning_moves_of_a_qbf_are_those_of_brute_force() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let clauses = Vec::from_iter(
            (0..rng.usize(1..6)).map(|_| [literals(&mut rng, 2), vec![5 - 10 * rng.i32(0..2)]].concat()),
        );
        let is_model = |set| clauses.iter().all(|clause| clause.iter().any(|&literal| holds(set, literal)));
        let exists = seed % 2 == 0;
        let prefix = if exists { "e 1 2 3 0\na 4 0\ne 5 0" } else { "a 1 2 3 0\ne 4 5 0" };
        let answers = |set: u32| [0, 8].map(|fourth| is_model(set | fourth) || is_model(set | fourth | 16));
        let expected = BTreeSet::from_iter((0..8).filter(|&set| answers(set) == [exists; 2]));
        let input =
            format!("p cnf 5 {}\n{prefix}\n{}", clauses.len(), String::from_iter(clauses.iter().map(|c| line(c))));
        let out = run(&["solve", "-n", "0"], &input).1;
        let as_set = |text: &str| {
            (1..=3).map(|variable| u32::from(text.contains(&format!("V {variable} 0"))) << (variable - 1)).sum()
        };
        assert_eq!(BTreeSet::from_iter(out.split("c Move").skip(1).map(as_set)), expected, "{input}");
        assert!(out.ends_with(&format!("c Models : {}\n", expected.len())), "{input}{out}");
    }
}
