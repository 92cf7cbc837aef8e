//! The command, run as a user runs it.
#![cfg(feature = "cli")]

mod cubes;
mod proof;
mod run;
mod solve;
mod stopping;

use std::{
    io::Write,
    process::{Child, Command, Stdio},
};

fn start(arguments: &[&str], input: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_modsys"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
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
