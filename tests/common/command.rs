//! Runs the command as a user does.

use std::{
    io::Write,
    process::{Command, Stdio},
};

/// The exit code, standard output and standard error. The arguments are split at each space.
pub fn modsys(arguments: &str, input: &str) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_modsys"));
    command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // A command that refuses its flags ends without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let done = child.wait_with_output().unwrap();
    (done.status.code().unwrap(), String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
}

/// The message of a run that must exit 1 and print no answer.
pub fn refusal(arguments: &str, input: &str) -> String {
    let (code, out, errors) = modsys(arguments, input);
    assert_eq!((code, &*out), (1, ""), "{arguments}: {errors}");
    errors
}
