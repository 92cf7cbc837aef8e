//! "At most so many atoms are true" on every rung of the ladder, with faults to plant in it.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use modsys::{
    Atom, Conflict, Context, ExplainingPropagator, Explanation, Incremental, Literal, Lowering, Module,
    PartialStructure, Propagator, Scope, Sense, Wire, modules::Clauses,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rung {
    Check,
    Stateless,
    Polarities,
    Eager,
    RepeatedReasons,
    Lazy,
    LazyWithoutReason,
    Incremental,
    IncrementalLazy,
    ExplainedModels,
    ExplainedByClauses,
    ExplainedByModules,
}

pub const RUNGS: [Rung; 12] = [
    Rung::Check,
    Rung::Stateless,
    Rung::Polarities,
    Rung::Eager,
    Rung::RepeatedReasons,
    Rung::Lazy,
    Rung::LazyWithoutReason,
    Rung::Incremental,
    Rung::IncrementalLazy,
    Rung::ExplainedModels,
    Rung::ExplainedByClauses,
    Rung::ExplainedByModules,
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    ReadsOutside,
    ApplyReadsOutside,
    Forgets,
    WrongPolarity,
    WaitsForNoFalseAtom,
    UntrueReason,
    ShortReason,
    StrongExplanation,
    WeakExplanation,
    CircularExplanation,
    ShortModel,
    SharedState,
    IgnoresGuard,
    IgnoresSense,
}

#[derive(Clone)]
pub struct AtMost {
    atoms: Vec<Atom>,
    bound: usize,
    rung: Rung,
    fault: Option<Fault>,
}

pub fn at_most(atoms: &[Atom], bound: usize, rung: Rung) -> Module {
    AtMost { atoms: atoms.to_vec(), bound, rung, fault: None }.module()
}

/// At most two.
pub fn faulty(atoms: &[Atom], rung: Rung, fault: Fault) -> Module {
    AtMost { atoms: atoms.to_vec(), bound: 2, rung, fault: Some(fault) }.module()
}

impl AtMost {
    fn module(self) -> Module {
        match self.rung {
            Rung::Check => Module::checker("AtMost", self.scope(), move |s| {
                self.atoms.iter().filter(|&atom| s.holds(atom)).count() <= self.bound
            }),
            Rung::ExplainedByClauses | Rung::ExplainedByModules => Explained(self).into(),
            _ => self.into(),
        }
    }

    fn has(&self, fault: Fault) -> bool {
        self.fault == Some(fault)
    }

    fn reason_from(&self, chosen: &[Atom]) -> Vec<Literal> {
        let skipped = usize::from(self.has(Fault::ShortReason));
        let copies = if self.rung == Rung::RepeatedReasons { 2 } else { 1 };
        chosen[skipped..].repeat(copies).into_iter().map(|atom| atom.is(!self.has(Fault::UntrueReason))).collect()
    }

    /// Rules out all atoms but the chosen ones, if those are as many as may be.
    fn saturate(&self, chosen: &[Atom], cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Some(chosen) = chosen.get(..self.bound) else { return Ok(()) };
        self.atoms.iter().filter(|atom| !chosen.contains(atom)).try_for_each(|&atom| match self.rung {
            Rung::Eager | Rung::RepeatedReasons => cx.set_because(!atom, self.reason_from(chosen)),
            Rung::Lazy | Rung::LazyWithoutReason | Rung::IncrementalLazy => cx.set_lazily(!atom, self.bound as u64),
            _ => cx.set(!atom),
        })
    }
}

impl Propagator for AtMost {
    fn scope(&self) -> Scope {
        match (self.rung, self.fault) {
            (_, Some(Fault::ReadsOutside | Fault::ApplyReadsOutside)) => Scope::new(&self.atoms[1..]),
            (_, Some(Fault::WrongPolarity)) => Scope::positive(&self.atoms),
            (Rung::Stateless | Rung::ExplainedModels, _) => Scope::new(&self.atoms),
            _ => Scope::negative(&self.atoms),
        }
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let chosen: Vec<Atom> = self.atoms.iter().copied().filter(|&atom| cx.is_true(atom)).collect();
        let gives_up = self.has(Fault::WaitsForNoFalseAtom) && self.atoms.iter().any(|atom| cx.is_false(atom));
        if gives_up && chosen.len() == self.bound { Ok(()) } else { self.saturate(&chosen, cx) }
    }

