//! Job shops beside CP-SAT, and what the size of a domain costs.
//!
//! `cargo bench --bench scheduling -- FOLDER` solves each `.txt` file there, in the format of JSPLIB. Without a folder it
//! takes the sample. CP-SAT runs too if `python3` has the package `ortools`. Times run from building the model to the proof.

mod queens;
#[path = "../../examples/job_shop/shop.rs"]
#[allow(dead_code, reason = "only the example reads the starts")]
mod shop;

use std::{
    fs,
    io::Write,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use anyhow::{Result, ensure};
use modsys::{ConflictDriven, Error, Limits, Module, Objective, PartialStructure, Vocabulary, modules::Integer};
use shop::Shop;

const LIMIT: u64 = 20;
const SEEDS: u64 = 5;

#[derive(Clone, Copy)]
struct Run {
    seconds: f64,
    makespan: i64,
    is_proved: bool,
}

impl Run {
    /// An unproved run counts as twice the limit.
    fn score(self) -> f64 {
        0.01 + if self.is_proved { self.seconds } else { 2.0 * LIMIT as f64 }
    }
}

impl std::fmt::Display for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:7.3} s {:5}{}", self.seconds, self.makespan, if self.is_proved { ' ' } else { '?' })
    }
}

fn solve(seed: u64, build: impl Fn() -> Result<(Module, Objective), Error>) -> Result<Run> {
    let (started, (module, objective)) = (Instant::now(), build()?);
    let mut search =
        ConflictDriven::new().seed(seed).limits(Limits::new().time(Duration::from_secs(LIMIT))).start(&module)?;
    let (mut makespan, mut is_proved): (i64, bool) = (-1, true);
    for solution in search.improvements(&objective, &PartialStructure::new())? {
        match solution {
            Err(Error::Stopped(_)) => is_proved = false,
            solution => makespan = solution?.value()[0].to_i64().unwrap_or(-1),
        }
    }
    Ok(Run { seconds: started.elapsed().as_secs_f64(), makespan, is_proved })
}

fn with_ints(shop: &Shop, horizon: i64, seed: u64) -> Result<Run> {
    solve(seed, || shop.plan(horizon).map(|plan| (plan.module, Objective::least(plan.makespan))))
}

/// With `Integer`, `precedes`, and `+` between the two orders of each pair.
fn with_integers(shop: &Shop, horizon: i64) -> Result<Run> {
    solve(0, || {
        let mut voc = Vocabulary::new();
        let makespan = Integer::new(&mut voc, "makespan", 0..=horizon)?;
        let (mut module, mut earlier): (Module, Vec<(usize, i64, Integer)>) = (makespan.domain(), Vec::new());
        for job in &shop.jobs {
            let mut next: Integer = makespan.clone();
            for &(machine, duration) in job.iter().rev() {
                let start = Integer::new(&mut voc, &format!("start{}", earlier.len()), 0..=horizon)?;
                module *= start.domain() * start.precedes(&next, duration);
                for (_, length, other) in earlier.iter().filter(|other| other.0 == machine) {
                    module *= start.precedes(other, duration) + other.precedes(&start, *length);
                }
                earlier.push((machine, duration, start.clone()));
                next = start;
            }
        }
        Ok((module, Objective::minimize(makespan.steps())))
    })
}

fn cp_sat(shop: &Shop, horizon: i64) -> Option<Run> {
    let arguments = ["-c".to_owned(), include_str!("cp_sat.py").to_owned(), horizon.to_string(), LIMIT.to_string()];
    let mut python = Command::new("python3")
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    let line = |job: &Vec<(usize, i64)>| {
        job.iter().map(|(machine, duration)| format!("{machine} {duration} ")).collect::<String>() + "\n"
    };
    let written = python.stdin.take()?.write_all(shop.jobs.iter().map(line).collect::<String>().as_bytes());
    let output: String = String::from_utf8(python.wait_with_output().ok()?.stdout).ok().filter(|_| written.is_ok())?;
    let [seconds, makespan, is_proved] = output.split_whitespace().collect::<Vec<&str>>()[..] else { return None };
    Some(Run { seconds: seconds.parse().ok()?, makespan: makespan.parse().ok()?, is_proved: is_proved == "1" })
}

