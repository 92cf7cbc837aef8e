//! A running solver for one expression, which can be asked again and again.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::{
    ConflictDriven, Limits, Models,
    atoms::Atoms,
    trace::{Names, sink},
    verify::Verifier,
};
use crate::{
    algebra::Module,
    engine::{Answer, Budget, Engine, Lit, PartId, Parts, Settings, Statistics, Var},
    error::Error,
    proof::{ProofSystem, Prover},
    propagator::{Heuristic, Ladders, Lowering, Options, chooser},
    structure::{Atom, Literal, Model, PartialStructure, Scope, Truth},
};

/// Loading that a limit stops is lost, so it may overrun a time limit by this much, and twice as much after each loss.
const GRACE: Duration = Duration::from_millis(200);

/// The answer to a call under assumptions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// A model in which all assumptions hold.
    Model(Model),
    /// There is none, and these assumptions are enough to rule one out. The core need not be minimal.
    Core(Vec<Literal>),
}

impl Outcome {
    /// The model, if there is one.
    pub fn model(self) -> Option<Model> {
        if let Self::Model(model) = self { Some(model) } else { None }
    }
}

/// An expression in its engine, from [`ConflictDriven::start`](super::ConflictDriven::start).
///
/// What one call learns speeds up the next, but never changes which models exist. An atom outside the scope is free,
/// but an assumption, an objective or a query about one that the expression hides is an [`Error::HiddenAtom`].
///
/// ```
/// use modsys::{ConflictDriven, Module, Outcome, Vocabulary, modules::Clauses};
/// let mut voc = Vocabulary::new();
/// let (p, q, r) = (voc.proposition("p")?, voc.proposition("q")?, voc.proposition("r")?);
/// let mut search = ConflictDriven::new().start(&Clauses::from_iter([[!p, !q], [!q, !r]]).into())?;
/// assert_eq!(search.solve_under([p, q])?, Outcome::Core(vec![p.into(), q.into()]));
/// assert!(search.solve_under([p, r])?.model().is_some());
/// # Ok::<(), modsys::Error>(())
/// ```
pub struct Search {
    pub(super) parts: Parts,
    pub(super) atoms: Atoms,
    pub(super) limits: Limits,
    /// The expression, if models are to be checked against it.
    pub(super) verified: Option<Module>,
    heuristic: Option<Heuristic>,
    options: Options,
    names: Option<Names>,
    /// The expression, while limits have kept it from being loaded.
    unloaded: Option<Module>,
    grace: Duration,
    /// A faulty module leaves the engine in no state to go on.
    fault: Option<Error>,
}

impl<P: ProofSystem> ConflictDriven<P> {
    /// Lowers an expression into a new engine. This is where the misuse of an operator is reported. If a limit stops
    /// the loading of a large expression, the first call takes it up again.
    pub fn start(&self, module: &Module) -> Result<Search, Error> {
        let names: Option<Names> = self.observer.as_ref().map(|_| Names::default());
        let trace = self.observer.clone().zip(names.clone()).map(|(observer, names)| sink(observer, names));
        let settings =
            Settings { trace, prover: Some(Prover::new(self.proof_system.clone())), ..self.settings.clone() };
        let threads: usize = if names.is_some() { 1 } else { self.threads };
        let options = Options { uses_ladders: names.is_none() && self.heuristic.is_none(), ..self.options.clone() };
        let mut search = Search {
            parts: Parts::new(settings, names.is_some() || self.heuristic.is_some(), threads),
            atoms: Atoms::new(module.scope(), ladders_of(module, &options)),
            limits: self.limits.clone(),
            verified: self.verify.then(|| module.clone()),
            heuristic: self.heuristic.clone(),
            options,
            names,
            unloaded: None,
            grace: GRACE,
            fault: None,
        };
        match search.load(module, None, &self.limits.start()) {
            Err(Error::Stopped(_)) => search.unloaded = Some(module.clone()),
            outcome => outcome?,
        }
        Ok(search)
    }
}

fn ladders_of(module: &Module, options: &Options) -> Ladders {
    let mut ladders = Ladders::default();
    if options.uses_ladders {
        module.list_ladders(&mut ladders);
    }
    ladders
}

impl Search {
    /// Around one engine, without a scope.
    pub(super) fn of_engine(engine: Engine, settings: Settings) -> Self {
        Self {
            parts: Parts::of_engine(engine, settings),
            atoms: Atoms::new(Scope::default(), Ladders::default()),
            limits: Limits::new(),
            verified: None,
            heuristic: None,
            options: Options::default(),
            names: None,
            unloaded: None,
            grace: GRACE,
            fault: None,
        }
    }

