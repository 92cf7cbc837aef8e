//! How the cost of grounding grows, and how it compares with gringo's, for Hamiltonian paths in planar graphs.
//!
//! `cargo bench --bench grounding` needs gringo and GNU time on the path. Both programs write their whole output.

#[path = "../examples/hamiltonian/planar.rs"]
mod planar;

use std::{
    error::Error,
    fs,
    process::{Command, Stdio},
};

const THEORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/theories/hamiltonian/cut.so");
const FACTS: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/grounding-facts.lp");
const PROGRAM: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/grounding-program.lp");

const FOR_GRINGO: &str = "
    { path(From,To) : arc(From,To), not start(To) } 1 :- node(From).
    :- node(To), #count { From : path(From,To) } > 1.
    visited(N) :- start(N).
    visited(To) :- path(From,To), visited(From).
    :- node(N), not visited(N).
    #show path/2.";

fn main() -> Result<(), Box<dyn Error>> {
    // An error here would keep `cargo bench` from running the other benchmarks.
    if let Some(tool) = ["gringo", "time"].iter().find(|tool| Command::new(tool).arg("--version").output().is_err()) {
        println!("not run: `{tool}` is not on the path");
        return Ok(());
    }
    fs::write(PROGRAM, FOR_GRINGO)?;
    println!(
        "| nodes | seconds | megabytes | time, as a ratio to gringo | memory, as a ratio to gringo |\n|--:|--:|--:|--:|--:|"
    );
    let mut costs = Vec::new();
    for (nodes, runs) in [(5_000, 10), (50_000, 2)] {
        let mut facts = format!("node(0..{}). start(0).\n", nodes - 1);
        let graph = planar::random_planar_graph(nodes, 0);
        facts.extend(
            graph.raw_edges().iter().map(|arc| format!("arc({},{}).\n", arc.source().index(), arc.target().index())),
        );
        fs::write(FACTS, facts)?;
        let (seconds, megabytes) = cost(&[env!("CARGO_BIN_EXE_modsys"), "ground", THEORY, FACTS], runs)?;
        let peer = cost(&["gringo", PROGRAM, FACTS], runs)?;
        println!("| {nodes} | {seconds:.2} | {megabytes:.0} | {:.2} | {:.2} |", seconds / peer.0, megabytes / peer.1);
        costs.push((seconds, megabytes));
    }
    let (time, memory) = (costs[1].0 / costs[0].0, costs[1].1 / costs[0].1);
    println!("\nTen times the nodes take {time:.1} times the time and {memory:.1} times the memory.");
    Ok(())
}

/// The mean CPU seconds and the peak megabytes of some runs. They are timed together, as the clock counts only
/// hundredths of a second.
fn cost(command: &[&str], runs: usize) -> Result<(f64, f64), Box<dyn Error>> {
    let repeat = r#""$@"; "#.repeat(runs);
    let mut time = Command::new("time");
    time.args(["-f", "%U %S %M", "sh", "-ec", &repeat, "sh"]).args(command).stdout(Stdio::null());
    let report = String::from_utf8(time.output().map_err(|error| format!("cannot run GNU time: {error}"))?.stderr)?;
    let figures: Vec<f64> = report.split_whitespace().map_while(|word| word.parse().ok()).collect();
    let [user, system, kilobytes] = figures[..] else { return Err(format!("{} failed: {report}", command[0]).into()) };
    Ok(((user + system) / runs as f64, kilobytes / 1024.0))
}