fn row(name: &str, own: Run, peer: Option<Run>) -> Result<()> {
    let beside = |peer: Run| format!("CP-SAT {peer} {:6.2}", own.seconds / peer.seconds);
    println!("{name:44} {own}  {}", peer.map(beside).unwrap_or_default());
    let contradicts = |a: Run, b: Run| a.is_proved && (0..a.makespan).contains(&b.makespan);
    ensure!(peer.is_none_or(|peer| !contradicts(own, peer) && !contradicts(peer, own)), "the optima differ");
    Ok(())
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count: f64 = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

/// The smallest shop, with other horizons and durations.
fn sizes(name: &str, shop: &Shop) -> Result<()> {
    let jobs = shop.jobs.iter().map(|job| job.iter().map(|&(machine, duration)| (machine, 100 * duration)).collect());
    let long = Shop { machines: shop.machines, jobs: jobs.collect() };
    let enough: i64 = 100 * with_ints(shop, shop.horizon(), 0)?.makespan;
    for (label, shop, horizon) in [("", shop, 1000), ("", shop, 1_000_000), (" x 100", &long, enough.max(10_000))] {
        let peer: Option<Run> = cp_sat(shop, horizon);
        row(&format!("{name}{label}, horizon {horizon}"), with_ints(shop, horizon, 0)?, peer)?;
        row("  by `Integer`", with_integers(shop, horizon)?, peer)?;
    }
    let status: String = fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .filter_map(|line| line.strip_prefix("VmHWM:"))
        .for_each(|peak| println!("peak memory so far: {}", peak.trim()));
    Ok(())
}

fn main() -> Result<()> {
    let mut shops: Vec<(String, Shop)> = Vec::new();
    match std::env::args().skip(1).find(|word| !word.starts_with('-')) {
        None => shops.push(("sample".to_owned(), Shop::parse(include_str!("../../examples/job_shop/sample.txt"))?)),
        Some(folder) => {
            for file in fs::read_dir(folder)? {
                let path = file?.path();
                if let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".txt")) {
                    shops.push((name.to_owned(), Shop::parse(&fs::read_to_string(&path)?)?));
                }
            }
        }
    }
    shops.sort_by_key(|(name, shop)| (shop.jobs.len() * shop.machines, name.clone()));
    ensure!(!shops.is_empty(), "the folder has no `.txt` file");
    sizes(&shops[0].0, &shops[0].1)?;
    let mut runs: Vec<(Run, Option<Run>)> = Vec::new();
    for (name, shop) in &shops {
        runs.push((with_ints(shop, shop.horizon(), 0)?, cp_sat(shop, shop.horizon())));
        row(name, runs[runs.len() - 1].0, runs[runs.len() - 1].1)?;
    }
    let (own, peer): (Vec<Run>, Vec<Option<Run>>) = runs.into_iter().unzip();
    for (name, runs) in [("modsys", Some(own.clone())), ("CP-SAT", peer.into_iter().collect())] {
        let Some(runs): Option<Vec<Run>> = runs else { continue };
        let (score, proved) =
            (geometric_mean(runs.iter().map(|run| run.score())), runs.iter().filter(|run| run.is_proved).count());
        println!("{name}: score {score:.3} s, {proved} of {} proved", runs.len());
    }
    let quick = shops
        .iter()
        .zip(own)
        .filter(|(_, run)| run.seconds < 0.2)
        .flat_map(|((_, shop), _)| (0..SEEDS).map(move |seed| (shop, seed)));
    let ratio = |(shop, seed): (&Shop, u64)| {
        Ok(with_ints(shop, 1000 * shop.horizon(), seed)?.seconds / with_ints(shop, shop.horizon(), seed)?.seconds)
    };
    let ratios: Vec<f64> = quick.map(ratio).collect::<Result<_>>()?;
    println!(
        "a horizon 1,000 times larger: {:.2} times the time, over {} runs",
        geometric_mean(ratios.iter().copied()),
        ratios.len()
    );
    queens::compare()
}
