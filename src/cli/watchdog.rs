//! Ends the process soon after the time limit or a signal, whatever it is doing.
//!
//! The watchdog first raises the interrupt, so that a search can return and report in full. Work that does not come
//! back is left behind, and the watchdog prints the *last word*: the answer as it stands, which the work keeps up to
//! date. Answers are printed under one lock, so the last word never lands inside another.

use std::{
    io::{self, Write},
    sync::{
        Arc, LazyLock, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use modsys::Interrupt;
use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag, low_level,
};

use crate::{failure::Failure, output};

const TICK: Duration = Duration::from_millis(20);
/// How long the work has to come back, and then how long the output may stand still. Counting ticks, and not the
/// time, is fair to a process that was suspended.
const PATIENCE_IN_TICKS: u32 = 20;
/// What a shell reports for a process that Ctrl-C has ended.
const KILLED: i32 = 130;

/// Prints the rest of the answer, and gives the exit code.
type LastWord = Box<dyn FnOnce() -> Result<u8, Failure> + Send>;

static LAST_WORD: Mutex<Option<LastWord>> = Mutex::new(None);
static AT_END: Mutex<Vec<Box<dyn FnOnce() + Send>>> = Mutex::new(Vec::new());
/// One flag stops every search of the process, so a task of several searches has one time limit.
static IS_STOPPED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static HAS_TAKEN_OVER: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// An answer that is being printed, and that the watchdog can finish.
pub struct Pending<A>(Arc<Mutex<Option<A>>>);

/// The time limit counts from now.
pub fn start(time_limit: Option<Duration>) -> Result<(), Failure> {
    let deadline: Option<Instant> = time_limit.and_then(|limit| Instant::now().checked_add(limit));
    if time_limit == Some(Duration::ZERO) {
        interrupt().raise();
    }
    match thread::Builder::new().spawn(move || watch(deadline)) {
        Ok(_) => {}
        Err(error) if time_limit.is_some() => return Err(Failure::Usage(format!("cannot keep the time: {error}"))),
        // Without the handlers a signal ends the process, which is no reason to refuse the work.
        Err(_) => return Ok(()),
    }
    let _ = flag::register_conditional_shutdown(SIGINT, KILLED, Arc::clone(&HAS_TAKEN_OVER));
    let _ = [SIGINT, SIGTERM].map(|signal| flag::register(signal, Arc::clone(&IS_STOPPED)));
    Ok(())
}

pub fn interrupt() -> Interrupt {
    Arc::clone(&IS_STOPPED).into()
}

/// Whether the time limit has passed or a signal has come.
pub fn has_stopped() -> bool {
    IS_STOPPED.load(Ordering::Relaxed)
}

/// Replaces the last word. Without one, a stop is an error.
pub fn set_last_word(word: impl FnOnce() -> Result<u8, Failure> + Send + 'static) {
    *turn_of_the_work() = Some(Box::new(word));
}

/// Runs just before the last word or the error, on whichever thread prints that.
pub fn at_end(tidy: impl FnOnce() + Send + 'static) {
    lock(&AT_END).push(Box::new(tidy));
}

/// Prints the end of the answer. A later stop leaves its exit code as it is.
pub fn finish(print: impl FnOnce() -> Result<u8, Failure>) -> Result<u8, Failure> {
    let mut last_word = turn_of_the_work();
    *last_word = None;
    let code: u8 = print()?;
    *last_word = Some(Box::new(move || Ok(code)));
    Ok(code)
}

/// The exit code for what the work has returned. If that is a stop, the last word is printed.
pub fn conclude(outcome: Result<u8, Failure>) -> u8 {
    match outcome {
        Err(failure) if failure.is_stop() => close(turn_of_the_work(), None),
        outcome => close(turn_of_the_work(), Some(outcome)),
    }
}

impl<A: Send + 'static> Pending<A> {
    /// Makes `cut_short` the last word.
    pub fn new(answer: A, cut_short: fn(A) -> Result<u8, Failure>) -> Self {
        let shared: Arc<Mutex<Option<A>>> = Arc::new(Mutex::new(Some(answer)));
        let pending = Self(Arc::clone(&shared));
        set_last_word(move || lock(&shared).take().map_or(Err(Failure::Unfinished), cut_short));
        pending
    }

    /// The watchdog waits for `print`, so that must not search.
    pub fn update<T>(&self, print: impl FnOnce(&mut A) -> T) -> T {
        let _turn = turn_of_the_work();
        print(lock(&self.0).as_mut().expect("the last word keeps the turn"))
    }

    /// See [`finish`].
    pub fn finish(self, print: impl FnOnce(A) -> Result<u8, Failure>) -> Result<u8, Failure> {
        finish(|| print(lock(&self.0).take().expect("the last word keeps the turn")))
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Never returns once the watchdog has taken over, since a lock alone need not let it in.
fn turn_of_the_work() -> MutexGuard<'static, Option<LastWord>> {
    while HAS_TAKEN_OVER.load(Ordering::Relaxed) {
        thread::park();
    }
    lock(&LAST_WORD)
}

/// Reports `outcome`, or else the last word, and keeps the turn so that nothing is printed after it.
fn close(mut turn: MutexGuard<'_, Option<LastWord>>, outcome: Option<Result<u8, Failure>>) -> u8 {
    lock(&AT_END).drain(..).for_each(|tidy| tidy());
    let outcome = outcome.unwrap_or_else(|| turn.take().map_or(Err(Failure::Unfinished), |word| word()));
    std::mem::forget(turn);
    outcome.unwrap_or_else(Failure::report)
}

fn watch(deadline: Option<Instant>) {
    while !has_stopped() {
        match deadline.map_or(TICK, |deadline| deadline.saturating_duration_since(Instant::now())) {
            Duration::ZERO => interrupt().raise(),
            left => thread::sleep(left.min(TICK)),
        }
    }
    (0..PATIENCE_IN_TICKS).for_each(|_| thread::sleep(TICK));
    HAS_TAKEN_OVER.store(true, Ordering::Relaxed);
    // Either stream may be a full pipe, so this thread writes to neither.
    let _ = thread::Builder::new().spawn(|| low_level::exit(close(lock(&LAST_WORD), None).into()));
    wait_while_output_flows();
    let _ = thread::Builder::new().spawn(|| writeln!(io::stderr(), "error: {}", Failure::Unfinished));
    thread::sleep(2 * TICK);
    low_level::exit(1);
}

/// A long model is worth more whole and late than cut off.
fn wait_while_output_flows() {
    let (mut written, mut idle_ticks): (u64, u32) = (output::bytes_written(), 0);
    while idle_ticks < PATIENCE_IN_TICKS {
        thread::sleep(TICK);
        let before: u64 = std::mem::replace(&mut written, output::bytes_written());
        idle_ticks = if written == before { idle_ticks + 1 } else { 0 };
    }
}