    /// A model, or `None` if there is none.
    pub fn solve(&mut self) -> Result<Option<Model>, Error> {
        self.expand(&PartialStructure::new())
    }

    /// A model that is at least as precise as `known`, or `None` if there is none.
    pub fn expand(&mut self, known: &PartialStructure) -> Result<Option<Model>, Error> {
        Ok(self.solve_under(known.literals())?.model())
    }

    /// A model in which the assumptions hold, or a core. The assumptions last for this call only.
    pub fn solve_under(&mut self, assumptions: impl IntoIterator<Item: Into<Literal>>) -> Result<Outcome, Error> {
        let assumptions: Vec<Literal> = assumptions.into_iter().map(Into::into).collect();
        let known: PartialStructure = assumptions.iter().collect();
        let mut budget: Budget = self.begin()?;
        let given: Vec<Vec<Lit>> = self.assumptions(assumptions.iter().copied())?;
        if !known.is_consistent() {
            return Ok(Outcome::Core(clash(&known, &assumptions)));
        }
        let located: Vec<Option<(PartId, Lit)>> = assumptions.iter().map(|&literal| self.locate(literal)).collect();
        let Some(part) = self.call_all(&given, &mut budget)? else {
            return self.model(&known, &mut budget).map(Outcome::Model);
        };
        let mut failed: FxHashSet<(PartId, Lit)> =
            self.parts.engine(part).failed().iter().map(|&lit| (part, lit)).collect();
        let core =
            assumptions.into_iter().zip(located).filter(|(_, home)| home.is_some_and(|home| failed.remove(&home)));
        Ok(Outcome::Core(core.map(|(literal, _)| literal).collect()))
    }

    /// The models that are at least as precise as `known`, found one at a time. They differ on the scope alone.
    pub fn models(&mut self, known: &PartialStructure) -> Result<Models<&mut Self>, Error> {
        Models::new(self, known)
    }

    /// Multiplies the expression by a module, for all later calls. The scope grows by that of the module, and the
    /// work is in proportion to the module alone. After an error, the search is as it was.
    ///
    /// ```
    /// use modsys::{ConflictDriven, Module, Vocabulary, modules::Clauses};
    /// let lit: Vec<_> = Vocabulary::new().numbered("lit", 4)?.atoms().collect();
    /// let mut search = ConflictDriven::new().start(&Clauses::from_iter([[lit[0]]]).into())?;
    /// for step in lit.windows(2) {
    ///     search.extend(Clauses::from_iter([[!step[0], step[1].into()]]))?;
    ///     assert!(search.solve_under([!step[1]])?.model().is_none());
    /// }
    /// # Ok::<(), modsys::Error>(())
    /// ```
    pub fn extend(&mut self, module: impl Into<Module>) -> Result<(), Error> {
        self.multiply(module.into(), &self.limits.start())
    }

    /// Multiplies the expression by a module, for all later calls. The scope does not grow: atoms of `module` that
    /// are new are hidden, for this module alone.
    #[deprecated(note = "use `extend`: this hides new atoms, so two calls never speak of the same one")]
    pub fn add(&mut self, module: impl Into<Module>) -> Result<(), Error> {
        let module: Module = module.into();
        let new: Vec<Atom> = module.scope().atoms().filter(|&atom| self.atoms.lit(atom.into()).is_none()).collect();
        self.atoms.check_vocabulary(new.iter().copied())?;
        self.multiply(module.hide(new), &Budget::unlimited())
    }

    /// The atoms that each model gives a value.
    pub fn scope(&self) -> &Scope {
        self.atoms.scope()
    }

    /// Replaces the limits, for all later calls.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// The work of all calls so far.
    pub fn statistics(&self) -> Statistics {
        self.parts.statistics()
    }

    /// Starts the clock of a call.
    pub(super) fn begin(&mut self) -> Result<Budget, Error> {
        let budget: Budget = self.limits.start();
        self.finish_loading(&budget).map(|()| budget)
    }

    /// By part: its literals for those that are in the scope.
    pub(super) fn assumptions(&mut self, literals: impl Iterator<Item = Literal>) -> Result<Vec<Vec<Lit>>, Error> {
        Ok(self.parts.by_part(&self.atoms.encode(literals)?))
    }

