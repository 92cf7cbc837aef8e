//! `modsys split`, `--cube`, and the recipe for GNU parallel.

use std::{fs, path::PathBuf, process::Command};

use serde_json::Value;

use crate::run;

const CNF: &str = "p cnf 7 3\n1 2 3 0\n-1 4 0\n-4 -5 6 0\n";
const OPB: &str = "min: 3 x1 +2 x2 +4 x3 +1 x4;\n2 x1 +1 x2 +3 x3 +1 x4 >= 4;\n";

fn json(arguments: &[&str], input: &str) -> Value {
    let (_, out, errors) = run(&[arguments, &["--json"]].concat(), input);
    serde_json::from_str(&out).unwrap_or_else(|_| panic!("{out}{errors}"))
}

fn scratch(name: &str) -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn count_over_cubes(split: &[&str], solve: &[&str], input: &str) -> u64 {
    let (code, cubes, errors) = run(&[split, &["--cubes", "5"]].concat(), input);
    assert_eq!((code, cubes.lines().count()), (0, 5), "{errors}");
    let count = |cube| json(&[solve, &["-n", "0", "-q", &format!("--cube={cube}")]].concat(), input)["count"].as_u64();
    cubes.lines().map(|cube| count(cube).unwrap()).sum()
}

#[test]
fn counts_over_cubes_add_up_in_each_format() {
    for input in [CNF, "2 x1 +1 x2 +3 x3 +1 x4 >= 4;\n", "asp 1 0 0\n1 1 3 1 2 3 0 0\n1 0 1 4 0 2 1 -2\n0\n"] {
        assert_eq!(count_over_cubes(&["split"], &["solve"], input), json(&["solve", "-n", "0"], input)["count"]);
    }
}

#[test]
fn cubes_of_a_theory_keep_awkward_names_apart() {
    let theory = scratch("cubes-theory").join("some.so");
    fs::write(&theory, "input item/1. output in/1. !X: in(X) => item(X). ?X: in(X).").unwrap();
    let (theory, facts) = (theory.to_str().unwrap(), r#"item("a b"). item("a%20b"). item("line\nbreak"). item(-1)."#);
    assert_eq!(count_over_cubes(&["split", theory, "-"], &["run", theory, "-"], facts), 15);
}

#[test]
fn a_cube_of_a_quantified_formula_fixes_the_first_move() {
    let circuit = "forall(a)\nexists(b)\noutput(g)\ng = and(a, b)\n";
    assert_eq!(run(&["split", "--cubes", "8"], circuit).1, "a 0\n-a 0\n");
    assert_eq!([run(&["solve", "--cube=a 0"], circuit).0, run(&["solve", "--cube=-a 0"], circuit).0], [10, 20]);
}

#[test]
fn a_missing_or_unknown_cube_is_an_error_and_no_verdict() {
    for cube in ["--cube=", "--cube= ", "--cube=99 0", "--cube=1 0 2", "--cube=x", "--cube=--1"] {
        let (code, out, errors) = run(&["solve", cube], CNF);
        assert_eq!((code, &*out, errors.lines().count()), (1, "", 1), "{cube}: {errors}");
    }
}

#[test]
#[ignore = "needs GNU parallel and Python"]
#[cfg(unix)]
fn the_recipe_for_gnu_parallel_survives_a_killed_job() {
    use std::os::unix::fs::PermissionsExt;

    let unsatisfiable = "p cnf 3 5\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n1 3 0\n";
    let cases = [("count", CNF, "66"), ("optimise", OPB, "OPTIMUM 5"), ("decide", unsatisfiable, "UNSATISFIABLE")];
    for (task, problem, expected) in cases {
        let folder = scratch(&format!("cubes-{task}"));
        // Stands in for the command on PATH, and has the first job that starts killed.
        let shim = format!(
            "#!/bin/sh\n[ $1 = solve ] && mkdir killed 2>/dev/null && kill -KILL $$\nexec '{}' \"$@\"\n",
            env!("CARGO_BIN_EXE_modsys")
        );
        fs::write(folder.join("modsys"), shim).unwrap();
        fs::set_permissions(folder.join("modsys"), fs::Permissions::from_mode(0o755)).unwrap();
        fs::write(folder.join("the problem"), problem).unwrap();
        let recipe = || {
            let mut command = Command::new("sh");
            command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/cubes.sh")).current_dir(&folder);
            command.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
            let done = command.args([task, "the problem", "4", "results", "-j", "2"]).output().unwrap();
            (String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
        };
        let (out, errors) = recipe();
        assert!(out.is_empty() && errors.contains("UNKNOWN: 1 of 4 cubes"), "{out}{errors}");
        assert_eq!(recipe().0.lines().next().map(str::trim), Some(expected));
        // The heading, four jobs, and the one that ran again.
        assert_eq!(fs::read_to_string(folder.join("results/log")).unwrap().lines().count(), 6);
    }
}
