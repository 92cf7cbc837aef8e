//! Through the real MiniZinc. `MINIZINC` may name another version of it.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use fastrand::Rng;

use crate::cases::{GLOBALS, declarations, domains, solutions};

/// A home folder in which `modsys minizinc` has run.
fn home(name: &str) -> PathBuf {
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("with minizinc").join(name);
    let _ = fs::remove_dir_all(&home);
    assert!(
        Command::new(env!("CARGO_BIN_EXE_modsys"))
            .arg("minizinc")
            .env("HOME", &home)
            .output()
            .unwrap()
            .status
            .success()
    );
    home
}

fn minizinc(home: &Path, flags: &str, model: &str) -> String {
    fs::write(home.join("model.mzn"), model).unwrap();
    let mut command = Command::new(std::env::var("MINIZINC").unwrap_or("minizinc".into()));
    command
        .args(["--solver", "modsys", "model.mzn"])
        .args(flags.split_whitespace())
        .env("HOME", home)
        .current_dir(home);
    let done = command.output().unwrap();
    assert!(done.status.success(), "{model}\n{}", String::from_utf8_lossy(&done.stderr));
    String::from_utf8(done.stdout).unwrap()
}

#[test]
#[ignore = "needs minizinc"]
fn each_global_has_the_solutions_of_brute_force() {
    let home = home("globals");
    for (&(.., call, meaning), number) in GLOBALS.iter().zip(0..) {
        for (form, context) in ["", "r <->", "r ->"].into_iter().enumerate() {
            let mut domains = domains(&mut Rng::with_seed(3 * number + form as u64));
            domains.iter_mut().for_each(|domain| domain.extend([0, 1, 2]));
            let model = format!(
                "include \"globals.mzn\";\n{}constraint {context} ({call});\noutput [show([x, y, z, p, q, r])];",
                declarations(&domains, "")
            );
            let out = minizinc(&home, "-a --verify", &model);
            let row = |line: &str| line.split([',', '[', ']']).filter_map(|word| word.trim().parse().ok()).collect();
            let found: BTreeSet<Vec<i64>> = out.lines().filter(|line| line.starts_with('[')).map(row).collect();
            let passes = |ints, bools, r: bool| {
                [meaning(ints, bools), r == meaning(ints, bools), !r || meaning(ints, bools)][form]
            };
            assert!(found == solutions(&domains, passes) && out.ends_with("=====\n"), "{model}");
        }
    }
}

#[test]
#[ignore = "needs minizinc"]
fn sets_are_decomposed_and_the_standard_flags_arrive() {
    let model =
        "var set of 1..5: s; constraint card(s) = 2 /\\ not (5 in s); solve maximize sum(i in s)(i); output [show(s)];";
    let out = minizinc(&home("flags"), "-f -i -p 2 -r 3 -s -t 60000", model);
    assert!(out.contains("3..4\n----------\n==========\n") && out.contains("%%%mzn-stat: failures="), "{out}");
}
