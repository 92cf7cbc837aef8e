//! `modsys af`: both protocols, theories and bad input.

#[path = "../common/command.rs"]
mod runner;

use runner::{modsys, refusal};

const APX: &str = r#"arg(a). arg("B c"). arg(d). att(a,"B c"). att("B c",a). att("B c",d). att(d,d)."#;
const NUMBERED: &str = "p af 3\n1 2\n2 1\n2 3\n3 3\n";
const NO_STABLE: &str = "x\n#\nx x\n";

fn af(flags: &str, input: &str) -> String {
    let (code, out, errors) = modsys(&format!("af -f - {flags}"), input);
    assert_eq!((code, &*errors), (0, ""), "{flags}");
    out
}

#[test]
fn named_formats_get_brackets_and_no_witnesses() {
    assert_eq!(af("-p SE-ST -fo apx", APX), "[\"B c\"]\n");
    assert_eq!(af("-p SE-GR", APX), "[]\n");
    assert!(["[[a],[\"B c\"]]\n", "[[\"B c\"],[a]]\n"].contains(&&*af("-p EE-PR", APX)));
    assert_eq!(af("-p CE-CO", APX), "3\n");
    assert_eq!(af("-p DC-PR -a a", APX), "YES\n");
    assert_eq!(af("-p DS-PR -a a", APX), "NO\n");
}

#[test]
fn numbered_frameworks_get_w_lines_and_witnesses() {
    assert_eq!(af("-p SE-GR", NUMBERED), "w\n");
    assert_eq!(af("-p EE-SST", NUMBERED), "w 2\n");
    assert_eq!(af("-p EE-CO -n 2", NUMBERED).lines().count(), 2);
    assert_eq!(af("-p DC-PR -a 1", NUMBERED), "YES\nw 1\n");
    assert_eq!(af("-p DC-PR -a 1 -q", NUMBERED), "YES\n");
    assert_eq!(af("-p DC-ST -a 1", NUMBERED), "NO\n");
    assert_eq!(af("-p DS-PR -a 1", NUMBERED), "NO\nw 2\n");
    assert_eq!(af("-p DS-STG -a 2", NUMBERED), "YES\n");
}

#[test]
fn without_an_extension_everything_is_skeptically_accepted() {
    let answers =
        ["SE-ST", "EE-ST", "CE-ST", "DC-ST -a x", "DS-ST -a x"].map(|task| af(&format!("-p {task}"), NO_STABLE));
    assert_eq!(answers, ["NO\n", "[]\n", "0\n", "NO\n", "YES\n"]);
}

#[test]
fn json_is_one_object_with_names_as_strings() {
    assert_eq!(af("-p EE-ST --json", APX), "{\"extensions\":[[\"\\\"B c\\\"\"]]}\n");
    assert_eq!(af("-p DS-PR -a a --json", APX), "{\"result\":\"NO\",\"extension\":[\"\\\"B c\\\"\"]}\n");
    assert_eq!(af("-p CE-CO --json", APX), "{\"count\":3}\n");
    assert_eq!(af("-p SE-ST --json", NO_STABLE), "{\"result\":\"NO\"}\n");
}

#[test]
fn threads_seeds_and_verification_change_no_answer() {
    for flags in ["-p CE-PR", "-p CE-PR --paper", "-p CE-ID"] {
        assert_eq!(af(&format!("{flags} --threads 2 --verify --seed 5"), APX), af(flags, APX));
    }
    assert!(af("-p SE-ST --json --stats", APX).contains(r#""statistics":[{"#));
}

#[test]
fn a_reached_time_limit_never_reads_as_an_answer() {
    for task in ["SE-ST", "EE-PR", "CE-CO", "DS-PR -a a", "SE-PR --paper"] {
        let (code, out, _statistics) = modsys(&format!("af -f - -p {task} --time-limit 0"), APX);
        assert_eq!((code, &*out), (0, "UNKNOWN\n"), "{task}");
    }
}

#[test]
fn a_printed_theory_works_as_a_theory_file() {
    let path = format!("{}/printed.so", env!("CARGO_TARGET_TMPDIR"));
    for flags in ["", " --paper"] {
        let theory = modsys(&format!("af -p SE-PR --print-theory{flags}"), "").1;
        assert_eq!(theory.contains("t_co"), !flags.is_empty());
        std::fs::write(&path, theory).unwrap();
        assert_eq!(af(&format!("-p CE --theory {path}"), APX), "2\n");
        assert_eq!(af(&format!("-p DS-CO -a 1 --theory {path}"), NUMBERED), "NO\nw 2\n");
    }
    assert_eq!(af("-p SE-ST --paper", NUMBERED), "w 2\n");
}

#[test]
fn the_lists_name_35_tasks_and_three_formats() {
    let problems = modsys("af --problems", "").1;
    assert!(problems.starts_with("[SE-CO,") && problems.ends_with(",DS-CF]\n") && problems.split(',').count() == 45);
    assert_eq!(modsys("af --formats", "").1, "[apx,tgf,i23]\n");
}

#[test]
fn bad_input_is_refused_by_name() {
    for (flags, input, words) in [
        ("-p SE-CO", "arg(a).\natt(a,b).", "<stdin>:2: an attack names the undeclared argument `b`"),
        ("-p SE-CO", "p af 1\n1 2", "<stdin>:2: argument 2 is not declared"),
        ("-p SE-CO -fo i23", APX, "<stdin>:1: expected the header"),
        ("-p DC-CO -a z", APX, "the query `z` is not an argument"),
        ("-p DC-CO -a -fo", APX, "the query `-fo` is not an argument"),
        ("-p DS-CO -a 0", NUMBERED, "the query `0` is not an argument"),
        ("-p DC-CO", APX, "name it with -a"),
        ("-p SE-XY", APX, "unknown task `SE-XY`"),
        ("-p XY-CO", APX, "unknown task `XY-CO`"),
        ("-p SE", APX, "names no semantics"),
        ("-p SE-ID --paper", APX, "CO, PR, GR and ST only"),
        ("-p SE --theory -", APX, "read only once"),
    ] {
        let message = refusal(&format!("af -f - {flags}"), input);
        assert!(message.contains(words), "{flags}: {message}");
    }
}

#[test]
fn an_assumption_based_framework_lists_assumptions_and_answers_for_any_atom() {
    let aba = "p aba 4\na 1\na 2\nc 1 4\nc 2 3\nr 3 1\nr 4 2\n";
    assert_eq!(af("-p DC-CO -a 3", aba), "YES\nw 1\n");
    assert_eq!(af("-p DS-ST -a 3 -fo i23", aba), "NO\nw 2\n");
    assert_eq!(af("-p CE-PR", aba), "2\n");
    assert!(af("-p SE-ST -fo aba --print-theory", "").contains("contrary/2"));
    assert!(refusal("af -f - -p SE-ID", aba).contains("CO, PR and ST only"));
    assert!(refusal("af -f - -p DC-CO -a 5", aba).contains("`5` is not an atom"));
}
