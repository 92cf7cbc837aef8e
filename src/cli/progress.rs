//! Shows on a terminal that a long search is alive, and how far an optimisation has come.

use std::{
    io::{self, IsTerminal, Write},
    sync::LazyLock,
    thread,
    time::{Duration, Instant},
};

use modsys::{Number, Progress};

const FIRST_REPORT: Duration = Duration::from_secs(2);
const LONGEST_SILENCE: Duration = Duration::from_secs(30);

/// The reports start with its first use, so that they do not disturb someone who types the input.
pub static PROGRESS: LazyLock<Progress> = LazyLock::new(|| {
    if io::stderr().is_terminal() {
        let _ = thread::Builder::new().spawn(report);
    }
    Progress::new()
});

/// Whole lines, ever more rarely, so that they do not overwrite answers on the same terminal.
fn report() {
    let started = Instant::now();
    for pause in std::iter::successors(Some(FIRST_REPORT), |&pause| Some((2 * pause).min(LONGEST_SILENCE))) {
        thread::sleep(pause);
        let (seconds, conflicts) = (started.elapsed().as_secs(), PROGRESS.conflicts());
        let spaced = |value: Vec<Number>| Vec::from_iter(value.iter().map(Number::to_string)).join(" ");
        let bounds: Option<String> =
            PROGRESS.bounds().map(|(best, bound)| format!(", best {}, bound {}", spaced(best), spaced(bound)));
        if writeln!(io::stderr(), "searching: {seconds} s, {conflicts} conflicts{}", bounds.unwrap_or_default())
            .is_err()
        {
            return;
        }
    }
}
