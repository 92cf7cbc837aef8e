//! The module under test, and what the kit knows of its models.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Breach, Case, Law};
use crate::{
    algebra::Module,
    propagator::{AtomIndex, DepthFirst, DryRun, Incremental, Lowering, Propagator, Visit, dry_run, supervise},
    structure::{Atom, Literal, PartialStructure, Scope, Truth},
};

/// The largest scope whose states are all tried.
const SMALL: usize = 6;

/// The result of a reference reading; `None` is a conflict.
pub(super) type Derived = Option<PartialStructure>;

pub(super) fn is_at_most(less: &Derived, more: &Derived) -> bool {
    more.as_ref().is_none_or(|more| less.as_ref().is_some_and(|less| less <= more))
}

pub(super) fn show(derived: &Derived) -> String {
    derived.as_ref().map_or("a conflict".to_owned(), PartialStructure::to_string)
}

/// The short form of a two-valued structure.
pub(super) fn true_part(total: &PartialStructure) -> PartialStructure {
    total.literals().filter(|literal| literal.is_positive()).collect()
}

pub(super) fn show_total(total: &PartialStructure) -> String {
    format!("{} with all else false", true_part(total))
}

pub(super) fn apply(module: &dyn Propagator, known: &PartialStructure) -> Result<Derived, Breach> {
    supervise(None, || module.apply(known).ok()).map_err(|error| Breach::of_error(&error, Law::Reason, known))
}

pub(super) struct Subject<'a> {
    pub module: &'a Module,
    pub scope: Scope,
    pub index: Arc<AtomIndex>,
    /// All models if the scope is small, and some otherwise.
    pub models: Vec<PartialStructure>,
}

impl<'a> Subject<'a> {
    /// `scope` must contain that of the module.
    pub fn new(module: &'a Module, scope: Scope) -> Result<Self, Breach> {
        Lowering::of(&**module, &scope)
            .map_err(|error| Breach::of_error(&error, Law::Lowering, &PartialStructure::new()))?;
        Ok(Self { module, index: Arc::new(AtomIndex::new(&scope)), scope, models: Vec::new() })
    }

    pub fn atoms(&self) -> &[Atom] {
        self.index.atoms()
    }

    pub fn is_small(&self) -> bool {
        self.scope.len() <= SMALL
    }

    pub fn apply(&self, known: &PartialStructure) -> Result<Derived, Breach> {
        apply(&**self.module, known)
    }

    pub fn run(
        &self,
        known: &PartialStructure,
        state: Option<(&mut dyn Incremental, &[Literal])>,
    ) -> Result<DryRun, Breach> {
        dry_run(&**self.module, &self.index, known, state).map_err(|error| Breach::of_error(&error, Law::Reason, known))
    }

    pub fn is_model(&self, total: &PartialStructure) -> Result<bool, Breach> {
        Ok(self.apply(total)?.is_some())
    }

    /// `part`, with the values of `filler` for the other atoms of the scope; those that neither knows are false.
    pub fn complete(&self, part: &PartialStructure, filler: &PartialStructure) -> PartialStructure {
        let value = |atom: Atom| if part.value(atom) == Truth::UNKNOWN { filler.holds(atom) } else { part.holds(atom) };
        self.scope.atoms().map(|atom| atom.is(value(atom))).collect()
    }

    pub fn collect_models(&mut self, cases: &[Case]) {
        let mut seen: FxHashSet<PartialStructure> = FxHashSet::default();
        let totals = cases.iter().map(|case| case.total(self)).filter(|total| seen.insert(total.clone()));
        self.models = totals.filter(|total| self.is_model(total).unwrap_or(false)).collect();
    }

    /// Makes false what it can of a model, for a shorter report, while the model keeps a property.
    pub fn thinned(&self, model: &PartialStructure, keeps: impl Fn(&PartialStructure) -> bool) -> PartialStructure {
        true_part(model).literals().fold(model.clone(), |model, literal| {
            let mut thinner = model.clone();
            thinner.set(literal.atom(), Truth::FALSE);
            if keeps(&thinner) && self.is_model(&thinner).unwrap_or(false) { thinner } else { model }
        })
    }

    /// A model that expands `part`. On a large scope one may be missed.
    pub fn model_above(&self, part: &PartialStructure) -> Option<PartialStructure> {
        let met = self.models.iter().find(|&model| part <= model).cloned();
        if met.is_some() || self.is_small() {
            return met;
        }
        let mut search = DepthFirst::new(&self.scope, part.clone(), |node| self.module.apply(node));
        let visits = std::iter::from_fn(|| search.step()).take(2 * self.scope.len());
        visits.filter_map(|visit| if let Visit::Model(model) = visit { Some(model.into()) } else { None }).next()
    }
}
