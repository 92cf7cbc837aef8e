//! Reruns Table 1 of "SAT-to-SAT: Declarative Extension of SAT Solvers with New Propagators": Hamiltonian paths in
//! random planar graphs, under four encodings, through `modsys run`. Times include reading and grounding.
//!
//! `cargo bench --bench table1` prints a Markdown table of a small sample. The whole table takes
//! `-- --sizes 50,100,150,200,250,300 --graphs 20 --time-limit 5`, and `--plot FILE` draws it.

#[path = "../../examples/hamiltonian/planar.rs"]
mod planar;
mod plot;
mod report;

use std::{
    collections::HashMap,
    error::Error,
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

use clap::Parser;

const ENCODINGS: [&str; 4] = ["direct", "cut", "acyclic", "both"];

#[derive(Parser)]
struct Options {
    /// The numbers of nodes
    #[arg(long, value_delimiter = ',', default_value = "50,100")]
    sizes: Vec<usize>,
    /// Graphs of each size
    #[arg(long, default_value_t = 3)]
    graphs: usize,
    /// Seconds for each graph and encoding
    #[arg(long, default_value_t = 2.0)]
    time_limit: f64,
    /// Write the plot to this SVG file
    #[arg(long)]
    plot: Option<PathBuf>,
    /// Passed by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

/// For each encoding, the seconds that its solved graphs took. `None` if it was not run.
struct Row {
    size: usize,
    solved: [Option<Vec<f64>>; 4],
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::parse();
    let mut rows: Vec<Row> = Vec::new();
    for &size in &options.sizes {
        // An encoding that solved no graph of one size is not tried on the next.
        let goes_on = |column: usize| {
            rows.last().is_none_or(|row| row.solved[column].as_ref().is_some_and(|times| !times.is_empty()))
        };
        let mut solved = std::array::from_fn(|column| goes_on(column).then(Vec::new));
        for seed in 0..options.graphs {
            let graph = planar::random_planar_graph(size, seed as u64);
            let arcs: Vec<_> =
                graph.raw_edges().iter().map(|arc| (arc.source().index() + 1, arc.target().index() + 1)).collect();
            for (encoding, times) in ENCODINGS.iter().zip(&mut solved) {
                let Some(times) = times else { continue };
                let seconds = solve(encoding, size, &arcs, options.time_limit)?;
                eprintln!("{size} nodes, graph {seed}, {encoding}: {seconds:.2?}");
                times.extend(seconds);
            }
        }
        rows.push(Row { size, solved });
    }
    print!("{}", report::table(&rows, &options));
    Ok(options.plot.map_or(Ok(()), |file| fs::write(file, plot::plot(&rows)))?)
}

/// The seconds until a path from node 1 is found or refuted, unless the limit comes first.
fn solve(encoding: &str, size: usize, arcs: &[(usize, usize)], limit: f64) -> Result<Option<f64>, Box<dyn Error>> {
    let mut facts = format!("node(1..{size}). start(1). step(0..{}).\n", size - 1);
    facts.extend(arcs.iter().map(|(from, to)| format!("arc({from},{to}).\n")));
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join("table1.lp");
    fs::write(&file, facts)?;
    let theory = format!("{}/examples/theories/hamiltonian/{encoding}.so", env!("CARGO_MANIFEST_DIR"));

    let start = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_modsys"));
    let output = command.args(["run", &theory]).arg(file).args(["--time-limit", &limit.to_string()]).output()?;
    let seconds = start.elapsed().as_secs_f64();
    let answer = String::from_utf8(output.stdout)?;
    match output.status.code() {
        Some(0) => Ok(None),
        Some(10 | 30) if !is_hamiltonian(&answer, size, arcs) => Err(format!("{encoding} gave a wrong path").into()),
        Some(10 | 20 | 30) => Ok((seconds <= limit).then_some(seconds)),
        _ => Err(String::from_utf8(output.stderr)?.into()),
    }
}

fn is_hamiltonian(answer: &str, size: usize, arcs: &[(usize, usize)]) -> bool {
    let chosen = arcs.iter().filter(|(from, to)| answer.contains(&format!("path({from},{to})")));
    let next: HashMap<_, _> = chosen.copied().collect();
    // A walk that repeats a node never ends.
    std::iter::successors(Some(1), |node| next.get(node).copied()).take(size + 1).count() == size
}
