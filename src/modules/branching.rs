//! A branching heuristic, as a module.

use std::{fmt, sync::Arc};

use crate::{
    Assignment, Conflict, Context, Error, IntoAtoms, Literal, Lowering, Polarity, Propagator, Scope, Sense, Wire,
};

type Heuristic = dyn Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync;

/// Every structure is a model, but the search asks a function for its decisions. As a factor inside a negated
/// projection it steers the search for a witness, so each nesting level can have a heuristic of its own.
///
/// Where several are in one search, the earlier factor is asked first. A block that is decided without search asks none.
///
/// ```
/// use modsys::{Module, Vocabulary, modules::{Branching, Linear}};
/// let x = Vocabulary::new().numbered("x", 3)?;
/// let last_first = Branching::new(&x, |now| now.unknown().next_back().map(Into::into));
/// let model = (Module::from(Linear::at_most(x.atoms(), 1)) * last_first).solve()?;
/// assert_eq!(model.map(|model| model.show(&x)), Some("x(3)".to_owned()));
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct Branching {
    scope: Scope,
    heuristic: Arc<Heuristic>,
}

impl Branching {
    /// `heuristic` sees these atoms, and returns a literal of one that is unknown, or `None` to leave the decision to
    /// the solver.
    pub fn new(
        atoms: impl IntoAtoms,
        heuristic: impl Fn(&Assignment<'_>) -> Option<Literal> + Send + Sync + 'static,
    ) -> Self {
        let scope: Scope = atoms.into_atoms().into_iter().map(|atom| (atom, Polarity::NONE)).collect();
        Self { scope, heuristic: Arc::new(heuristic) }
    }
}

impl Propagator for Branching {
    fn scope(&self) -> Scope {
        self.scope.clone()
    }

    fn propagate(&self, _: &mut Context<'_>) -> Result<(), Conflict> {
        Ok(())
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        let heuristic: Arc<Heuristic> = Arc::clone(&self.heuristic);
        match sense {
            Sense::Holds => to.branch(&self.scope, move |now| heuristic(now)),
            Sense::Fails => to.clause(guard, []),
        }
    }
}

impl fmt::Debug for Branching {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Branching").field("scope", &self.scope).finish_non_exhaustive()
    }
}
