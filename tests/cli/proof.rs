//! `--proof`: what is left in the file, and what is refused.

use std::{fs, path::PathBuf};

use fastrand::Rng;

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
fn what_a_proof_cannot_cover_is_refused_with_the_reason() {
    let (path, cnf) = (scratch("refused.drat"), "p cnf 1 2\n1 0\n-1 0\n");
    for (command, input, reason) in [
        ("solve --proof-format drat", "p cnf 1 1\na 1 0\n1 0\n", "plain DIMACS"),
        ("solve --proof-format lrat", "* #variable= 1 #constraint= 1\n+1 x1 >= 2;\n", "plain DIMACS"),
        ("solve --proof-format veripb", cnf, "for OPB"),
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

fn saved(name: &str, text: &str) -> String {
    let path = scratch(name);
    fs::write(&path, text).unwrap();
    path
}

const FRAMEWORK: &str = "p af 3\n1 2\n2 1\n2 3\n";

#[test]
fn each_kind_of_answer_is_checked_against_its_input() {
    for (name, command, input, answer) in [
        ("a.cnf", "solve --proof-format certificate", &*pigeons(5, 4), "UNSATISFIABLE"),
        ("b.cnf", "solve --proof-format certificate", &*pigeons(4, 4), "SATISFIABLE"),
        ("c.qdimacs", "solve", "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n", "SATISFIABLE"),
        ("d.qcir", "solve", "#QCIR-G14\nexists(a)\nforall(b)\noutput(c)\nc = xor(a, b)\n", "UNSATISFIABLE"),
        ("e.wcnf", "solve", "h 1 2 0\n3 -1 0\n5 -2 0\n", "OPTIMUM FOUND\nc cost: 3"),
        (
            "f.opb",
            "solve --proof-format certificate",
            "min: +2 x1 +3 x2;\n+1 x1 x2 >= 1;\n",
            "OPTIMUM FOUND\nc cost: 5",
        ),
        ("g.aspif", "solve", "asp 1 0 0\n1 0 1 1 0 1 -1\n0\n", "UNSATISFIABLE"),
        ("h.af", "af -p DS-PR -a 1 -f", FRAMEWORK, "NO"),
        ("i.af", "af -p DC-SST -a 3 -f", FRAMEWORK, "YES"),
        ("j.af", "af -p SE-ST -f", "p af 1\n1 1\n", "NO"),
    ] {
        let (file, proof) = (saved(name, input), scratch(&format!("{name}.certificate")));
        let (_, _, errors) = run(&Vec::from_iter(command.split(' ').chain([&*file, "--proof", &proof])), "");
        let (code, out, _) = run(&["check", &file, &proof], "");
        assert!(code == 0 && out.ends_with(&format!("c answer: {answer}\ns VERIFIED\n")), "{name}: {out}{errors}");

        let whole = fs::read_to_string(&proof).unwrap();
        fs::write(&proof, &whole[..whole.rfind("end").unwrap()]).unwrap();
        let (code, out, errors) = run(&["check", &file, &proof], "");
        let place = format!("{proof}:{}", whole.lines().count() - 1);
        assert!(code == 1 && out.is_empty() && errors.contains(&place) && errors.contains("cut off"), "{errors}");
    }
}

#[test]
fn a_certificate_cannot_pass_flags_of_its_own_choice() {
    let (file, target) = (saved("flags.cnf", "p cnf 1 1\n1 0\n"), scratch("flags.written"));
    let proof =
        saved("flags.certificate", &format!("modsys certificate 1\nabout [\"solve\",\"--proof={target}\"]\nnone\n"));
    let (code, _, errors) = run(&["check", &file, &proof], "");
    assert!(code == 1 && errors.contains("not written by") && !fs::exists(&target).unwrap(), "{errors}");
}

#[test]
fn the_strategy_is_written_as_text_or_in_binary() {
    let copy = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n";
    for (name, circuit) in [("negate.aag", "aag 1 1 0 1 0\n2\n3\n"), ("negate.aig", "aig 1 1 0 1 0\n3\n")] {
        let path = scratch(name);
        assert_eq!(run(&["solve", "--strategy", &path], copy).0, 10);
        assert_eq!(fs::read_to_string(&path).unwrap(), format!("{circuit}i0 1\no0 2\nc\nSAT\n"));
    }
}

#[test]
fn a_strategy_is_refused_beside_a_cube() {
    let path = scratch("cube.aag");
    let (code, out, error) = run(&["solve", "--strategy", &path, "--cube=-1"], "p cnf 2 1\ne 1 0\na 2 0\n1 2 0\n");
    assert!(code == 1 && out.is_empty() && error.contains("--cube") && fs::metadata(&path).is_err(), "{error}");
}

fn random_opb(rng: &mut Rng) -> String {
    let (variables, heaviest) = (rng.i64(3..16), [1, 9, 1000, 1 << 61][rng.usize(..4)]);
    let sum = |rng: &mut Rng, terms: usize| {
        let weights = Vec::from_iter((0..terms).map(|_| rng.i64(-heaviest / 2..=heaviest)));
        let term = |weight: &i64| format!("{weight:+} {}x{} ", ["", "~"][rng.usize(..2)], rng.i64(1..=variables));
        (
            weights.iter().map(term).collect::<String>(),
            weights[..terms / 2].iter().map(|&w| i128::from(w)).sum::<i128>(),
        )
    };
    let mut text = if rng.u8(..4) > 0 { format!("min: {};\n", sum(rng, variables as usize).0) } else { String::new() };
    for _ in 0..rng.usize(1..12) {
        let (terms, relation) = (rng.usize(1..10), [">=", ">=", ">=", ">=", "<=", "="][rng.usize(..6)]);
        let (sum, bound) = sum(rng, terms);
        text += &format!("{sum}{relation} {bound};\n");
    }
    text
}

#[test]
#[ignore = "needs veripb"]
fn veripb_accepts_the_proofs_of_verdicts_and_optima() {
    let (proof, mut verdicts) = (scratch("random.pbp"), std::collections::BTreeSet::new());
    let accepts = |file: &str| {
        let done = std::process::Command::new("veripb").args([file, &proof]).output().expect("`veripb` is on the PATH");
        String::from_utf8(done.stdout).unwrap().contains("s VERIFIED")
    };
    for seed in 0..200 {
        let text = random_opb(&mut Rng::with_seed(seed));
        let (file, system) = (saved("random.opb", &text), ["cutting-planes", "resolution"][seed as usize % 3 / 2]);
        let (code, _, errors) = run(&["solve", &file, "--proof", &proof, "--proof-system", system], "");
        assert!(accepts(&file), "seed {seed}: {text}{errors}");
        verdicts.insert(code);
        assert!(code != 20 || !accepts(&saved("other.opb", &"+1 x1 >= 0;\n".repeat(text.lines().count()))));
    }
    assert_eq!(verdicts.len(), 3);
}

#[test]
fn stored_certificates_stay_accepted() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/stored")).unwrap();
    let paths: Vec<String> = files.map(|file| file.unwrap().path().to_str().unwrap().to_owned()).collect();
    let inputs: Vec<&str> = paths.iter().filter_map(|path| path.strip_suffix(".certificate")).collect();
    assert!(inputs.len() > 5);
    for input in inputs {
        let (code, _, errors) = run(&["check", input, &format!("{input}.certificate")], "");
        assert_eq!(code, 0, "{errors}");
    }
}
