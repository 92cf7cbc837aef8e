//! Composition, powers and fixpoint: more propagation in one application, for the same models.
//!
//! The engine takes every module to its fixpoint anyway, so these change the reference reading alone.

use std::sync::Arc;

use super::Module;
use crate::{
    error::Error,
    propagator::{Context, Lowering, Propagator, Sense, Shape, Wire, take_step},
    structure::{Conflict, PartialStructure, Scope},
};

impl Module {
    /// The composition: `next` is applied to the result of this module. It has the models of their product.
    ///
    /// ```
    /// use modsys::{Module, PartialStructure, Vocabulary, modules::Clauses};
    /// let mut voc = Vocabulary::new();
    /// let (p, q) = (voc.proposition("p")?, voc.proposition("q")?);
    /// let (fact, rule) = (Module::from(Clauses::from_iter([[p]])), Clauses::from_iter([[!p, q.into()]]));
    /// let derived = |module: Module| module.apply(&PartialStructure::new()).map(|known| known.to_string());
    /// assert_eq!(derived(fact.clone() * rule.clone())?, "{p}");
    /// assert_eq!(derived(fact.clone().then(rule.clone()))?, "{p, q}");
    /// assert_eq!(derived((fact * rule).fixpoint())?, "{p, q}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn then(self, next: impl Into<Self>) -> Self {
        Self::operator(Composition { steps: [self, next.into()].into(), rounds: Some(1) })
    }

    /// This module composed with itself so many times. The power 0 is the identity, [`top`](Self::top).
    #[must_use]
    pub fn power(self, times: usize) -> Self {
        if times == 0 { Self::top() } else { Self::operator(Composition { steps: [self].into(), rounds: Some(times) }) }
    }

    /// The limit of the powers: this module, applied until nothing changes.
    #[must_use]
    pub fn fixpoint(self) -> Self {
        Self::operator(Composition { steps: [self].into(), rounds: None })
    }
}

#[derive(Clone)]
struct Composition {
    steps: Arc<[Module]>,
    rounds: Option<usize>,
}

impl Composition {
    fn steps(&self) -> impl Iterator<Item = &dyn Propagator> {
        self.steps.iter().map(|step| &**step)
    }
}

impl Propagator for Composition {
    fn scope(&self) -> Scope {
        self.steps().map(Propagator::scope).collect()
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        let mut known = known.clone();
        for _ in 0..self.rounds.unwrap_or(usize::MAX) {
            take_step(false)?;
            // The bound keeps an operand that forgets from going round for ever.
            let more = self.steps().try_fold(known.clone(), |known, step| step.apply(&known))?.lub(&known);
            if more == std::mem::replace(&mut known, more.clone()) {
                break;
            }
        }
        known.consistent()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        Module::product(self.steps.iter().cloned()).lower(to, guard, sense)
    }

    fn shape(&self) -> Shape<'_> {
        Shape::Operator(self.steps().collect())
    }

    fn name(&self) -> String {
        match (self.steps.len(), self.rounds) {
            (_, None) => "fixpoint".to_owned(),
            (1, Some(times)) => format!("power[{times}]"),
            _ => "sequence".to_owned(),
        }
    }
}
