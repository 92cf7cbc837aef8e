//! The settings of the conflict-driven solver.

use std::sync::Arc;

use super::{
    Limits, Search, TraceStep,
    trace::{Observer, sink},
};
use crate::{
    algebra::Module,
    engine::{Engine, Race, Settings},
    error::Error,
    proof::{ProofSystem, Prover, Resolution},
    propagator::Lowering,
};

/// The conflict-driven solver. It holds settings only; [`start`](Self::start) applies them to an expression.
///
/// On one thread, the same expression, calls and seed always give the same answers in the same order.
///
/// ```
/// use std::time::Duration;
/// use modsys::{ConflictDriven, Limits, Module};
/// let solver = ConflictDriven::new().seed(7).limits(Limits::new().time(Duration::from_secs(10)));
/// let mut search = solver.start(&Module::bottom())?;
/// assert_eq!(search.solve()?, None);
/// println!("{}", search.statistics());
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct ConflictDriven<P = Resolution> {
    proof_system: P,
    pub(super) settings: Settings,
    limits: Limits,
    observer: Option<Observer>,
    threads: usize,
    verify: bool,
}

impl ConflictDriven {
    /// The default settings, without limits.
    pub fn new() -> Self {
        let settings = Settings { seed: 0, restarts: true, horn: true, trace: None, prover: None };
        Self { proof_system: Resolution, settings, limits: Limits::new(), observer: None, threads: 1, verify: false }
    }
}

impl<P: ProofSystem> ConflictDriven<P> {
    /// The same solver with another way to learn from conflicts, at every nesting level.
    #[must_use]
    pub fn proof_system<Q: ProofSystem>(self, proof_system: Q) -> ConflictDriven<Q> {
        let Self { proof_system: _, settings, limits, observer, threads, verify } = self;
        ConflictDriven { proof_system, settings, limits, observer, threads, verify }
    }

    /// Varies the order of the search. The default is 0.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Bounds each call of the search.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Whether the search restarts now and then. It does by default.
    #[must_use]
    pub fn restarts(mut self, restarts: bool) -> Self {
        self.settings.restarts = restarts;
        self
    }

    /// Whether inner theories that are Horn are decided without search, as they are by default. Without this, every
    /// negated projection gets an engine, as in the SAT-to-SAT paper.
    #[must_use]
    pub fn horn(mut self, horn: bool) -> Self {
        self.settings.horn = horn;
        self
    }

    /// Runs each long call on this many threads, from 1 to 256, as differently configured copies of the search that
    /// share short clauses. Which model comes first then varies from run to run, and the statistics are those of the
    /// copies that won. A traced search stays on one thread.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.clamp(1, 256), ..self }
    }

    /// Whether each model is checked against the expression before it is returned, apart from the search that found
    /// it. One that fails is an [`Error::WrongModel`].
    #[must_use]
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
    }

    /// Calls `observer` for each step of the search, at every nesting level.
    #[must_use]
    pub fn trace(self, observer: impl Fn(&TraceStep) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Lowers an expression into a new engine. This is where the misuse of an operator is reported.
    pub fn start(&self, module: &Module) -> Result<Search, Error> {
        let scope = module.scope();
        let (problem, atoms) = Lowering::of(&**module, &scope)?;
        let trace = self.observer.clone().map(|observer| sink(observer, atoms));
        let prover = Some(Prover::new(self.proof_system.clone()));
        let engine =
            Engine::new(problem, Settings { trace, prover, ..self.settings.clone() }, &mut self.limits.start());
        let mut search = Search::new(engine, scope, self.limits.clone());
        search.race = Race::new(if self.observer.is_some() { 1 } else { self.threads });
        search.verified = self.verify.then(|| module.clone());
        Ok(search)
    }
}

impl Default for ConflictDriven {
    fn default() -> Self {
        Self::new()
    }
}