    /// The part of a literal of the scope, and its literal there. For a whole integer, that is its wire.
    pub(super) fn locate(&mut self, literal: Literal) -> Option<(PartId, Lit)> {
        let wire = |search: &Self| Some(search.parts.locate(search.atoms.lit(literal)?));
        self.atoms.bound(literal).map(|bound| self.parts.literal(bound)).or_else(|| wire(self))
    }

    pub(super) fn call(&mut self, part: PartId, assumptions: &[Lit], budget: &mut Budget) -> Result<Answer, Error> {
        self.guarded(|search| search.parts.solve(part, assumptions, budget))
    }

    /// Returns a part without a model, or else records a model.
    pub(super) fn call_all(&mut self, assumptions: &[Vec<Lit>], budget: &mut Budget) -> Result<Option<PartId>, Error> {
        self.guarded(|search| search.parts.solve_all(assumptions, budget))
    }

    /// The recorded model, verified if that was asked for.
    pub(super) fn model(&mut self, known: &PartialStructure, budget: &mut Budget) -> Result<Model, Error> {
        let mut model: PartialStructure = known.clone();
        self.atoms.complete(&mut model, self.parts.values());
        self.guarded(|search| {
            search.verified.iter().try_for_each(|module| Verifier { budget }.verify(&**module, &model))
        })?;
        Ok(Model::new(model))
    }

    pub(super) fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        self.fault.clone().map_or(Ok(()), Err)?;
        work(self).inspect_err(|error| self.fault = (!matches!(error, Error::Stopped(_))).then(|| error.clone()))
    }

    fn multiply(&mut self, module: Module, budget: &Budget) -> Result<(), Error> {
        self.finish_loading(budget)?;
        let scope: Scope = module.scope();
        self.atoms.check_vocabulary(scope.runs().iter().map(|run| run.first()))?;
        self.load(&module, Some(scope), budget)?;
        self.verified = self.verified.take().map(|verified| verified * module);
        Ok(())
    }

    fn finish_loading(&mut self, budget: &Budget) -> Result<(), Error> {
        let Some(module) = self.unloaded.take() else { return Ok(()) };
        self.load(&module, None, budget).inspect_err(|_| self.unloaded = Some(module))
    }

    /// Loads the first factor, or a later one with its scope.
    fn load(&mut self, module: &Module, later: Option<Scope>, budget: &Budget) -> Result<(), Error> {
        let (scope, mut budget): (&Scope, Budget) =
            (later.as_ref().unwrap_or_else(|| self.atoms.scope()), budget.with_grace(self.grace));
        let ladders: Ladders = self.atoms.ladders_with(&ladders_of(module, &self.options));
        let scope: &Scope = &ladders.compact(scope);
        let wires: Vec<Var> = self.atoms.numbers_with(scope);
        let loaded = Lowering::named(&**module, scope, budget.clone(), &self.options, ladders.clone()).and_then(
            |(lowered, atoms)| {
                let first_name: u32 = self.names.as_ref().map_or(0, |names| names.append(&atoms));
                let hidden: Vec<Atom> = atoms.into_iter().skip(1 + wires.len()).flatten().collect();
                self.parts.add(lowered, &wires, first_name, &mut budget).map(|()| hidden)
            },
        );
        self.grace = if loaded.is_ok() { GRACE } else { self.grace.saturating_mul(2) };
        self.atoms.hidden.extend(loaded?);
        later.into_iter().for_each(|scope| self.atoms.add(scope, ladders.clone()));
        if let Some(heuristic) = self.heuristic.clone() {
            let scope: &Scope = self.atoms.scope();
            let lits: Vec<Lit> =
                scope.atoms().filter_map(|atom| Some(self.parts.locate(self.atoms.lit(atom.into())?).1)).collect();
            let engine = self.parts.engine(0);
            engine.freeze(lits.iter().map(|lit| lit.var()));
            engine.chooser = Some(chooser(heuristic, scope, lits));
        }
        Ok(())
    }
}

/// Assumptions that contradict each other, where all of them together give `known`.
fn clash(known: &PartialStructure, assumptions: &[Literal]) -> Vec<Literal> {
    let Some((atom, _)) = known.iter().find(|&(_, value)| value == Truth::INCONSISTENT) else { return Vec::new() };
    let own = || assumptions.iter().copied().filter(|literal| literal.atom().in_scope() == atom.in_scope());
    let strongest =
        [own().filter(|literal| literal.is_positive()).min(), own().filter(|literal| !literal.is_positive()).max()];
    strongest.into_iter().flatten().filter(|&literal| literal != Literal::TRUE).collect()
}
