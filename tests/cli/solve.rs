//! What `modsys solve` prints.

use crate::{run, start};

#[test]
fn each_format_is_answered_in_its_own_style() {
    for (input, code, output) in [
        ("p cnf 2 2\n1 0\n-1 -2 0", 10, "s SATISFIABLE\nv 1 -2 0\n"),
        ("p cnf 1 1\n0", 20, "s UNSATISFIABLE\n"),
        ("p cnf 2 2\na 1 0\ne 2 0\n-1 2 0\n-2 0", 20, "s cnf 0 2 2\nV 1 0\n"),
        ("p cnf 2 2\na 1 0\ne 2 0\n-1 2 0\n1 -2 0", 10, "s cnf 1 2 2\n"),
        ("free(x)\noutput(g)\ng = forall(y; h)\nh = or(-x, y)", 10, "r SAT\nV -x 0\n"),
    ] {
        assert_eq!(run(&["solve"], input), (code, output.to_owned(), String::new()));
    }
}

#[test]
fn unused_variables_count_without_being_searched() {
    let (_, out, _) = run(&["solve", "-n", "0", "-q"], "p cnf 102 1\n1 2 0");
    assert_eq!(out, format!("s SATISFIABLE\nc Models : {}\n", 3u128 << 100));
}

#[test]
fn warnings_stay_out_of_the_json() {
    let (_, out, errors) = run(&["solve", "--json"], "p cnf 1 2\n-1 0");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&out).unwrap()["models"][0][0], "-1");
    assert!(errors.starts_with("warning: <stdin>:1: "));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start(&["solve", "-n", "0"], "p cnf 60 0");
    drop(child.stdout.take());
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr.len()), (Some(0), 0));
}

#[test]
fn qdimacs_output_repeats_the_header_and_has_no_comment_after_the_solution() {
    let (_, out, errors) = run(&["solve", "--stats", "-n", "1"], "p cnf 1 3\ne 1 0\na 2 0\n1 2 0");
    assert_eq!(out, "s cnf 1 1 3\nV 1 0\n");
    assert!(errors.contains("conflicts"), "{errors}");
}

#[test]
fn an_opb_feature_that_we_lack_is_unsupported_and_a_slip_is_not() {
    for input in ["1 x1 != 1;", "1 x1 ==> 1 x2 >= 1;", "1 x999999999 = 1;"] {
        let (code, out, errors) = run(&["solve"], input);
        assert!(
            (code, &*out) == (1, "s UNSUPPORTED\n") && errors.starts_with("error: <stdin>:1: "),
            "{input}: {errors}"
        );
    }
    assert_eq!(run(&["solve"], "1 x1 >= ;").1, "");
}
