//! The command, run as a user runs it.
#![cfg(feature = "cli")]

mod counting;
mod cubes;
mod dialects;
mod habits;
mod proof;
mod run;
mod solve;
mod stopping;

use std::{
    io::Write,
    process::{Child, Command, Stdio},
};

/// Its input stays open.
fn spawn(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_modsys"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

fn start(arguments: &[&str], input: &str) -> Child {
    let mut child = spawn(arguments);
    // A refusal may come before the input is read.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

/// The exit code, standard output and standard error.
fn run(arguments: &[&str], input: &str) -> (i32, String, String) {
    let done = start(arguments, input).wait_with_output().unwrap();
    (done.status.code().unwrap(), String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
}

#[test]
fn the_usual_slips_get_one_line_and_exit_1() {
    for arguments in [&[][..], &["slove"], &["solve", "-n", "x"], &["solve", "--time-limit=-1"], &["solve", "no.cnf"]] {
        let (code, out, errors) = run(arguments, "");
        assert_eq!((code, &*out, errors.lines().count()), (1, "", 1), "{errors}");
    }
}

#[test]
fn an_empty_input_that_is_valid_gets_a_warning() {
    for arguments in [&["run", "-"][..], &["ground", "-"], &["logic", "ht", "-"], &["af", "-p", "SE-PR", "-f", "-"]] {
        let (code, _, errors) = run(arguments, "\n");
        assert_eq!((code == 1, &*errors), (false, "warning: <stdin> is empty\n"), "{arguments:?}");
    }
}

#[test]
fn names_stay_text_in_json() {
    for (arguments, input, pointer, name) in [
        (&["solve"][..], "asp 1 0 0\n4 5 a\"\n]\\ 0\n0\n", "/models/0/0", "a\"\n]\\"),
        (&["solve"], "output([a\\])", "/models/0/0", "[a\\]"),
        (&["af", "-p", "EE-PR", "-f", "-"], "a\"]\\\n#\n", "/extensions/0/0", "a\"]\\"),
    ] {
        let (_, out, errors) = run(&[arguments, &["--json"]].concat(), input);
        let answer: serde_json::Value = serde_json::from_str(&out).unwrap_or_else(|_| panic!("{out}{errors}"));
        assert_eq!(answer.pointer(pointer).unwrap(), name);
    }
}

#[test]
fn json_is_honoured_by_answers_that_take_no_search() {
    for (arguments, pointer, start) in [
        (&["af", "--problems"][..], "/problems/0", "SE-CO"),
        (&["af", "--formats"], "/formats/0", "apx"),
        (&["af"], "/name", "modsys"),
        (&["af", "-p", "SE-PR", "--print-theory"], "/theory", "%"),
        (&["solve", "--print-theory"], "/theory", "%"),
        (&["logic", "ht", "--print-theory"], "/theory", "%"),
    ] {
        let (_, out, errors) = run(&[arguments, &["--json"]].concat(), "");
        let answer: serde_json::Value = serde_json::from_str(&out).unwrap_or_else(|_| panic!("{out}{errors}"));
        assert!(answer.pointer(pointer).unwrap().as_str().unwrap().starts_with(start), "{out}");
    }
}

#[test]
fn a_bare_af_names_the_solver_and_half_a_question_is_refused() {
    assert_eq!(run(&["af"], ""), (0, format!("modsys {}\n", env!("CARGO_PKG_VERSION")), String::new()));
    for (arguments, missing) in [(["af", "-f", "-"], "-p TASK"), (["af", "-p", "SE-PR"], "-f FILE")] {
        let (code, _, errors) = run(&arguments, "");
        assert!(code == 1 && errors.contains(missing), "{errors}");
    }
}

#[test]
fn help_offers_the_flags_that_work() {
    let offers = |subcommand, flag| {
        run(&[subcommand, "--help"], "").1.lines().any(|line| line.split_whitespace().next() == Some(flag))
    };
    assert!(offers("solve", "--proof") && offers("run", "--cube") && offers("ground", "--time-limit"));
    for (subcommand, flag) in [("split", "--proof"), ("split", "--cube"), ("af", "--cube"), ("af", "--proof-system")] {
        assert!(!offers(subcommand, flag), "{subcommand} {flag}");
    }
}
