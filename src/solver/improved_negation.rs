//! Improved negation: the complement of a projection, which learns from the user's account of each inner model.

use std::sync::Arc;

use super::{Solver, optimal::nested};
use crate::{
    algebra::Module,
    error::Error,
    modules::Clauses,
    propagator::{Context, Explanation, Lowering, Propagator, Sense, Shape, Wire, abort, faulty},
    structure::{Conflict, IntoAtoms, Model, PartialStructure, Scope},
};

impl Module {
    /// A module with the models of `-self.project(onto)`, and an `Explain` of your own.
    ///
    /// Once `onto` is known, `solver` looks for a model of `self`. If there is one, `explain` gets it, hidden atoms
    /// included, and returns a part of it: whatever agrees with that part on `onto` must also expand to a model. The
    /// search learns the negation of the part as a clause.
    ///
    /// ```
    /// use modsys::{ConflictDriven, Module, Vocabulary, modules::Clauses};
    /// let mut voc = Vocabulary::new();
    /// let (open, exit) = (voc.numbered("open", 20)?, voc.numbered("exit", 20)?);
    /// let doors = open.zip(&exit)?;
    /// let mut escape = Clauses::from_iter(doors.iter().map(|&(open, exit)| [open.into(), !exit]));
    /// escape.add(exit.atoms());
    /// // One open door is enough, whatever the others are.
    /// let locked_in = Module::from(escape).improved_negation(&open, ConflictDriven::new(), move |model| {
    ///     doors.iter().filter(|door| model.holds(door.1)).take(1).map(|door| door.0).collect()
    /// });
    /// assert_eq!(locked_in.count_models()?, 1);
    /// # Ok::<(), modsys::Error>(())
    /// ```
    #[must_use]
    pub fn improved_negation(
        self,
        onto: impl IntoAtoms,
        solver: impl Solver,
        explain: impl Fn(&Model) -> PartialStructure + Send + Sync + 'static,
    ) -> Self {
        let projection = self.clone().project(onto);
        let scope = projection.scope().flipped();
        let parts = Parts { operand: self, projection, scope, solver: Box::new(solver), explain: Box::new(explain) };
        ImprovedNegation { parts: Arc::new(parts), rank: 1 }.into()
    }
}

struct Parts {
    operand: Module,
    projection: Module,
    scope: Scope,
    solver: Box<dyn Solver>,
    explain: Box<dyn Fn(&Model) -> PartialStructure + Send + Sync>,
}

#[derive(Clone)]
struct ImprovedNegation {
    parts: Arc<Parts>,
    rank: u32,
}

impl ImprovedNegation {
    /// The part of `known` that gives the operand a model, if `known` is two-valued and does so.
    fn nogood(&self, known: &PartialStructure) -> Result<Option<PartialStructure>, Conflict> {
        let Parts { operand, scope, solver, explain, .. } = &*self.parts;
        if !known.is_two_valued_on(scope) {
            return Ok(None);
        }
        let Some(model) = nested(&**solver).expand(operand, &known.restrict(scope)).map_err(abort)? else {
            return Ok(None);
        };
        let part = explain(&model);
        match part.literals().find(|&literal| !model.holds(literal)) {
            Some(stray) => Err(abort(faulty(self, format!("explained a model by `{stray}`, which is not true in it")))),
            None => Ok(Some(part.restrict(scope))),
        }
    }
}

impl Propagator for ImprovedNegation {
    fn scope(&self) -> Scope {
        self.parts.scope.clone()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        if self.parts.scope.atoms().any(|atom| cx.value(atom).is_none()) {
            return Ok(());
        }
        self.nogood(&cx.known())?.map_or(Ok(()), |nogood| Err(cx.fail_because(nogood.literals())))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            // The engine learns from the reason of the conflict; an explanation would only call the solver again.
            Sense::Holds => to.watch(Box::new(Self { rank: 0, ..self.clone() }), guard, sense),
            Sense::Fails => self.parts.projection.lower(to, guard, Sense::Holds),
        }
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Complement(&*self.parts.projection)
    }

    fn name(&self) -> String {
        "improved_negation".to_owned()
    }

    fn explanation_rank(&self) -> u32 {
        self.rank
    }

    fn explanation(&self, known: &PartialStructure) -> Option<Explanation> {
        Some(Clauses::from_iter([self.nogood(known).ok()??.literals().map(|literal| !literal)]).into())
    }
}
