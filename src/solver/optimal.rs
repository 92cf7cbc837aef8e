//! The optimal propagator: all that the models of the operand have in common, found by a solver.

use std::sync::Arc;

use super::{Limits, Solver};
use crate::{
    algebra::Module,
    error::Error,
    propagator::{Context, Lowering, Propagator, Sense, Shape, Wire, abort},
    structure::{Conflict, PartialStructure, Scope},
};

impl Module {
    /// The most precise propagator for this module: it derives every literal that holds in all remaining models, at
    /// the price of calls of `solver`. The limits of the search that runs it replace those of `solver`.
    ///
    /// ```
    /// use modsys::{ConflictDriven, Module, PartialStructure, Vocabulary, modules::Clauses};
    /// let mut voc = Vocabulary::new();
    /// let (p, q) = (voc.proposition("p")?, voc.proposition("q")?);
    /// let clauses = Module::from(Clauses::from_iter([[p.into(), q.into()], [p.into(), !q]]));
    /// let nothing = PartialStructure::new();
    /// assert_eq!(clauses.apply(&nothing), Ok(nothing.clone()));
    /// assert_eq!(clauses.optimal(ConflictDriven::new()).apply(&nothing), Ok(nothing.with(p)));
    /// # Ok::<(), modsys::Error>(())
    /// ```
    #[must_use]
    pub fn optimal(self, solver: impl Solver) -> Self {
        Optimal { operand: Arc::new(self), solver: Arc::new(solver) }.into()
    }
}

/// A copy of a solver that stops when the search around the running reference reading does.
pub(super) fn nested(solver: &dyn Solver) -> Box<dyn Solver> {
    let mut solver = dyn_clone::clone_box(solver);
    solver.set_limits(Limits::enclosing());
    solver
}

#[derive(Clone)]
struct Optimal {
    operand: Arc<Module>,
    solver: Arc<dyn Solver>,
}

impl Propagator for Optimal {
    fn scope(&self) -> Scope {
        self.operand.scope()
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        let visible = known.clone().consistent()?.restrict(self.scope());
        let shared = nested(&*self.solver).consequences(&self.operand, &visible).map_err(abort)?;
        Ok(known.lub(&shared.ok_or(Conflict)?))
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            Sense::Holds => to.watch(Box::new(self.clone()), guard, sense),
            // What all models share says nothing about the non-models.
            Sense::Fails => self.operand.lower(to, guard, sense),
        }
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Operator(vec![&**self.operand])
    }

    fn name(&self) -> String {
        "optimal".to_owned()
    }
}
