//! A checker that explains each rejection by a linear cut (*Propagators and Solvers for the Algebra of Modular
//! Systems*, Example 4.2).

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Linear;
use crate::{
    Conflict, Context, Error, ExplainingPropagator, Explanation, Lowering, Module, PartialStructure, Propagator, Scope,
    Sense, Wire,
};

/// Linear constraints that are too many to list. A function looks at each candidate, and accepts it or returns a cut.
/// The solver learns the cut, which from then on propagates and takes part in cutting planes.
///
/// ```
/// use modsys::{Module, Objective, Scope, Vocabulary, modules::{Cuts, Linear}};
/// let x = Vocabulary::new().numbered("x", 12)?;
/// let atoms: Vec<_> = x.atoms().collect();
/// let two_in_any_five = Cuts::new(Scope::negative(&x), move |candidate| {
///     let crowded = atoms.windows(5).find(|five| five.iter().filter(|&atom| candidate.holds(atom)).count() > 2);
///     crowded.map(|five| Linear::at_most(five, 2))
/// });
/// let best = Module::from(two_in_any_five).optimize(&Objective::maximize(x.atoms()))?;
/// assert_eq!(best.expect("none is few enough").value(), [6]);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct Cuts(Check);

type Separate = dyn Fn(&PartialStructure) -> Option<Linear> + Send + Sync;

#[derive(Clone)]
struct Check {
    separate: Arc<Separate>,
    checker: Module,
    /// Whichever call has found it, it holds in every model.
    latest: Arc<Mutex<Option<Linear>>>,
}

impl Cuts {
    /// The module of the structures for which `separate` returns `None`. It sees structures that are two-valued on
    /// the scope. A cut must stay within the scope, hold in every model, and fail in the structure that it rejects.
    ///
    /// As a [checker](Module::checker) does, it runs once all atoms without a polarity are known.
    pub fn new(scope: Scope, separate: impl Fn(&PartialStructure) -> Option<Linear> + Send + Sync + 'static) -> Self {
        Self(Check::new(scope, Arc::new(separate)))
    }
}

impl Check {
    fn new(scope: Scope, separate: Arc<Separate>) -> Self {
        let latest: Arc<Mutex<Option<Linear>>> = Arc::default();
        let (function, found) = (Arc::clone(&separate), Arc::clone(&latest));
        let is_model =
            move |candidate: &PartialStructure| function(candidate).map(|cut| *lock(&found) = Some(cut)).is_none();
        Self { separate, checker: Module::checker("Cuts", scope, is_model), latest }
    }

    fn latest(&self) -> Option<Linear> {
        lock(&self.latest).clone()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Propagator for Check {
    fn scope(&self) -> Scope {
        self.checker.scope()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        // The cut has a shorter reason than all that the function has read.
        self.checker.propagate(cx).or_else(|_| self.latest().map_or(Ok(()), |cut| cut.propagate(cx)).and(Err(Conflict)))
    }
}

impl ExplainingPropagator for Cuts {
    fn propagator(&self) -> &dyn Propagator {
        &self.0
    }

    fn explain(&self, known: &PartialStructure) -> Option<Explanation> {
        let violated = || self.0.latest().filter(|cut| cut.apply(known).is_err());
        violated().or_else(|| self.0.checker.apply(known).err().and_then(|_| violated())).map(Explanation::from)
    }

    /// Each search has a latest cut of its own, so that none depends on another.
    fn own_lowering(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        to.watch(Box::new(Self(Check::new(self.0.scope(), Arc::clone(&self.0.separate)))), guard, sense)
    }
}
