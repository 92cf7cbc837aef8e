//! A checker that explains each rejection by a linear cut (*Propagators and Solvers for the Algebra of Modular
//! Systems*, Example 4.2).

use std::sync::Arc;

use super::Linear;
use crate::{
    propagator::{Context, ExplainingPropagator, Explanation, Propagator},
    structure::{Conflict, PartialStructure, Reads, Scope},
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
    scope: Scope,
    separate: Arc<Separate>,
}

impl Cuts {
    /// The module of the structures for which `separate` returns `None`. It sees structures that are two-valued on
    /// the scope. A cut must stay within the scope, hold in every model, and fail in the structure that it rejects.
    pub fn new(scope: Scope, separate: impl Fn(&PartialStructure) -> Option<Linear> + Send + Sync + 'static) -> Self {
        Self(Check { scope, separate: Arc::new(separate) })
    }
}

impl Propagator for Check {
    fn scope(&self) -> Scope {
        self.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        if self.scope.atoms().any(|atom| cx.value(atom).is_none()) {
            return Ok(());
        }
        let (cut, reads): (Option<Linear>, Reads) = Reads::during(cx.known(), &*self.separate);
        reads.unknown.into_iter().for_each(|stray| cx.report_stray(stray.into()));
        cut.map_or(Ok(()), |cut| cut.propagate(cx).and(Err(Conflict)))
    }
}

impl ExplainingPropagator for Cuts {
    fn propagator(&self) -> &dyn Propagator {
        &self.0
    }

    fn explain(&self, known: &PartialStructure) -> Option<Explanation> {
        let is_total = known.is_two_valued_on(&self.0.scope);
        is_total.then(|| (self.0.separate)(known)).flatten().map(Explanation::from)
    }
}
