//! Several threads on one call: copies of the engine race, and pass each other their best clauses.
//!
//! The copies are made when a call turns out to be long, and the first to answer replaces the original. So short
//! calls cost nothing extra, all copies number their variables alike, and callers never see more than one engine.

use std::{
    sync::OnceLock,
    thread,
    time::{Duration, Instant},
};

use super::{
    exchange::Exchange,
    nested::{Answer, InnerSearch},
    sat::{Budget, Interrupt, Lit},
    search::Engine,
};
use crate::error::Error;

/// How long a call runs alone at least. The short schedule forks at the first conflict.
const HEAD_START: Duration = Duration::from_millis(20);

/// Runs calls on a number of threads.
#[derive(Clone)]
pub(super) struct Race {
    threads: usize,
    /// How long the last fork took. A call runs alone for some multiple of that, which bounds the overhead.
    fork_time: Duration,
    forks: usize,
}

impl Race {
    pub fn new(threads: usize) -> Self {
        Self { threads, fork_time: Duration::ZERO, forks: 0 }
    }

    pub fn solve(&mut self, engine: &mut Engine, assumptions: &[Lit], budget: &mut Budget) -> Result<Answer, Error> {
        if self.threads <= 1 {
            return engine.solve(assumptions, budget);
        }
        let mut alone = budget.part(HEAD_START.max(4 * self.fork_time), engine.core.schedule.pick(u64::MAX, 1));
        let answer = engine.solve(assumptions, &mut alone);
        budget.charge(&alone);
        if !matches!(answer, Err(Error::Stopped(_))) {
            return answer;
        }
        budget.check()?;
        let started = Instant::now();
        let mut copies: Vec<Engine> = vec![engine.clone(); self.threads - 1];
        self.fork_time = started.elapsed();
        let lines = Exchange::among(self.threads, &engine.core);
        let engines = std::iter::once(&mut *engine).chain(&mut copies).zip(lines);
        let (winner, answer) = self.run(engines.map(|(engine, line)| join_race(engine, line)), assumptions, budget);
        if winner > 0 {
            std::mem::swap(engine, &mut copies[winner - 1]);
        }
        (engine.exchange, engine.core.vivified) = (None, None);
        answer
    }

    /// The index of the engine that ended first, and its answer.
    fn run<'a>(
        &mut self,
        engines: impl Iterator<Item = &'a mut Engine>,
        assumptions: &[Lit],
        budget: &mut Budget,
    ) -> (usize, Result<Answer, Error>) {
        self.forks += 1;
        let (is_over, first) = (Interrupt::new(), OnceLock::new());
        let mut shares: Vec<Budget> = vec![budget.share(self.threads, &is_over); self.threads];
        let work = |own: usize, engine: &mut Engine, budget: &mut Budget| {
            // Raised on a panic too, or the others would run on to the end.
            let _finish = RaiseOnDrop(&is_over);
            if own > 0 {
                engine.diversify(own, (self.forks * self.threads + own) as u64);
            }
            let answer = engine.solve(assumptions, budget);
            first.get_or_init(|| (own, answer));
        };
        thread::scope(|scope| {
            let mut workers = engines.zip(&mut shares).enumerate();
            let original = workers.next();
            for (own, (engine, budget)) in workers {
                // Where the system refuses a thread, the others do without it.
                let _ = thread::Builder::new().spawn_scoped(scope, move || work(own, engine, budget));
            }
            original.into_iter().for_each(|(own, (engine, budget))| work(own, engine, budget));
        });
        shares.iter().for_each(|share| budget.charge(share));
        first.into_inner().expect("the original engine has run")
    }
}

struct RaiseOnDrop<'a>(&'a Interrupt);

impl Drop for RaiseOnDrop<'_> {
    fn drop(&mut self) {
        self.0.raise();
    }
}

fn join_race(engine: &mut Engine, line: Exchange) -> &mut Engine {
    (engine.exchange, engine.core.vivified) = (Some(line), Some(Vec::new()));
    engine
}
