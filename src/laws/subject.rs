//! The module under test, and what the kit knows of its models.

use std::{
    cell::{Cell, RefCell},
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use rustc_hash::FxHashSet;

use super::{
    report::{Breach, Law},
    truth_table::TruthTable,
};
use crate::{
    algebra::Module,
    engine::{Lit, Var},
    propagator::{AtomIndex, Claim, DepthFirst, DryRun, Incremental, Lowering, Propagator, Visit, dry_run, supervise},
    structure::{Atom, Conflict, Literal, PartialStructure, Scope, Truth},
};

/// The largest scope whose states are all tried.
const SMALL: usize = 6;

/// The result of a reference reading; `None` is a conflict.
pub(super) type Derived = Option<PartialStructure>;

/// A consistent state, by the places of the atoms in the scope. It is much cheaper to vary than a structure.
pub(super) type Values = Vec<Option<bool>>;

/// Which two-valued structures should be models.
pub(super) type Statement<'a> = dyn Fn(&PartialStructure) -> bool + 'a;

pub(super) fn is_at_most(less: &Derived, more: &Derived) -> bool {
    more.as_ref().is_none_or(|more| less.as_ref().is_some_and(|less| less <= more))
}

pub(super) fn show(derived: &Derived) -> String {
    derived.as_ref().map_or("a conflict".to_owned(), PartialStructure::to_string)
}

/// The short form of a two-valued structure.
pub(super) fn true_part(total: &PartialStructure) -> PartialStructure {
    total.literals().filter(|literal| literal.is_positive() || !literal.atom().is_plain()).collect()
}

pub(super) fn show_total(total: &PartialStructure) -> String {
    format!("{} with all else false", true_part(total))
}

/// At most `count` of the items, evenly spread.
pub(super) fn sample<T>(items: &[T], count: usize) -> impl Iterator<Item = &T> {
    items.iter().rev().step_by(items.len().div_ceil(count).max(1))
}

pub(super) fn lits(values: &[Option<bool>]) -> impl Iterator<Item = Lit> {
    values.iter().zip(0..).filter_map(|(value, slot)| Some(Var(slot).is((*value)?)))
}

/// `values`, overwritten by the literals.
pub(super) fn with(values: &[Option<bool>], lits: impl IntoIterator<Item = Lit>) -> Values {
    let mut values: Values = values.to_vec();
    for lit in lits {
        values[lit.var().index()] = Some(lit.is_positive());
    }
    values
}

/// The literals that no model has together, if the claim is right.
pub(super) fn denial(claim: &Claim) -> impl Iterator<Item = Lit> {
    claim.reason.iter().copied().chain(claim.lit.map(|lit| !lit))
}

/// Turns a panic of the user's code into a breach on the state that `known` gives.
pub(super) fn catching<T>(
    known: impl FnOnce() -> PartialStructure,
    call: impl FnOnce() -> Result<T, Breach>,
) -> Result<T, Breach> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
        let known: PartialStructure = known();
        Err(Breach::new(Law::NoPanic, &known, format!("on {known} it panicked: {}", message.unwrap_or("no message"))))
    })
}

pub(super) fn apply(module: &dyn Propagator, known: &PartialStructure) -> Result<Derived, Breach> {
    let call = || supervise(None, || module.apply(known).ok());
    catching(|| known.clone(), || call().map_err(|error| Breach::of_error(&error, Law::Reason, known)))
}

pub(super) struct Subject<'a> {
    pub module: &'a Module,
    pub statement: Option<&'a Statement<'a>>,
    pub scope: Scope,
    pub index: Arc<AtomIndex>,
    /// All models if the scope is small, and some otherwise.
    pub models: Vec<PartialStructure>,
    pub table: Option<TruthTable>,
    calls: Cell<usize>,
    /// Some earlier calls of `apply`, with their results.
    history: RefCell<Vec<(PartialStructure, Derived)>>,
}

impl<'a> Subject<'a> {
    /// `scope` must contain that of the module.
    pub fn new(module: &'a Module, statement: Option<&'a Statement<'a>>, scope: Scope) -> Result<Self, Breach> {
        Lowering::of(&**module, &scope)
            .map_err(|error| Breach::of_error(&error, Law::Lowering, &PartialStructure::new()))?;
        let (index, (models, table, calls, history)) = (Arc::new(AtomIndex::new(&scope)), Default::default());
        Ok(Self { module, statement, index, scope, models, table, calls, history })
    }

    pub fn atoms(&self) -> &[Atom] {
        self.index.atoms()
    }

    pub fn is_small(&self) -> bool {
        self.scope.len() <= SMALL && !self.index.has_integers()
    }

    pub fn unknown(&self) -> Values {
        vec![None; self.scope.len()]
    }

    pub fn values(&self, known: &PartialStructure) -> Values {
        self.atoms().iter().map(|&atom| known.value(atom).to_bool()).collect()
    }

    pub fn structure(&self, values: &[Option<bool>]) -> PartialStructure {
        self.decode(lits(values))
    }

    pub fn decode(&self, lits: impl IntoIterator<Item = Lit>) -> PartialStructure {
        lits.into_iter().map(|lit| self.index.decode(lit)).collect()
    }

