//! The flags and the output of the FlatZinc specification.

use std::{
    io::Write,
    process::{Command, Stdio},
};

fn run(flags: &str, text: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_modsys"));
    command.args(["flatzinc", "-"]).args(flags.split_whitespace()).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // A refusal may come before the input is read.
    let _ = child.stdin.take().unwrap().write_all(text.as_bytes());
    let done = child.wait_with_output().unwrap();
    assert!(done.status.success());
    String::from_utf8(done.stdout).unwrap().replace("----------\n", "-").replace(";\n", " ")
}

const UPWARDS: &str =
    "var 1..3: x :: output_var; var bool: unseen; solve :: int_search([x], input_order, indomain_min, complete)";

#[test]
fn solutions_are_listed_as_the_flags_ask() {
    let satisfy = format!("{UPWARDS} satisfy;");
    assert_eq!(run("", &satisfy), "x = 1 -");
    assert_eq!(run("-n 2", &satisfy), "x = 1 -x = 2 -");
    assert_eq!(run("-a -r -7 -p 2 --verify", &satisfy), "x = 1 -x = 2 -x = 3 -==========\n");
    assert_eq!(run("-f", "var 1..0: x; solve satisfy;"), "=====UNSATISFIABLE=====\n");

    let maximize = format!("{UPWARDS} maximize x;");
    assert_eq!(run("", &maximize), "x = 3 -==========\n");
    assert_eq!(run("-n 1", &maximize), "x = 1 -");
    for each in ["-a", "-i"].map(|flag| run(flag, &maximize)) {
        assert!(each.starts_with("x = 1 -") && each.ends_with("x = 3 -==========\n"), "{each}");
    }
    let statistics = run("-s", &maximize);
    assert!(statistics.contains("\n%%%mzn-stat: failures=") && statistics.ends_with("%%%mzn-stat-end\n"));
}

/// Pigeons in few holes, which no clause learner refutes in time.
#[test]
fn a_time_limit_prints_the_best_solution_and_no_proof() {
    let pigeons = |holes: &str| {
        let pairs = (0..30).flat_map(|a| (0..a).map(move |b| format!("constraint int_ne(p{a}, p{b});")));
        let each = (0..30).map(|a| format!("var 1..40: p{a}; constraint int_le(p{a}, holes);"));
        format!("var {holes}: holes :: output_var; {} solve minimize holes;", each.chain(pairs).collect::<String>())
    };
    let best = run("-t 1500", &pigeons("1..40"));
    assert!(best.starts_with("holes = ") && best.ends_with(" -") && best.matches('-').count() == 1, "{best}");
    assert_eq!(run("-t 100", &pigeons("1..29")), "=====UNKNOWN=====\n");
}
