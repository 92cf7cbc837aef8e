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
