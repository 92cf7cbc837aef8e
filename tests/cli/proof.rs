//! `--proof`: what is left in the file, and what is refused.

use std::{fs, path::PathBuf};

use crate::{run, start};

fn scratch(name: &str) -> String {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_file(&path);
    path.to_str().unwrap().to_owned()
}

fn pigeons(pigeons: usize, holes: usize) -> String {
    let sits = |pigeon: usize, hole: usize| pigeon * holes + hole + 1;
    let mut clauses: Vec<String> = Vec::new();
    for pigeon in 0..pigeons {
        clauses.push((0..holes).map(|hole| format!("{} ", sits(pigeon, hole))).collect());
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole))) {
            clauses.push(format!("-{} -{} ", sits(pigeon, hole), sits(other, hole)));
        }
    }
    format!("p cnf {} {}\n{}0\n", pigeons * holes, clauses.len(), clauses.join("0\n"))
}

#[test]
fn the_file_holds_a_whole_proof_or_nothing() {
    let path = scratch("whole.drat");
    let (code, out, _) = run(&["solve", "--proof", &path], &pigeons(5, 4));
    assert_eq!((code, &*out), (20, "s UNSATISFIABLE\n"));
    assert!(fs::read_to_string(&path).unwrap().ends_with(" 0\n0\n"));

    let (code, out, _) = run(&["solve", "--proof", &path, "--verify"], &pigeons(5, 5));
    assert!(code == 10 && out.starts_with("s SATISFIABLE\nv "), "{out}");
    assert_eq!(fs::read_to_string(&path).unwrap(), "");

    let (code, out, _) = run(&["solve", "--proof", &path, "--time-limit", "0.2"], &pigeons(20, 19));
    assert!(code == 0 && out.starts_with("s UNKNOWN\n"), "{out}");
    assert_eq!(fs::read_to_string(&path).unwrap(), "");
}

#[test]
fn what_drat_cannot_cover_is_refused_with_the_reason() {
    let (path, cnf) = (scratch("refused.drat"), "p cnf 1 2\n1 0\n-1 0\n");
    for (command, input, reason) in [
        ("solve", "p cnf 1 1\na 1 0\n1 0\n", "quantifiers"),
        ("solve", "#QCIR-G14\nexists(a)\noutput(a)\n", "not DIMACS"),
        ("solve", "* #variable= 1 #constraint= 1\n+1 x1 >= 2;\n", "not DIMACS"),
        ("solve --threads 2", cnf, "threads"),
        ("solve --cube=1", cnf, "--cube"),
        ("solve -n 0", cnf, "count"),
        ("solve --proof-system cutting-planes", cnf, "cutting planes"),
    ] {
        let arguments: Vec<&str> = command.split(' ').chain(["--proof", &path]).collect();
        let (code, out, errors) = run(&arguments, input);
        assert!(code == 1 && out.is_empty() && errors.contains(reason), "{command}: {errors}");
    }
    assert!(run(&["split", "--cubes", "2", "--proof", &path], "").2.contains("refutes nothing"));
    assert!(run(&["solve", "--proof", "-"], cnf).2.contains("standard output"));
    assert!(!fs::exists(&path).unwrap());

    fs::write(&path, cnf).unwrap();
    assert!(run(&["solve", &path, "--proof", &path], "").2.contains("overwrite"));
    assert_eq!(fs::read_to_string(&path).unwrap(), cnf);
}

#[test]
#[cfg(target_os = "linux")]
fn a_proof_that_cannot_be_written_is_an_error_and_no_verdict() {
    for (path, cause) in [("/dev/full", "No space left"), (&*scratch("missing/proof.drat"), "No such file")] {
        let (code, out, errors) = run(&["solve", "--proof", path], &pigeons(5, 4));
        assert!(code == 1 && out.is_empty() && errors.contains(path) && errors.contains(cause), "{errors}");
    }
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_is_an_error_and_no_verdict() {
    let path = scratch("closed.pipe");
    assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
    let child = start(&["solve", "--proof", &path, "--time-limit", "60"], &pigeons(20, 19));
    drop(fs::File::open(&path).unwrap());
    let done = child.wait_with_output().unwrap();
    let errors = String::from_utf8(done.stderr).unwrap();
    assert!(done.status.code() == Some(1) && done.stdout.is_empty() && errors.contains("Broken pipe"), "{errors}");
}
