//! `modsys run` and `modsys ground`.

use crate::run;

fn example(name: &str) -> String {
    format!("{}/examples/theories/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn run_prints_as_clingo_does() {
    let theory = "output p/0, q/0, r/0. p & q & ~r.";
    assert_eq!(
        run(&["run", "-", "-n", "0"], theory),
        (30, "Answer: 1\np q\nSATISFIABLE\nModels : 1\n".into(), String::new())
    );
    assert_eq!(run(&["run", "-", "-q"], "output p/0."), (10, "SATISFIABLE\nModels : 1+\n".into(), String::new()));
    assert_eq!(run(&["run", "-"], "false."), (20, "UNSATISFIABLE\nModels : 0\n".into(), String::new()));
}

#[test]
fn a_string_stays_text_in_json() {
    let (_, out, errors) =
        run(&["run", &example("strategic.so"), "-", "--json"], r#"company("a\"]\n"). makes("a\"]\n",b). mkes(1,2)."#);
    let answer: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert_eq!(answer["models"][0][0], r#"keep("a\"]\n")"#);
    assert_eq!(
        errors,
        "warning: <stdin>:1: `mkes/2` is not an input, so its facts are ignored; the nearest input is `makes/2`\n"
    );
}

#[test]
fn a_bad_theory_exits_1_with_its_place() {
    let (code, out, errors) = run(&["run", "-"], "output rain/0.\nrian.");
    assert_eq!((code, &*out), (1, ""));
    assert!(errors.starts_with("error: unknown name `rian`\n --> <stdin>:2:1\n"), "{errors}");
}

#[test]
fn a_time_limit_stops_the_grounding() {
    let endless = "input line/1. ?A,B,C,D,E,F,G,H,I,J,K,L,M,N: A+B+C+D+E+F+G+H+I+J+K+L+M+N < 0.";
    let arguments = ["run", "-", &example("queens.lp"), "--ground-limit", &u64::MAX.to_string(), "--time-limit", "0.1"];
    assert_eq!(run(&arguments, endless), (0, "UNKNOWN\nModels : 0+\n".into(), String::new()));
}

#[test]
fn what_ground_writes_gets_the_same_answer_from_solve() {
    for (theory, start) in [("direct", "c 1 path("), ("cut", "#QCIR"), ("acyclic", "#QCIR"), ("both", "#QCIR")] {
        for (arcs, code) in [("arc(1,2; 2,3; 3,2; 1,3).", 10), ("arc(2,3; 3,2).", 20)] {
            let (theory, facts) =
                (example(&format!("hamiltonian/{theory}.so")), format!("node(1..3). start(1). step(0..2). {arcs}"));
            let (_, text, _) = run(&["ground", &theory, "-"], &facts);
            assert!(text.starts_with(start), "{text}");
            assert_eq!((run(&["run", &theory, "-"], &facts).0, run(&["solve"], &text).0), (code, code), "{text}");
        }
    }
}

#[test]
fn ground_names_what_its_formats_cannot_hold() {
    for (sentence, format, named) in [
        ("minimize #{X: p(X)}.", "qcir", "`minimize`"),
        ("#{X: p(X)} = 3.", "qcir", "a count"),
        ("!q/0: q | p(1).", "dimacs", "a negated quantifier"),
    ] {
        let theory = format!("input line/1. output p/1. {sentence}");
        let (code, out, errors) = run(&["ground", "-", &example("queens.lp"), "--format", format], &theory);
        assert!(code == 1 && out.is_empty() && errors.contains(named), "{errors}");
    }
}

#[test]
fn run_counts_and_finds_what_holds_in_some_or_all_models() {
    let theory = "output p/0, q/0, r/0, s/0. p & ~s & (q | r).";
    let ask = |flags: &[&str], theory: &str| {
        let (code, out, _) = run(&[&["run", "-"], flags].concat(), theory);
        (code, out.replace('\n', "/"))
    };
    assert_eq!(ask(&["--count"], theory), (30, "SATISFIABLE/Models : 3/".into()));
    assert_eq!(ask(&["--brave"], theory), (30, "Brave:/p q r/SATISFIABLE/Consequences : 3/".into()));
    assert_eq!(ask(&["--cautious", "--json"], theory), (30, r#"{"result":"SATISFIABLE","cautious":["p"]}/"#.into()));
    assert_eq!(ask(&["--cautious"], "output p/0. p & ~p."), (20, "UNSATISFIABLE/".into()));
    let (code, stopped) = ask(&["--count", "--time-limit", "0"], theory);
    assert!(code == 0 && stopped.starts_with("UNKNOWN/Models : 0+/"), "{stopped}");
    assert_eq!([&["--count", "--brave"], &["--count", "-n2"]].map(|flags| ask(flags, theory).0), [1, 1]);

    let costly = format!("{theory} output cost in 0..5. q => cost >= 4. r => cost >= 2. minimize cost.");
    assert_eq!(ask(&["--count"], &costly).1, "Optimization: 2/OPTIMUM FOUND/Models : 1/Optimization : 2/");
    assert_eq!(ask(&["--brave"], &costly).1, "Brave:/p r/OPTIMUM FOUND/Consequences : 2/Optimization : 2/");
}

#[test]
fn the_values_of_functions_are_printed_as_facts() {
    let (code, out, _) = run(&["run", &example("job_shop.so"), &example("job_shop.lp")], "");
    assert!(code == 30 && out.contains(" makespan(9)\n") && out.contains("start(2,1,0)"), "{out}");
    let (code, _, errors) = run(&["ground", "-"], "output x in 0..9. x > 2.");
    assert!(code == 1 && errors.contains("integer-valued function"), "{errors}");
}
