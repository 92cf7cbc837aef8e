//! The part of a structure on which a propagator's verdict rests.

use std::{
    cell::RefCell,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use super::{AtomIndex, Propagator, Sense, faulty, shrink::Shrinker, valuation::Valuation};
use crate::{
    engine::{Budget, Interrupt, Lit, Trail, Var},
    error::Error,
    structure::{PartialStructure, Polarity, Scope},
};

/// Runs a propagator on structures of its own making. Literals are over the positions in the scope.
#[derive(Clone)]
pub(super) struct Probe {
    polarities: Arc<[Polarity]>,
    /// All its atoms are unknown between calls.
    valuation: Valuation,
    /// Shrinking may pay for the one and not for the other.
    models: Shrinker,
    reasons: Shrinker,
}

/// Whether the module, in this sense, accepts every structure. It does if it accepts the worst, without asking about
/// an atom that has no polarity.
pub(super) fn says_nothing(module: &dyn Propagator, scope: &Scope, index: &Arc<AtomIndex>, sense: Sense) -> bool {
    if module.explanation_rank() > 0 {
        return false;
    }
    let mut probe = Probe::new(scope, Arc::clone(index));
    let worst: Vec<Lit> =
        probe.slots().map(|slot| slot.is(probe.helps(slot.is(true)) == (sense == Sense::Fails))).collect();
    // With no budget, a module that would search gives up at once. Its faults are left for the search to report.
    let no_budget = Budget::new(Interrupt::new(), None, Some(0));
    let verdict = catch_unwind(AssertUnwindSafe(|| probe.judge(module, &worst, &no_budget)));
    matches!(verdict, Ok(Ok((accepts, asked))) if accepts == (sense == Sense::Holds)
        && probe.slots().all(|slot| !asked[slot.index()] || !probe.is_two_sided(slot)))
}

impl Probe {
    pub fn new(scope: &Scope, index: Arc<AtomIndex>) -> Self {
        let polarities = scope.iter().map(|(_, polarity)| polarity).collect();
        Self { polarities, valuation: Valuation::new(index), models: Shrinker::new(), reasons: Shrinker::new() }
    }

    pub fn slots(&self) -> impl Iterator<Item = Var> + use<> {
        (0..self.polarities.len() as u32).map(Var)
    }

    /// Whether the literal can help the module to hold.
    pub fn helps(&self, lit: Lit) -> bool {
        self.polarities[lit.var().index()].contains(Polarity::towards(lit.is_positive()))
    }

    pub fn is_two_sided(&self, slot: Var) -> bool {
        self.polarities[slot.index()] == Polarity::BOTH
    }

    /// If the total `structure` is a model: a part of it all of whose completions are. No effort goes into dropping
    /// a literal without a `rank`, and the most into those of the highest.
    pub fn model_part(
        &mut self,
        module: &dyn Propagator,
        structure: &[Lit],
        rank: impl Fn(Lit) -> Option<u32>,
        budget: &Budget,
    ) -> Result<Option<Vec<Lit>>, Error> {
        let (true, mut asked) = self.judge(module, structure, budget)? else { return Ok(None) };
        let mut needed: Vec<Lit> = structure.iter().copied().filter(|&lit| self.helps(lit)).collect();
        let index: &AtomIndex = &self.valuation.index;
        let model: PartialStructure = structure.iter().map(|&lit| index.decode(lit)).collect();
        if let Some(part) = module.explain_model(&model) {
            if let Some(stray) = part.literals().find(|&literal| !model.holds(literal)) {
                return Err(faulty(module, format!("explained a model by `{stray}`, which is not true in it")));
            }
            needed.retain(|&lit| part.holds(index.decode(lit)));
            return Ok(Some(needed));
        }
        let is_optional = |lit: &mut Lit| !self.is_two_sided(lit.var()) && rank(*lit).is_some();
        let mut optional: Vec<Lit> = needed.extract_if(.., is_optional).collect();
        let mut worst: Vec<Lit> = structure.to_vec();
        optional.iter().for_each(|&lit| worst[lit.var().index()] = !lit);
        optional.retain(|lit| asked[lit.var().index()]);
        optional.sort_unstable_by_key(|&lit| rank(lit));
        let before: usize = optional.len();
        let Self { valuation, models, .. } = self;
        models.shrink(&mut optional, |subset| {
            run(module, valuation, worst.iter().chain(&*subset), Some(budget)).map(|()| valuation.failure.is_none())
        })?;
        if optional.len() < before {
            // The module may now take another way to its verdict.
            optional.iter().for_each(|&lit| worst[lit.var().index()] = lit);
            asked = if needed.is_empty() { asked } else { self.judge(module, &worst, budget)?.1 };
        }
        needed.retain(|lit| asked[lit.var().index()]);
        needed.append(&mut optional);
        Ok(Some(needed))
    }

    /// A part of a total `structure` that is no model, none of whose completions is one.
    pub fn failure_part(
        &mut self,
        module: &dyn Propagator,
        structure: &[Lit],
        is_free: impl Fn(Lit) -> bool,
        budget: &Budget,
    ) -> Result<Vec<Lit>, Error> {
        run(module, &mut self.valuation, structure.iter(), Some(budget))?;
        if self.valuation.failure.is_none() {
            return Err(faulty(module, "accepted a structure that it had rejected, or a better one".to_owned()));
        }
        // Even a reason that the module gives is shrunk: this one clause is all that a nested search has to show.
        let (reason, _): (Vec<Lit>, bool) = self.valuation.reason_of_failure();
        let (free, costly): (Vec<Lit>, Vec<Lit>) = reason.into_iter().partition(|&lit| is_free(lit));
        let mut reason: Vec<Lit> = [self.shrink_reason(module, &free, costly, None, Some(budget))?, free].concat();
        reason.retain(|&lit| self.helps(!lit));
        Ok(reason)
    }

    /// Keeps a part of `reason` from which, with the `facts`, the propagator still derives `goal`, or fails.
    pub fn shrink_reason(
        &mut self,
        module: &dyn Propagator,
        facts: &[Lit],
        mut reason: Vec<Lit>,
        goal: Option<Lit>,
        budget: Option<&Budget>,
    ) -> Result<Vec<Lit>, Error> {
        let Self { valuation, reasons, .. } = self;
        // What a propagator reads just before an inference is most likely needed, so the earliest reads go first.
        reason.reverse();
        facts.iter().for_each(|&lit| valuation.assign(lit));
        let shrunk: Result<(), Error> = reasons.shrink(&mut reason, |subset| {
            run(module, valuation, subset.iter(), budget)?;
            let success = valuation.inferences.iter().find(|inference| inference.lit == goal);
            let Some(success) = success.or(valuation.failure.as_ref()) else { return Ok(false) };
            // What this run did not read can go as well. Only facts are still assigned.
            subset.clear();
            subset
                .extend(valuation.reads.borrow()[..success.reads].iter().filter(|&&lit| valuation.peek(lit).is_none()));
            subset.reverse();
            Ok(true)
        });
        facts.iter().for_each(|&lit| valuation.unassign(lit));
        shrunk.map(|()| reason)
    }

    /// Whether a total structure is a model, and for each atom whether the propagator has asked about it.
    fn judge(
        &mut self,
        module: &dyn Propagator,
        structure: &[Lit],
        budget: &Budget,
    ) -> Result<(bool, Vec<bool>), Error> {
        self.valuation.questions = Some(RefCell::default());
        let outcome: Result<(), Error> = run(module, &mut self.valuation, structure.iter(), Some(budget));
        let mut asked: Vec<bool> = vec![false; structure.len()];
        let questions = self.valuation.questions.take().into_iter().flat_map(RefCell::into_inner);
        questions.for_each(|question| asked[question.lit.var().index()] = true);
        outcome.map(|()| (self.valuation.failure.is_none(), asked))
    }
}

/// Runs the propagator with some more literals, of which a later one overrides an earlier.
fn run<'a>(
    module: &dyn Propagator,
    valuation: &mut Valuation,
    lits: impl Iterator<Item = &'a Lit> + Clone,
    budget: Option<&Budget>,
) -> Result<(), Error> {
    lits.clone().for_each(|&lit| valuation.assign(lit));
    valuation.run(budget, |cx| module.propagate(cx));
    lits.for_each(|&lit| valuation.unassign(lit));
    valuation.check(module)
}

/// The values of the wires on a trail that assigns them all.
pub(super) fn total_structure(wires: &[Lit], trail: &Trail) -> Vec<Lit> {
    wires.iter().zip(0..).map(|(&wire, slot)| Var(slot).is(trail.is_true(wire))).collect()
}