    pub fn apply(&self, known: &PartialStructure) -> Result<Derived, Breach> {
        let derived: Derived = apply(&**self.module, known)?;
        let (calls, mut history) = (self.calls.replace(self.calls.get() + 1), self.history.borrow_mut());
        // Ever wider gaps spread the history over the whole test.
        if calls >= history.len().pow(2) / 8 {
            history.push((known.clone(), derived.clone()));
        }
        Ok(derived)
    }

    /// Calls `propagate`, or `update` if there is a state.
    pub fn run(
        &self,
        values: &[Option<bool>],
        state: Option<(&mut dyn Incremental, &[Literal])>,
    ) -> Result<DryRun, Breach> {
        let breach = |error| Breach::of_error(&error, Law::Reason, &self.structure(values));
        let known = lits(values).map(|lit| lit.at_least(1));
        let run = || dry_run(&**self.module, &self.index, known, state, |bound| bound.lit).map_err(breach);
        catching(|| self.structure(values), run)
    }

    pub fn is_model(&self, total: &PartialStructure) -> Result<bool, Breach> {
        Ok(self.apply(total)?.is_some())
    }

    /// Whether the stated module, if there is one, has another verdict on a two-valued structure.
    pub fn is_stated_otherwise(&self, total: &PartialStructure, is_model: bool) -> Result<bool, Breach> {
        let Some(statement) = self.statement else { return Ok(false) };
        let verdict = catching(|| total.clone(), || Ok(statement(total) != is_model));
        verdict.map_err(|breach| breach.noting("the panic is in the closure given to `against`"))
    }

    /// A module that is no function of its input breaks the other laws by chance, so that is its real fault. This
    /// repeats earlier calls in another order, and between them one on the state of the breach.
    pub fn hidden_state(&self, breach: &Breach) -> Option<Breach> {
        let own = apply(&**self.module, &breach.structure).ok().map(|derived| ((*breach.structure).clone(), derived));
        self.history.borrow().iter().rev().flat_map(|call| own.iter().chain([call])).find_map(|(known, then)| {
            let now: Derived = apply(&**self.module, known).ok().filter(|now| now != then)?;
            let detail: String = format!(
                "{known} gave {} once and {} later, so its calls share data; keep state in an `Incremental`",
                show(then),
                show(&now)
            );
            Some(Breach::new(Law::Incremental, known, detail))
        })
    }

    /// `part`, with the values of `filler` for the other atoms of the scope; those that neither knows are false.
    pub fn complete(&self, part: &PartialStructure, filler: &PartialStructure) -> PartialStructure {
        let value = |atom: Atom| if part.value(atom) == Truth::UNKNOWN { filler.holds(atom) } else { part.holds(atom) };
        self.scope.atoms().map(|atom| atom.is(value(atom))).collect()
    }

    pub fn collect_models(&mut self, totals: Vec<PartialStructure>) -> Result<(), Breach> {
        let mut seen: FxHashSet<PartialStructure> = self.models.iter().cloned().collect();
        for total in totals {
            if seen.insert(total.clone()) && self.is_model(&total)? {
                self.models.push(total);
            }
        }
        Ok(())
    }

    /// Makes false what it can of a model, for a shorter report, while the model keeps a property.
    pub fn thinned(&self, model: &PartialStructure, keeps: impl Fn(&PartialStructure) -> bool) -> PartialStructure {
        true_part(model).literals().fold(model.clone(), |model, literal| {
            let mut thinner = model.clone();
            thinner.set(literal.atom(), Truth::FALSE);
            if keeps(&thinner) && self.is_model(&thinner).unwrap_or(false) { thinner } else { model }
        })
    }

    /// A quick test of a claim. Without a table, it is in doubt unless `propagate` rejects its denial.
    pub fn doubts(&self, claim: &Claim) -> Result<bool, Breach> {
        match &self.table {
            Some(table) => Ok(table.find(denial(claim), true).is_some()),
            None => Ok(!self.run(&with(&self.unknown(), denial(claim)), None)?.has_failed),
        }
    }

    /// A model that expands `part`. Without a table one may be missed.
    pub fn model_above(&self, part: &PartialStructure) -> Result<Option<PartialStructure>, Breach> {
        if let Some(table) = &self.table {
            let row = table.find(part.literals().filter_map(|literal| self.index.encode(literal)), true);
            return Ok(row.map(|row| self.structure(&table.values(row))));
        }
        if let Some(met) = self.models.iter().find(|&model| part <= model) {
            return Ok(Some(met.clone()));
        }
        let mut fault: Option<Breach> = None;
        let mut search = DepthFirst::new(&self.scope, part.clone(), |node| {
            self.apply(node).map_err(|breach| fault.get_or_insert(breach)).ok().flatten().ok_or(Conflict)
        });
        let mut visits = std::iter::from_fn(|| search.step()).take(2 * self.scope.len());
        let model = visits.find_map(|visit| if let Visit::Model(model) = visit { Some(model.into()) } else { None });
        fault.map_or(Ok(model), Err)
    }
}
