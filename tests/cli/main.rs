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
