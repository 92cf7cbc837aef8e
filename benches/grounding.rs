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
    fs::write(PROGRAM, FOR_GRINGO)?;
    println!(
        "| nodes | seconds | megabytes | time, as a ratio to gringo | memory, as a ratio to gringo |\n|--:|--:|--:|--:|--:|"
    );
    let mut costs = Vec::new();
    for nodes in [5_000, 50_000] {
        let mut facts = format!("node(0..{}). start(0).\n", nodes - 1);
        let graph = planar::random_planar_graph(nodes, 0);
        facts.extend(
            graph.raw_edges().iter().map(|arc| format!("arc({},{}).\n", arc.source().index(), arc.target().index())),
        );
        fs::write(FACTS, facts)?;
        let (seconds, megabytes) = cost(&[env!("CARGO_BIN_EXE_modsys"), "ground", THEORY, FACTS])?;
        let peer = cost(&["gringo", PROGRAM, FACTS])?;
        println!("| {nodes} | {seconds:.2} | {megabytes:.0} | {:.2} | {:.2} |", seconds / peer.0, megabytes / peer.1);
        costs.push((seconds, megabytes));
    }
    let (time, memory) = (costs[1].0 / costs[0].0, costs[1].1 / costs[0].1);
    println!("\nTen times the nodes take {time:.1} times the time and {memory:.1} times the memory.");
    Ok(())
}

/// The CPU seconds and peak megabytes of the fastest of three runs.
fn cost(command: &[&str]) -> Result<(f64, f64), Box<dyn Error>> {
    let mut best = (f64::INFINITY, 0.0);
    for _ in 0..3 {
        let output = Command::new("time").args(["-f", "%U %S %M"]).args(command).stdout(Stdio::null()).output()?;
        let report = String::from_utf8(output.stderr)?;
        let figures: Vec<f64> = report.split_whitespace().map_while(|word| word.parse().ok()).collect();
        let [user, system, kilobytes] = figures[..] else {
            return Err(format!("{} failed: {report}", command[0]).into());
        };
        if user + system < best.0 {
            best = (user + system, kilobytes / 1024.0);
        }
    }
    Ok(best)
}
