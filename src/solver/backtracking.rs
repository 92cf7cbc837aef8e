//! The solvers that search depth first on the reference reading: Algorithms 1 to 3 of *Propagators and Solvers for
//! the Algebra of Modular Systems*. They differ only in what they do before a choice.

use super::{Expansions, Limits, Solver};
use crate::{
    algebra::Module,
    error::Error,
    propagator::{
        DepthFirst, Explanation, Lowering, Propagator, Visit, abort, check_explanation, faulty, supervise, take_step,
    },
    structure::{Conflict, PartialStructure, Scope, Truth},
};

/// The [`Solver`] that tries every two-valued structure. Each non-model counts as a conflict.
#[derive(Clone, Debug, Default)]
pub struct GenerateAndCheck(Limits);

/// The [`Solver`] that applies the module before each choice, and backtracks on a conflict. It learns nothing.
#[derive(Clone, Debug, Default)]
pub struct Propagating(Limits);

/// The [`Solver`] that keeps the explanation of each inference, and always applies the simplest propagator that
/// derives anything. It does not analyse conflicts, and learns nothing from modules of rank 0.
#[derive(Clone, Debug, Default)]
pub struct Learning(Limits);

impl GenerateAndCheck {
    /// The solver without limits.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Propagating {
    /// The solver without limits.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Learning {
    /// The solver without limits.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Solver for GenerateAndCheck {
    fn expansions(&self, module: &Module, known: &PartialStructure) -> Result<Expansions, Error> {
        let (checked, scope) = (module.clone(), module.scope());
        search(module, known, &self.0, move |node| {
            let is_total = scope.atoms().rev().all(|atom| node.value(atom) != Truth::UNKNOWN);
            if is_total { apply(&*checked, node) } else { Ok(node.clone()) }
        })
    }

    fn set_limits(&mut self, limits: Limits) {
        self.0 = limits;
    }
}

impl Solver for Propagating {
    fn expansions(&self, module: &Module, known: &PartialStructure) -> Result<Expansions, Error> {
        let applied = module.clone();
        search(module, known, &self.0, move |node| apply(&*applied, node))
    }

    fn set_limits(&mut self, limits: Limits) {
        self.0 = limits;
    }
}

impl Solver for Learning {
    fn expansions(&self, module: &Module, known: &PartialStructure) -> Result<Expansions, Error> {
        let mut pool =
            Pool { by_rank: vec![(module.explanation_rank(), module.clone().into())], scope: module.scope() };
        search(module, known, &self.0, move |node| pool.propagate(node.clone()))
    }

    fn set_limits(&mut self, limits: Limits) {
        self.0 = limits;
    }
}

/// The module and all that was learnt from it.
struct Pool {
    by_rank: Vec<(u32, Explanation)>,
    scope: Scope,
}

impl Pool {
    fn propagate(&mut self, mut known: PartialStructure) -> Result<PartialStructure, Conflict> {
        loop {
            take_step(false)?;
            let mut results = self.by_rank.iter().map(|(rank, member)| (*rank, member, apply(&**member, &known)));
            let Some((rank, simplest, result)) = results.find(|(.., result)| result.as_ref() != Ok(&known)) else {
                return Ok(known);
            };
            // The explanation is of the step from `known`, so it is asked for before the update.
            if rank > 0
                && let Some(explanation) = simplest.explanation(&known)
            {
                check_explanation(&**simplest, &*explanation, |atom| self.scope.contains(atom)).map_err(abort)?;
                let rank = explanation.explanation_rank();
                self.by_rank.insert(self.by_rank.partition_point(|member| member.0 <= rank), (rank, explanation));
            }
            known = result?;
        }
    }
}

fn apply(module: &dyn Propagator, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
    let more = module.apply(known)?;
    if *known <= more {
        return more.consistent();
    }
    Err(abort(faulty(module, format!("forgot a part of {known}: it gave {more}"))))
}

fn search(
    module: &Module,
    known: &PartialStructure,
    limits: &Limits,
    before_choice: impl FnMut(&PartialStructure) -> Result<PartialStructure, Conflict> + 'static,
) -> Result<Expansions, Error> {
    let (module, known, scope) = (module.clone(), known.clone(), module.scope());
    // A misused operator is an error even in a branch that this search would never apply.
    Lowering::of(&*module, &scope)?;
    if let Some(own) = scope.atoms().next() {
        known.iter().try_for_each(|(atom, _)| atom.check_beside(own))?;
    }
    let mut budget = limits.start();
    let mut nodes = DepthFirst::new(&scope, known.clone(), before_choice);
    let mut next_model = move || loop {
        budget.check()?;
        match supervise(Some(&budget), || nodes.step())? {
            None => return Ok(None),
            Some(Visit::Inner) => {}
            Some(Visit::DeadEnd) => budget.spend_conflict(),
            Some(Visit::Model(model)) => {
                return match model.iter().find(|&(atom, value)| !scope.contains(atom) && known.value(atom) != value) {
                    Some((stray, _)) => Err(faulty(&*module, format!("set `{stray}`, which is outside its scope"))),
                    None => Ok(Some(model)),
                };
            }
        }
    };
    let mut is_finished = false;
    Ok(Box::new(std::iter::from_fn(move || {
        let found = if is_finished { None } else { next_model().transpose() };
        is_finished = !matches!(found, Some(Ok(_)));
        found
    })))
}
