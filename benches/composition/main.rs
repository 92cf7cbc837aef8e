//! The laws of cost: what it takes to put parts together, beside what the parts take.
//!
//! `cargo bench --bench composition` prints a row for each case, with the ratio of two times and its bound. A word
//! after `--` keeps the rows that contain it. Each time is a geometric mean over seeds, from lowering to the answer.

mod harmless;
mod parts;
mod steps;
mod users_module;

use std::time::{Duration, Instant};

use modsys::{ConflictDriven, Error, Limit, Limits};

const SEEDS: u64 = 5;
/// A run that is stopped counts as twice this.
const LIMIT: Duration = Duration::from_secs(5);

/// Solves an instance that has been built.
type Run = Box<dyn Fn(&ConflictDriven) -> Result<(), Error>>;
/// Builds the instance for a seed.
type Case<'a> = &'a dyn Fn(u64) -> Result<Run, Error>;

struct Table {
    filter: String,
    missed: usize,
}

impl Table {
    fn row(&mut self, name: &str, bound: f64, base: Case<'_>, variant: Case<'_>) -> Result<(), Error> {
        if !name.contains(&self.filter) {
            return Ok(());
        }
        let mut logarithms: [f64; 2] = [0.0; 2];
        for seed in 0..SEEDS {
            for (sum, case) in logarithms.iter_mut().zip([base, variant]) {
                *sum += seconds(&case(seed)?, seed)?.ln();
            }
        }
        let [before, after]: [f64; 2] = logarithms.map(|sum| (sum / SEEDS as f64).exp());
        let verdict: &str = if after / before > bound { "missed" } else { "" };
        self.missed += usize::from(!verdict.is_empty());
        println!("{name:64} {before:8.4} s {after:8.4} s {:6.2} of {bound:3} {verdict}", after / before);
        Ok(())
    }
}

fn seconds(run: &Run, seed: u64) -> Result<f64, Error> {
    let start = Instant::now();
    match run(&ConflictDriven::new().seed(seed).limits(Limits::new().time(LIMIT))) {
        Err(Error::Stopped(Limit::Time)) => Ok(2.0 * LIMIT.as_secs_f64()),
        outcome => outcome.map(|()| start.elapsed().as_secs_f64()),
    }
}

/// The run that looks for a model, and checks whether there is one.
fn solving(module: modsys::Module, has_model: bool) -> Result<Run, Error> {
    Ok(Box::new(move |solver| solver.start(&module)?.solve().map(|model| assert_eq!(model.is_some(), has_model))))
}

fn main() -> Result<(), Error> {
    let filter: String = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let mut table = Table { filter, missed: 0 };
    users_module::rows(&mut table)?;
    harmless::rows(&mut table)?;
    parts::rows(&mut table)?;
    steps::rows(&mut table)?;
    println!("{} bounds missed", table.missed);
    Ok(())
}