    fn reason(&self, literal: Literal, hint: u64, cx: &Context<'_>) -> Option<Vec<Literal>> {
        assert!(cx.value(literal) != Some(true), "the context shows a moment after the inference");
        let others = self.atoms.iter().copied().filter(|&atom| atom != literal.atom() && cx.is_true(atom));
        let chosen: Vec<Atom> = others.take(hint as usize).collect();
        (self.rung != Rung::LazyWithoutReason).then(|| self.reason_from(&chosen))
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        let state = State { module: self.clone(), chosen: Vec::new(), shared_count: Arc::default() };
        matches!(self.rung, Rung::Incremental | Rung::IncrementalLazy).then(|| Box::new(state) as Box<dyn Incremental>)
    }

    fn explain_model(&self, model: &PartialStructure) -> Option<PartialStructure> {
        let needed = self.atoms.len().saturating_sub(self.bound + usize::from(self.has(Fault::ShortModel)));
        let denied = self.atoms.iter().map(|&atom| !atom).filter(|literal| model.holds(literal));
        (self.rung == Rung::ExplainedModels).then(|| denied.take(needed).collect())
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), modsys::Error> {
        let guard = if self.has(Fault::IgnoresGuard) { Wire::TRUE } else { guard };
        to.watch(Box::new(self.clone()), guard, if self.has(Fault::IgnoresSense) { Sense::Holds } else { sense })
    }
}

#[derive(Clone)]
struct State {
    module: AtMost,
    chosen: Vec<Atom>,
    /// Clones share it, so backtracking does not reset it.
    shared_count: Arc<AtomicUsize>,
}

impl Incremental for State {
    fn update(&mut self, changes: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        for change in changes.iter().filter(|change| change.is_positive()) {
            if self.shared_count.fetch_add(1, Relaxed) < 2 || !self.module.has(Fault::SharedState) {
                self.chosen.push(change.atom());
            }
        }
        assert!(self.chosen.iter().all(|atom| cx.is_true(atom)), "the state has outlived its literals");
        self.module.saturate(&self.chosen, cx)
    }
}

/// The same module with an `apply` of its own.
#[derive(Clone)]
struct OwnReading(AtMost);

pub fn faulty_reading(atoms: &[Atom], fault: Fault) -> Module {
    OwnReading(AtMost { atoms: atoms.to_vec(), bound: 2, rung: Rung::Stateless, fault: Some(fault) }).into()
}

impl Propagator for OwnReading {
    fn scope(&self) -> Scope {
        self.0.scope()
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        cx.follow(|known| self.apply(known))
    }

    fn apply(&self, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        let chosen: PartialStructure = self.0.atoms.iter().filter(|&atom| known.holds(atom)).collect();
        let result = if self.0.has(Fault::Forgets) { chosen.clone() } else { known.clone() };
        known.clone().consistent().and(if chosen.iter().count() > self.0.bound { Err(Conflict) } else { Ok(result) })
    }
}

#[derive(Clone)]
struct Explained(AtMost);

impl ExplainingPropagator for Explained {
    fn propagator(&self) -> &dyn Propagator {
        &self.0
    }

    fn rank(&self) -> u32 {
        if self.0.rung == Rung::ExplainedByModules { 2 } else { 1 }
    }

    /// For each other atom: not it together with all the chosen ones.
    fn explain(&self, known: &PartialStructure) -> Option<Explanation> {
        let Self(module) = self;
        let size = module.bound - usize::from(module.has(Fault::StrongExplanation));
        let chosen: Vec<Atom> = module.atoms.iter().copied().filter(|&atom| known.holds(atom)).take(size).collect();
        let others = module.atoms.iter().filter(|atom| !chosen.contains(atom));
        let groups =
            others.skip(usize::from(module.has(Fault::WeakExplanation))).map(|&atom| [&chosen[..], &[atom]].concat());
        Some(match module.rung {
            _ if module.has(Fault::CircularExplanation) => self.clone().into(),
            Rung::ExplainedByModules => {
                Module::product(groups.map(|group| at_most(&group, size, Rung::ExplainedByClauses))).into()
            }
            _ => Clauses::from_iter(groups.map(|group| group.into_iter().map(|atom| !atom))).into(),
        })
    }
}
