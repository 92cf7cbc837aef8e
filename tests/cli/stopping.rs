//! A run that is stopped says truthfully what it knows.

use std::{
    io::{self, Read},
    process::Child,
};

use crate::{run, spawn, start};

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
        let places: String = places.map(|x| format!(" +1 x{x}")).collect();
        // Two cases, so that half a seat is enough for the linear relaxation.
        text += &format!("{places} +1 x999 >= 1;\n{places} +1 ~x999 >= 1;\n");
        for (q, h) in (0..p).flat_map(|q| (0..holes).map(move |h| (q, h))) {
            text += &format!("+1 ~x{} +1 ~x{} >= 1;\n", sits(p, h), sits(q, h));
        }
    }
    text
}

#[cfg(unix)]
fn signal(name: &str, child: &Child) {
    let status = std::process::Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status();
    assert!(status.unwrap().success());
}

#[test]
fn a_time_limit_without_a_model_says_unknown_with_statistics() {
    let (code, out, _) = run(&["solve", "--time-limit", "0.3", "--proof-system", "resolution"], &pigeons(false));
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
    signal("INT", &child);
    let rest: Vec<String> = lines.skip_while(|line| line.starts_with("o ")).collect();
    assert!(rest[0] == "s SATISFIABLE" && rest[1].starts_with("v ") && rest[2].contains("conflicts"), "{rest:?}");
    assert_eq!(child.wait().unwrap().code(), Some(10));
}

#[test]
fn every_subcommand_stops_waiting_for_input() {
    let clasp = "UNKNOWN\nModels : 0+\n";
    let cases = [
        ("solve", 0, "s UNKNOWN\n"),
        ("solve --json", 0, "{\"models\":[],\"result\":\"UNKNOWN\",\"count\":0,\"exhausted\":false}\n"),
        ("run -", 0, clasp),
        ("logic circumscription -", 0, clasp),
        ("af -p EE-PR -f -", 0, "UNKNOWN\n"),
        ("af -p EE-PR -f - --json", 0, "{\"result\":\"UNKNOWN\"}\n"),
        ("ground -", 1, ""),
        ("split --cubes 2", 1, ""),
    ];
    let children = cases.map(|(line, ..)| spawn(&Vec::from_iter(line.split(' ').chain(["--time-limit", "0.01"]))));
    for (mut child, (line, code, out)) in children.into_iter().zip(cases) {
        let _open = child.stdin.take();
        let done = child.wait_with_output().unwrap();
        assert_eq!((done.status.code(), &*String::from_utf8_lossy(&done.stdout)), (Some(code), out), "{line}");
        assert_eq!(done.stderr.starts_with(b"error: stopped by the time limit"), code == 1, "{line}");
    }
}

#[test]
fn a_stop_is_worded_in_the_format_of_the_input() {
    for (input, unknown) in [
        ("p cnf 2 1\ne 1 0\na 2 0\n1 2 0", "s cnf -1 2 1"),
        ("exists(a)\noutput(a)", "r UNKNOWN"),
        ("min: 1 x1;", "s UNKNOWN"),
    ] {
        let (code, out, _) = run(&["solve", "--time-limit", "0"], input);
        assert_eq!((code, out.lines().next()), (0, Some(unknown)));
    }
}

/// A run that has begun to print, and has then got SIGTERM. The first byte of its output is gone.
#[cfg(unix)]
fn terminated(arguments: &[&str], input: &str) -> Child {
    let mut child = start(arguments, input);
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    signal("TERM", &child);
    child
}

#[test]
#[cfg(unix)]
fn a_listing_of_unconstrained_variables_stops_with_a_true_count() {
    let mut child = terminated(&["solve", "-n", "0"], "p cnf 60 1\n1 0");
    let out = io::read_to_string(child.stdout.take().unwrap().take(1 << 28)).unwrap();
    assert!(out.contains(&format!(" 0\nc Models : {}+\n", out.matches("60 0\n").count())));
    assert_eq!(child.wait().unwrap().code(), Some(10));
}

#[test]
#[cfg(unix)]
fn a_blocked_pipe_does_not_outlast_a_stop() {
    let mut child = terminated(&["solve"], "p cnf 200000 0");
    assert_eq!(child.wait().unwrap().code(), Some(1));
    assert!(io::read_to_string(child.stderr.unwrap()).unwrap().contains("before the output was complete"));
}

#[test]
#[cfg(unix)]
fn a_stopped_list_of_extensions_is_closed() {
    let pairs = String::from_iter((0..40).map(|n| format!("arg(a{n}). arg(b{n}). att(a{n},b{n}). att(b{n},a{n}).")));
    let done = terminated(&["af", "-p", "EE-ST", "-f", "-", "--json"], &pairs).wait_with_output().unwrap();
    let answer: serde_json::Value = serde_json::from_slice(&[b"{", &done.stdout[..]].concat()).unwrap();
    assert!(answer["result"] == "UNKNOWN" && answer["extensions"][0].as_array().unwrap().len() == 40);
}

#[test]
fn ground_takes_the_limits() {
    let (code, _, errors) = run(&["ground", "-", "--size-limit", "3"], "output p/0.");
    assert!(code == 1 && errors.contains("size limit of 3 bytes"), "{errors}");
}
