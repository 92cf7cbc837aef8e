//! A running solver for one expression, which can be asked again and again.

use rustc_hash::FxHashSet;

use super::{Limits, Models, verify::Verifier};
use crate::{
    algebra::Module,
    engine::{Answer, Budget, Engine, Lit, Race, Statistics, Var},
    error::Error,
    propagator::{AtomIndex, Lowering},
    structure::{Literal, Model, PartialStructure, Scope, Truth},
};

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
/// What one call learns speeds up the next, but never changes which models exist.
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
    pub(super) engine: Engine,
    scope: Scope,
    /// Atom `i` of the scope is variable `i + 1` of the engine.
    index: AtomIndex,
    pub(super) limits: Limits,
    pub(super) race: Race,
    /// The expression, if models are to be checked against it.
    pub(super) verified: Option<Module>,
    /// A faulty module leaves the engine in no state to go on.
    fault: Option<Error>,
}

impl Search {
    pub(super) fn new(engine: Engine, scope: Scope, limits: Limits) -> Self {
        Self { engine, index: AtomIndex::new(&scope), scope, limits, race: Race::new(1), verified: None, fault: None }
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
        let lits = self.encode(&assumptions)?;
        if let Some((atom, _)) = known.iter().find(|&(_, value)| value == Truth::INCONSISTENT) {
            return Ok(Outcome::Core(vec![atom.into(), !atom]));
        }
        Ok(match self.call(&lits, &mut self.limits.start())? {
            Answer::Model => Outcome::Model(self.model(&known)),
            Answer::NoModel => {
                let mut failed: FxHashSet<Lit> = self.engine.failed().iter().copied().collect();
                let is_failed = |&literal: &Literal| self.lit(literal).is_some_and(|lit| failed.remove(&lit));
                Outcome::Core(assumptions.into_iter().filter(is_failed).collect())
            }
        })
    }

    /// The models that are at least as precise as `known`, found one at a time. They differ on the scope alone.
    pub fn models(&mut self, known: &PartialStructure) -> Result<Models<&mut Self>, Error> {
        Models::new(self, known)
    }

    /// Multiplies the expression by a module, for all later calls. The scope does not grow: atoms of `module` that
    /// are new are hidden, for this module alone.
    pub fn add(&mut self, module: impl Into<Module>) -> Result<(), Error> {
        let module: Module = module.into();
        let is_new = |&atom: &_| !self.scope.contains(atom);
        let new: Vec<_> = module.scope().atoms().filter(is_new).collect();
        self.encode(&new.iter().map(Literal::from).collect::<Vec<Literal>>())?;
        let module = module.hide(new);
        let scope = module.scope();
        let wires: Vec<Lit> = scope.atoms().filter_map(|atom| self.lit(atom.into())).chain([Lit::TRUE]).collect();
        self.engine.extend(Lowering::of_guarded(&*module, &scope)?, &wires, &mut self.limits.start());
        self.verified = self.verified.take().map(|verified| verified * module);
        Ok(())
    }

    /// The atoms that each model gives a value.
    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Replaces the limits, for all later calls.
    pub fn set_limits(&mut self, limits: Limits) {
        self.limits = limits;
    }

    /// The work of all calls so far.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = Statistics::default();
        self.engine.add_statistics(&mut statistics);
        statistics
    }

    pub(super) fn call(&mut self, assumptions: &[Lit], budget: &mut Budget) -> Result<Answer, Error> {
        self.fault.clone().map_or(Ok(()), Err)?;
        self.engine.retire_selectors(assumptions);
        let answer = self.race.solve(&mut self.engine, assumptions, budget).and_then(|answer| {
            if let (Answer::Model, Some(module)) = (answer, &self.verified) {
                Verifier { budget }.verify(&**module, &self.model(&PartialStructure::new()))?;
            }
            Ok(answer)
        });
        self.fault = answer.clone().err().filter(|error| !matches!(error, Error::Stopped(_)));
        answer
    }

    /// The engine's literals for those within the scope. The others constrain nothing.
    pub(super) fn encode(&self, literals: &[Literal]) -> Result<Vec<Lit>, Error> {
        if let Some(own) = self.scope.atoms().next() {
            literals.iter().try_for_each(|literal| literal.atom().check_beside(own))?;
        }
        Ok(literals.iter().filter_map(|&literal| self.lit(literal)).collect())
    }

    /// The values of the scope in the model that the engine has just found.
    pub(super) fn values(&self) -> impl Iterator<Item = Lit> {
        (1..=self.scope.len() as u32).map(|var| Var(var).is(self.engine.holds(Var(var).is(true))))
    }

    pub(super) fn model(&self, known: &PartialStructure) -> Model {
        let mut model = known.clone();
        model.extend(self.scope.atoms().zip(self.values()).map(|(atom, lit)| atom.is(lit.is_positive())));
        Model::new(model)
    }

    pub(super) fn lit(&self, literal: Literal) -> Option<Lit> {
        self.index.encode(literal).map(|lit| Var(lit.var().0 + 1).is(lit.is_positive()))
    }
}
