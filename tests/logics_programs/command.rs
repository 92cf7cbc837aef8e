//! `modsys solve` on aspif, as a stand-in for clasp.

use modsys::logics::program::Semantics;

use crate::process::modsys;

/// `{a; b}.  c :- a.  #show a/0.  #show c/0.`
const CHOICES: &str = "1 1 2 1 2 0 0\n1 0 1 3 0 1 1\n4 1 a 1 1\n4 1 c 1 3\n";
/// `p :- p.  p :- not p.`
const UNSTABLE: &str = "1 0 1 1 0 1 1\n1 0 1 1 0 1 -1\n4 1 p 1 1\n";

/// The exit code, standard output and standard error.
fn run(flags: &[&str], input: &str) -> (i32, String, String) {
    modsys(&[&["solve"], flags].concat().join(" "), input)
}

fn solve(flags: &[&str], statements: &str) -> (i32, String) {
    let (code, out, errors) = run(flags, &format!("asp 1 0 0\n{statements}0\n"));
    (code, out + &errors)
}

#[test]
fn exit_codes_tell_a_model_from_none_and_from_all() {
    let forced = format!("{CHOICES}6 1 3\n");
    assert_eq!(solve(&[], &forced), (10, "Answer: 1\na c\nSATISFIABLE\nModels : 1+\n".into()));
    assert_eq!(solve(&["-n", "0", "-q"], CHOICES), (30, "SATISFIABLE\nModels : 4\n".into()));
    assert_eq!(solve(&[], UNSTABLE), (20, "UNSATISFIABLE\nModels : 0\n".into()));
}

#[test]
fn projection_counts_only_under_its_flag_and_prints_whole_answers() {
    let on_b = format!("{CHOICES}3 1 2\n1 0 0 0 2 -1 2\n1 0 0 0 2 -1 -2\n");
    let both = "Answer: 1\na c\nAnswer: 2\na c\nSATISFIABLE\nModels : 2\n";
    assert_eq!(solve(&["-n", "0", "--project"], &on_b), (30, both.into()));
    assert!(solve(&["-n", "0", "--project"], CHOICES).1.ends_with("Models : 2\n"));
    assert!(solve(&["-n", "0"], &format!("{CHOICES}3 1 2\n")).1.ends_with("Models : 4\n"));
}

#[test]
fn cubes_name_the_atoms_by_their_numbers_in_the_file() {
    // Atom 30 is merged with 10, and 40 is fixed.
    let program = "1 1 2 10 20 0 0\n1 0 1 30 0 1 10\n1 0 1 40 0 0\n3 1 20\n";
    for (cube, count) in [("--cube=30", 2), ("--cube=-10", 2), ("--cube=40", 4), ("--cube=-40", 0)] {
        assert!(solve(&["-n", "0", cube], program).1.ends_with(&format!("Models : {count}\n")), "{cube}");
    }
    assert_eq!(modsys("split --cubes 4 --project", &format!("asp 1 0 0\n{program}0\n")).1, "20 0\n-20 0\n");
}

/// The counts are those of clingo 5.8.
#[test]
fn a_rule_that_cannot_derive_an_external_leaves_it_external() {
    for (rule, count) in [
        ("1 0 1 1 0 1 1", 2),
        ("1 1 1 1 0 1 1", 2),
        ("1 0 1 1 0 1 -1", 2),
        ("1 0 1 1 0 2 2 -2", 2),
        ("1 0 2 1 2 0 1 2", 2),
        ("1 0 1 1 1 2 2 1 1 2 1", 2),
        ("1 0 1 1 1 1 2 1 1 2 1", 1),
        ("1 0 1 1 0 1 2", 1),
        ("1 0 1 1 0 1 3", 0),
    ] {
        // `#external a. [true]  {b}.  :- not a.`
        let (_, out) = solve(&["-n", "0", "-q"], &format!("5 1 1\n1 1 1 2 0 0\n{rule}\n1 0 0 0 1 -1\n"));
        assert!(out.ends_with(&format!("Models : {count}\n")), "{rule}: {out}");
    }
}

#[test]
fn the_shared_flags_apply() {
    let (code, out) = solve(&["-n", "0", "--threads=2", "--verify", "--seed=3", "--json", "--stats"], CHOICES);
    let out: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert!(code == 30 && out["count"] == 4 && out["statistics"][0]["models"] == 4, "{out}");
    let (code, out) = solve(&["--time-limit=0"], CHOICES);
    assert!(code == 0 && out.starts_with("UNKNOWN\n"), "{out}");
}

#[test]
fn higher_priorities_are_minimized_first() {
    let costs = format!("{CHOICES}2 0 1 3 7\n2 5 1 1 -2\n");
    let (code, out) = solve(&[], &costs);
    assert!(code == 30 && out.contains("\na c\n") && out.contains("OPTIMUM FOUND\n"), "{out}");
    assert!(out.ends_with("Optimization : -2 7\n"), "{out}");
    assert!(solve(&["-n", "0"], &costs).1.contains("Models : 2\n"));
    assert!(solve(&["-n", "0", "--project"], &costs).1.contains("Models : 1\n"));
}

#[test]
fn a_grounded_model_need_not_be_stable() {
    for flags in [&["--semantics", "grounded"][..], &["--semantics", "grounded", "--paper"]] {
        assert!(solve(flags, UNSTABLE).1.starts_with("Answer: 1\np\nSATISFIABLE\n"));
    }
}

#[test]
fn the_semantics_is_printed_as_a_theory_without_a_program() {
    assert_eq!(run(&["--print-theory"], "").1, Semantics::Stable.theory());
    assert_eq!(run(&["--print-theory", "--paper", "--semantics=grounded"], "").1, Semantics::Grounded.paper_theory());
}

#[test]
fn a_users_theory_gives_a_new_semantics() {
    let path = format!("{}/all-atoms.so", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, "input a/1. output i/1. !A: i(A) <=> a(A).").unwrap();
    assert!(solve(&["--theory", &path], UNSTABLE).1.starts_with("Answer: 1\np\n"));
}

#[test]
fn what_is_not_supported_is_refused_by_name_with_its_line() {
    for (flags, statements, cause) in [
        (&["--semantics", "grounded"][..], "1 0 2 1 2 0 0\n", "disjunctive"),
        (&["--semantics", "grounded", "--paper"], "1 0 2 1 2 0 0\n", "disjunctive"),
        (&[], "9 0 1 5\n", "theory atoms"),
    ] {
        let (code, out) = solve(flags, statements);
        assert!(code == 1 && out.contains(":2: ") && out.contains(cause), "{out}");
    }
    let (code, out) = solve(&[], "0\n");
    assert!(code == 1 && out.contains(":3: ") && out.contains("several steps"), "{out}");
    let (code, _, errors) = run(&["--project"], "p cnf 1 1\n1 0\n");
    assert!(code == 1 && errors.contains("not a logic program"), "{errors}");
}
