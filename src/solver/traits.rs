//! The `Solver` trait.

use dyn_clone::DynClone;

use super::Limits;
use crate::{
    algebra::Module,
    error::Error,
    structure::{Atom, Int, Model, Number, PartialStructure, Truth},
};

/// Models, found one at a time. The iterator ends after an error.
pub type Expansions = Box<dyn Iterator<Item = Result<Model, Error>>>;

/// A procedure for model expansion (*Propagators and Solvers for the Algebra of Modular Systems*, Definition 3.11).
///
/// The paper's four are [`GenerateAndCheck`](super::GenerateAndCheck), [`Propagating`](super::Propagating),
/// [`Learning`](super::Learning) and [`ConflictDriven`](super::ConflictDriven). All find the same models, and only
/// the last is fast.
///
/// ```
/// use modsys::{ConflictDriven, GenerateAndCheck, Module, PartialStructure, Solver, Vocabulary, modules::Clauses};
/// let x = Vocabulary::new().numbered("x", 3)?;
/// let some = Module::from(Clauses::from_iter([x.atoms()]));
/// let solvers: [&dyn Solver; 2] = [&GenerateAndCheck::new(), &ConflictDriven::new()];
/// for solver in solvers {
///     assert_eq!(solver.count_expansions(&some, &PartialStructure::new())?, 7);
/// }
/// # Ok::<(), modsys::Error>(())
/// ```
pub trait Solver: DynClone + Send + Sync + 'static {
    /// Each model that is at least as precise as `known`, once. They differ on the module's scope alone.
    fn expansions(&self, module: &Module, known: &PartialStructure) -> Result<Expansions, Error>;

    /// Replaces the limits, for all later calls. A solver of your own can keep to them with [`Limits::timer`].
    fn set_limits(&mut self, limits: Limits);

    /// This solver with other limits.
    #[must_use]
    fn limits(mut self, limits: Limits) -> Self
    where
        Self: Sized,
    {
        self.set_limits(limits);
        self
    }

    /// This solver for use inside [`Propagator::propagate`](crate::Propagator::propagate): it stops when the search
    /// that runs the propagator does. Call this anew in each run, and pass errors to
    /// [`Context::abort`](crate::Context::abort). Outside a search it has no limits.
    #[must_use]
    fn nested(self) -> Self
    where
        Self: Sized,
    {
        self.limits(Limits::enclosing())
    }

    /// One model that is at least as precise as `known`, or `None` if there is none.
    fn expand(&self, module: &Module, known: &PartialStructure) -> Result<Option<Model>, Error> {
        self.expansions(module, known)?.next().transpose()
    }

    /// The number of those models. Counting the items of [`expansions`](Self::expansions) would count an error too.
    fn count_expansions(&self, module: &Module, known: &PartialStructure) -> Result<Number, Error> {
        self.expansions(module, known)?.try_fold(0u64, |count, model| model.map(|_| count + 1)).map(Number::from)
    }

    /// What all those models have in common, or `None` if there is none. By default this calls
    /// [`expand`](Self::expand) at most once for each atom, and once more; and bisects for the bounds of integers.
    fn consequences(&self, module: &Module, known: &PartialStructure) -> Result<Option<PartialStructure>, Error> {
        let Some(mut shared) = self.expand(module, known)?.map(PartialStructure::from) else { return Ok(None) };
        for atom in module.scope().atoms().filter(|&atom| known.value(atom) == Truth::UNKNOWN) {
            if atom.is_integer() {
                shared = widened(shared, atom, known, |known| self.expand(module, known))?;
            } else if let Some(value) = shared.value(atom).to_bool()
                && let Some(other) = self.expand(module, &known.with(atom.is(!value)))?
            {
                shared = shared.glb(&other);
            }
        }
        Ok(Some(shared))
    }
}

dyn_clone::clone_trait_object!(Solver);

/// What some models share, with the models that take an integer to its least and its greatest value.
pub(super) fn widened(
    mut shared: PartialStructure,
    integer: Atom,
    known: &PartialStructure,
    mut expand: impl FnMut(&PartialStructure) -> Result<Option<Model>, Error>,
) -> Result<PartialStructure, Error> {
    for view in [true, false].map(|sign| Int::from(integer.is(sign))) {
        let mut least: i64 = *view.range(known).start();
        while least < *view.range(&shared).start() {
            let most: i64 = least.midpoint(view.range(&shared).start() - 1);
            match expand(&known.with(view.at_most(most)))? {
                Some(other) => shared = shared.glb(&other),
                None => least = most + 1,
            }
        }
    }
    Ok(shared)
}
