//! The settings of the conflict-driven solver.

use std::{any::TypeId, sync::Arc};

use super::{Expansions, Limits, Search, Solver, TraceStep, trace::Observer, traits::widened};
use crate::{
    algebra::Module,
    engine::{Schedule, Settings},
    error::Error,
    proof::{CuttingPlanes, ProofSystem, Resolution},
    propagator::{Assignment, Explanation, Heuristic, Options, Propagator},
    structure::{Atom, Literal, Number, PartialStructure, Scope},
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
    pub(super) proof_system: P,
    pub(super) settings: Settings,
    pub(crate) limits: Limits,
    pub(super) observer: Option<Observer>,
    pub(super) threads: usize,
    pub(super) verify: bool,
    pub(super) heuristic: Option<Heuristic>,
    pub(super) options: Options,
}

impl ConflictDriven {
    /// The default settings, without limits.
    pub fn new() -> Self {
        Self {
            proof_system: Resolution,
            settings: Settings::new(),
            limits: Limits::new(),
            observer: None,
            threads: 1,
            verify: false,
            heuristic: None,
            options: Options::default(),
        }
    }
}

impl<P: ProofSystem> ConflictDriven<P> {
    /// The same solver with another way to learn from conflicts, at every nesting level.
    ///
    /// The search for a model then shows what that system can do: the linear relaxation, which by default refutes some
    /// problems beside the search, helps only [`CuttingPlanes`].
    #[must_use]
    pub fn proof_system<Q: ProofSystem>(self, proof_system: Q) -> ConflictDriven<Q> {
        let Self { proof_system: _, settings, limits, observer, threads, verify, heuristic, options } = self;
        let settings = Settings { scouts: TypeId::of::<Q>() == TypeId::of::<CuttingPlanes>(), ..settings };
        ConflictDriven { proof_system, settings, limits, observer, threads, verify, heuristic, options }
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

    /// Whether negated projections are simplified before the search, as they are by default. That keeps the models,
    /// but may remove, split or merge nesting levels. A traced search is never rewritten.
    #[must_use]
    pub fn rewrites(mut self, rewrites: bool) -> Self {
        self.settings.rewrites = rewrites;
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

    /// Whether each inference and conflict of a module is replayed against its stateless `propagate`. If a short search
    /// finds a model that contradicts the reason, the call ends with an [`Error::FaultyModule`] that shows it.
    /// Otherwise such a fault loses models in silence. This is for debugging: it can be slower by a large factor.
    #[must_use]
    pub fn check_reasons(mut self, check: bool) -> Self {
        self.options.checks_reasons = check;
        self
    }

    /// Adds a pattern: where `replace` returns a module for a part of an expression, the solver uses that module in
    /// its place. It must have the same models, which the law kit can check, and no atom that the part lacks.
    ///
    /// Parts are offered from the outside in, to the patterns in the order in which they were added. No pattern is
    /// offered a part of its own replacement. It looks at a part by [`Propagator::shape`] and `downcast_ref`.
    ///
    /// ```
    /// use modsys::{ConflictDriven, Module, Propagator, Shape, Vocabulary, modules::Linear};
    /// fn double_complement(part: &dyn Propagator) -> Option<Module> {
    ///     let Shape::Complement(once) = part.shape() else { return None };
    ///     let Shape::Complement(operand) = once.shape() else { return None };
    ///     Some(operand.into())
    /// }
    /// let x = Vocabulary::new().numbered("x", 3)?;
    /// let solver = ConflictDriven::new().pattern(double_complement);
    /// assert!(solver.start(&- -Module::from(Linear::at_least(x.atoms(), 4)))?.solve()?.is_none());
    /// # Ok::<(), modsys::Error>(())
    /// ```
    #[must_use]
    pub fn pattern(mut self, replace: impl Fn(&dyn Propagator) -> Option<Module> + Send + Sync + 'static) -> Self {
        self.options.patterns.push(Arc::new(move |part| replace(part).map(|module| Explanation::from(module).0)));
        self
    }

    /// Calls `observer` for each step of the search, at every nesting level.
    #[must_use]
    pub fn trace(self, observer: impl Fn(&TraceStep) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Asks `heuristic` for each decision of the outermost engine. It returns an unknown literal of the scope, or
    /// `None` to leave this decision to the solver. It changes the order of the models, and never which there are.
    /// [`Branching`](crate::modules::Branching) does this at any nesting level.
    ///
    /// ```
    /// use modsys::{ConflictDriven, Vocabulary, modules::Clauses};
    /// let x = Vocabulary::new().numbered("x", 3)?;
    /// let last_first = ConflictDriven::new().branch(|now| now.unknown().next_back().map(Into::into));
    /// let mut search = last_first.start(&Clauses::new().add_at_most_one(x.atoms()).clone().into())?;
    /// assert_eq!(search.solve()?.map(|model| model.show(&x)), Some("x(3)".to_owned()));
    /// # Ok::<(), modsys::Error>(())
    /// ```
    #[must_use]
    pub fn branch(self, heuristic: impl Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync + 'static) -> Self {
        Self { heuristic: Some(Arc::new(heuristic)), ..self }
    }

    /// Shortens all intervals, so that small inputs reach all of the code. For this crate's tests, and no part of
    /// its interface.
    #[doc(hidden)]
    #[must_use]
    pub fn short_schedule(mut self, is_short: bool) -> Self {
        self.settings.schedule = if is_short { Schedule::Short } else { Schedule::Shipped };
        self
    }

    /// As in the paper, the structure that a [`Solver`] expands may speak of any atom, hidden ones too.
    fn start_lenient(&self, module: &Module) -> Result<Search, Error> {
        let mut search = self.start(module)?;
        search.begin()?;
        search.atoms.hidden.clear();
        Ok(search)
    }
}

impl<P: ProofSystem> Solver for ConflictDriven<P> {
    fn expansions(&self, module: &Module, known: &PartialStructure) -> Result<Expansions, Error> {
        Ok(Box::new(self.start_lenient(module)?.into_models(known)?))
    }

    fn count_expansions(&self, module: &Module, known: &PartialStructure) -> Result<Number, Error> {
        self.start_lenient(module)?.into_models(known)?.try_count()
    }

    fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    fn consequences(&self, module: &Module, known: &PartialStructure) -> Result<Option<PartialStructure>, Error> {
        let (scope, mut search): (Scope, _) = (module.scope(), self.start_lenient(module)?);
        let (integers, plain): (Vec<Atom>, Vec<Atom>) = scope.atoms().partition(|atom| atom.is_integer());
        let Some(shared) = search.cautious(plain.into_iter().flat_map(|atom| [atom.into(), !atom]), known)? else {
            return Ok(None);
        };
        let mut shared: PartialStructure = known.lub(&shared.into_iter().collect());
        if let Some(model) = integers.first().map(|_| search.expand(known)).transpose()?.flatten() {
            let mut widen =
                |all: PartialStructure, &atom: &Atom| widened(all, atom, known, |known| search.expand(known));
            shared = shared.lub(&integers.iter().try_fold(model.restrict(&integers), &mut widen)?);
        }
        Ok(Some(shared))
    }
}

impl Default for ConflictDriven {
    fn default() -> Self {
        Self::new()
    }
}
