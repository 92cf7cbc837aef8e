//! A run that is stopped says truthfully what it knows.

use crate::run;

/// Pigeons that may stay out at a cost, so that models come at once and the proof of the optimum never does.
fn pigeons(objective: bool) -> String {
    let (pigeons, holes) = (21, 20);
    let (sits, out) = (|p: usize, h: usize| p * holes + h + 1, |p: usize| pigeons * holes + p + 1);
    let mut text = String::new();
    if objective {
        text += &format!("min:{};\n", (0..pigeons).map(|p| format!(" +1 x{}", out(p))).collect::<String>());
    }
    for p in 0..pigeons {
        let places = (0..holes).map(|h| sits(p, h)).chain(objective.then(|| out(p)));
        text += &format!("{} >= 1;\n", places.map(|x| format!(" +1 x{x}")).collect::<String>());
        for (q, h) in (0..p).flat_map(|q| (0..holes).map(move |h| (q, h))) {
            text += &format!("+1 ~x{} +1 ~x{} >= 1;\n", sits(p, h), sits(q, h));
        }
    }
    text
}

#[test]
fn a_time_limit_without_a_model_says_unknown_with_statistics() {
    let (code, out, _) = run(&["solve", "--time-limit", "0.1", "--proof-system", "resolution"], &pigeons(false));
    assert_eq!((code, out.lines().next()), (0, Some("s UNKNOWN")));
    assert!(out.contains("conflicts"), "{out}");
}

#[test]
#[cfg(unix)]
fn ctrl_c_prints_the_best_model_so_far() {
    use std::io::{BufRead, BufReader};

    let mut child = crate::start(&["solve", "--threads", "2", "--proof-system", "resolution"], &pigeons(true));
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.next().unwrap().starts_with("o "));
    let signal = std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status();
    assert!(signal.unwrap().success());
    let rest: Vec<String> = lines.skip_while(|line| line.starts_with("o ")).collect();
    assert!(rest[0] == "s SATISFIABLE" && rest[1].starts_with("v ") && rest[2].contains("conflicts"), "{rest:?}");
    assert_eq!(child.wait().unwrap().code(), Some(10));
}
