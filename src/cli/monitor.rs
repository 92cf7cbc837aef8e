//! Watches over a run: Ctrl-C, the time limit, and progress on a terminal.

use std::{
    io::{self, IsTerminal, Write},
    sync::{Arc, atomic::AtomicBool},
    thread,
    time::{Duration, Instant},
};

use modsys::{Interrupt, Limits, Progress};
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};

const FIRST_REPORT: Duration = Duration::from_secs(2);
const LONGEST_SILENCE: Duration = Duration::from_secs(30);
/// What a shell reports for a process that Ctrl-C has ended.
const KILLED: i32 = 130;

/// One flag stops every search of the process, so a task of several searches has one time limit.
pub struct Monitor {
    interrupt: Interrupt,
    progress: Progress,
}

impl Monitor {
    /// The time limit counts from `started`.
    pub fn start(started: Instant, time_limit: Option<Duration>) -> Self {
        let is_raised: Arc<AtomicBool> = Arc::default();
        // Without the handlers a signal ends the process, which is no reason to refuse the search.
        let _ = flag::register_conditional_shutdown(SIGINT, KILLED, Arc::clone(&is_raised));
        let _ = [SIGINT, SIGTERM].map(|signal| flag::register(signal, Arc::clone(&is_raised)));
        let monitor = Self { interrupt: is_raised.into(), progress: Progress::new() };

        let interrupt = monitor.interrupt.clone();
        match time_limit.map(|limit| limit.saturating_sub(started.elapsed())) {
            None => {}
            Some(Duration::ZERO) => interrupt.raise(),
            Some(left) => drop(thread::spawn(move || {
                thread::sleep(left);
                interrupt.raise();
            })),
        }
        if io::stderr().is_terminal() {
            let progress = monitor.progress.clone();
            thread::spawn(move || report(started, &progress));
        }
        monitor
    }

    pub fn limits(&self) -> Limits {
        Limits::new().interrupt(&self.interrupt).progress(&self.progress)
    }

    pub fn has_stopped(&self) -> bool {
        self.interrupt.is_raised()
    }
}

/// Whole lines, ever more rarely, so that they do not overwrite answers on the same terminal.
fn report(started: Instant, progress: &Progress) {
    for pause in std::iter::successors(Some(FIRST_REPORT), |&pause| Some((2 * pause).min(LONGEST_SILENCE))) {
        thread::sleep(pause);
        let (seconds, conflicts) = (started.elapsed().as_secs(), progress.conflicts());
        if writeln!(io::stderr(), "searching: {seconds} s, {conflicts} conflicts").is_err() {
            return;
        }
    }
}
