//! The part of a structure on which a propagator's verdict rests.

use std::{
    cell::RefCell,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::Arc,
};

use super::{
    AtomIndex, Propagator, Sense, faulty,
    shrink::{Shrinker, lift},
    valuation::{Inference, Valuation},
};
use crate::{
    engine::{Backoff, Bound, Budget, Interrupt, Lit, Var},
    error::Error,
    structure::{Literal, PartialStructure, Polarity, Scope},
};

/// Runs a propagator on structures of its own making. Literals are over the positions in the scope, and a total
/// structure is the value of each atom as a number.
#[derive(Clone)]
pub(super) struct Probe {
    polarities: Arc<[Polarity]>,
    /// All its atoms are unknown between calls.
    valuation: Valuation,
    /// Shrinking may pay for the one and not for the other.
    models: Shrinker,
    reasons: Shrinker,
    lifts: Backoff<4, 16>,
    /// Whether a module may say itself what a model rests on. A checker could not follow that.
    pub asks_module: bool,
}

/// Whether the module, in this sense, accepts every structure. It does if it accepts the worst, without asking about
/// an atom that has no polarity.
pub(super) fn says_nothing(module: &dyn Propagator, scope: &Scope, index: &Arc<AtomIndex>, sense: Sense) -> bool {
    if module.explanation_rank() > 0 {
        return false;
    }
    let mut probe = Probe::new(scope, Arc::clone(index));
    let lowest = |slot: Var| slot.is(probe.helps(slot.is(true)) != (sense == Sense::Fails));
    let worst: Vec<i64> = probe.slots().map(lowest).map(|lit| value_at(lit.at_least(index.floor(lit)))).collect();
    // With no budget, a module that would search gives up at once. Its faults are left for the search to report.
    let no_budget = Budget::new(Interrupt::new(), None, Some(0));
    let verdict = catch_unwind(AssertUnwindSafe(|| probe.judge(module, &worst, &no_budget)));
    matches!(verdict, Ok(Ok((accepts, asked))) if accepts == (sense == Sense::Holds)
        && index.lits().all(|lit| asked[lit.index()] <= index.floor(lit) || !probe.is_two_sided(lit.var())))
}

/// The value of the atom where its literal is just at this bound.
pub(super) fn value_at(bound: Bound) -> i64 {
    if bound.lit.is_positive() { bound.least } else { 1 - bound.least }
}

/// The bounds of a total structure.
fn bounds(values: &[i64]) -> impl Iterator<Item = Bound> + Clone {
    values
        .iter()
        .zip(0..)
        .flat_map(|(&value, slot)| [Var(slot).is(true).at_least(value), Var(slot).is(true).at_most(value)])
}

impl Probe {
    pub fn new(scope: &Scope, index: Arc<AtomIndex>) -> Self {
        let polarities = scope.iter().map(|(_, polarity)| polarity).collect();
        let (models, reasons, lifts) = (Shrinker::new(), Shrinker::new(), Backoff::default());
        Self { polarities, valuation: Valuation::new(index), models, reasons, lifts, asks_module: true }
    }

    pub fn structure(&self, values: &[i64]) -> PartialStructure {
        let news = bounds(values).filter(|bound| bound.least > self.index().floor(bound.lit));
        news.map(|bound| self.index().literal(bound)).collect()
    }

    /// What one run derives from some bounds. `None` if it fails.
    pub fn derive(
        &mut self,
        module: &dyn Propagator,
        bounds: impl Iterator<Item = Bound>,
        budget: &Budget,
    ) -> Result<Option<Vec<Bound>>, Error> {
        run(module, &mut self.valuation, bounds, Some(budget))?;
        let derived = self.valuation.inferences.iter().filter_map(|inference| inference.bound);
        Ok(self.valuation.failure.is_none().then(|| derived.collect()))
    }

    pub fn index(&self) -> &Arc<AtomIndex> {
        &self.valuation.index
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

    /// If the total structure is a model: a part of it all of whose completions are. No effort goes into dropping a
    /// literal without a `rank`, and the most into those of the highest.
    pub fn model_part(
        &mut self,
        module: &dyn Propagator,
        values: &[i64],
        rank: impl Fn(Lit) -> Option<u32>,
        budget: &Budget,
    ) -> Result<Option<Vec<Bound>>, Error> {
        let (true, mut asked) = self.judge(module, values, budget)? else { return Ok(None) };
        let index: Arc<AtomIndex> = Arc::clone(self.index());
        let is_news = |bound: &Bound| bound.least > index.floor(bound.lit);
        if let Some(model) = self.asks_module.then(|| self.structure(values))
            && let Some(part) = module.explain_model(&model)
        {
            if let Some(stray) = part.literals().find(|&literal| !model.holds(literal)) {
                return Err(faulty(module, format!("explained a model by `{stray}`, which is not true in it")));
            }
            let helping = |literal: Literal| index.bound(literal).filter(|bound| self.helps(bound.lit));
            return Ok(Some(part.literals().filter_map(helping).collect()));
        }
        let mut needed: Vec<Lit> = index.lits().filter(|&lit| self.helps(lit)).collect();
        let is_optional = |lit: &mut Lit| !self.is_two_sided(lit.var()) && rank(*lit).is_some();
        let mut optional: Vec<Bound> =
            needed.extract_if(.., is_optional).map(|lit| lit.at_least(asked[lit.index()])).collect();
        let mut worst: Vec<i64> = values.to_vec();
        optional
            .iter()
            .for_each(|bound| worst[bound.lit.var().index()] = value_at(bound.lit.at_least(index.floor(bound.lit))));
        optional.retain(is_news);
        optional.sort_unstable_by_key(|bound| rank(bound.lit));
        let before: Vec<Bound> = optional.clone();
        let with = |part: &[Bound]| {
            let mut values: Vec<i64> = worst.clone();
            part.iter().for_each(|&bound| values[bound.lit.var().index()] = value_at(index.rounded(bound)));
            values
        };
        let Self { valuation, models, .. } = self;
        let mut accepts = |part: &[Bound]| {
            run(module, valuation, bounds(&with(part)), Some(budget)).map(|()| valuation.failure.is_none())
        };
        models.shrink(&mut optional, |subset| accepts(subset))?;
        for place in (0..optional.len()).filter(|_| index.has_integers()) {
            let (bound, others): (Bound, Vec<Bound>) = (optional[place], optional.clone());
            if index.is_integer(bound.lit) {
                optional[place] =
                    lift(bound, index.floor(bound.lit), |weaker| accepts(&[&others[..], &[weaker]].concat()))?;
            }
        }
        if optional != before && !needed.is_empty() {
            // The module may now take another way to its verdict.
            asked = self.judge(module, &with(&optional), budget)?.1;
        }
        Ok(Some(
            needed.into_iter().map(|lit| lit.at_least(asked[lit.index()])).chain(optional).filter(is_news).collect(),
        ))
    }

    /// A part of a total structure that is no model, none of whose completions is one.
    pub fn failure_part(
        &mut self,
        module: &dyn Propagator,
        values: &[i64],
        is_free: impl Fn(Lit) -> bool,
        budget: &Budget,
    ) -> Result<Vec<Bound>, Error> {
        run(module, &mut self.valuation, bounds(values), Some(budget))?;
        if self.valuation.failure.is_none() {
            return Err(faulty(module, "accepted a structure that it had rejected, or a better one".to_owned()));
        }
        // Even a reason that the module gives is shrunk: this one clause is all that a nested search has to show.
        let (reason, _): (Vec<Bound>, bool) = self.valuation.reason_of_failure();
        let (free, costly): (Vec<Bound>, Vec<Bound>) = reason.into_iter().partition(|bound| is_free(bound.lit));
        let mut reason: Vec<Bound> = [self.shrink_reason(module, &free, costly, None, Some(budget))?, free].concat();
        reason.retain(|bound| self.helps(!bound.lit));
        Ok(reason)
    }

    /// Keeps a part of `reason` from which, with the `facts`, the propagator still derives `goal`, or fails.
    pub fn shrink_reason(
        &mut self,
        module: &dyn Propagator,
        facts: &[Bound],
        mut reason: Vec<Bound>,
        goal: Option<Bound>,
        budget: Option<&Budget>,
    ) -> Result<Vec<Bound>, Error> {
        let Self { valuation, reasons, lifts, .. } = self;
        let index: Arc<AtomIndex> = Arc::clone(&valuation.index);
        // What a propagator reads just before an inference is most likely needed, so the earliest reads go first.
        reason.reverse();
        facts.iter().for_each(|&bound| valuation.assign(bound));
        let mut suffices = |subset: &mut Vec<Bound>| {
            run(module, valuation, subset.iter().map(|&bound| index.rounded(bound)), budget)?;
            let reaches = |inference: &&Inference| {
                inference
                    .bound
                    .zip(goal)
                    .is_some_and(|(bound, goal)| bound.lit == goal.lit && bound.least >= goal.least)
            };
            let Some(success) = valuation.inferences.iter().find(reaches).or(valuation.failure.as_ref()) else {
                return Ok(false);
            };
            // What this run did not read can go as well. Only facts are still assigned.
            let reads = valuation.reads.borrow();
            *subset = reads[..success.reads].iter().rev().copied().filter(|b| valuation.low(b.lit) < b.least).collect();
            Ok(true)
        };
        let mut outcome: Result<(), Error> = reasons.shrink(&mut reason, &mut suffices);
        if outcome.is_ok() && reason.iter().any(|bound| index.is_integer(bound.lit)) && lifts.is_due() {
            let before: Vec<Bound> = reason.clone();
            outcome = (0..reason.len()).filter(|&place| index.is_integer(before[place].lit)).try_for_each(|place| {
                let with = |weaker: Bound| [&reason[..place], &[weaker], &reason[place + 1..]].concat();
                reason[place] =
                    lift(reason[place], index.floor(before[place].lit), |weaker| suffices(&mut with(weaker)))?;
                Ok(())
            });
            lifts.note(reason != before);
        }
        facts.iter().for_each(|bound| valuation.unassign(bound.lit));
        outcome.map(|()| reason)
    }

    /// Whether a total structure is a model, and for each literal a bound under which the propagator gets the same
    /// answers.
    pub fn judge(
        &mut self,
        module: &dyn Propagator,
        values: &[i64],
        budget: &Budget,
    ) -> Result<(bool, Vec<i64>), Error> {
        self.valuation.questions = Some(RefCell::default());
        let outcome: Result<(), Error> = run(module, &mut self.valuation, bounds(values), Some(budget));
        let mut asked: Vec<i64> = self.index().lits().map(|lit| self.index().floor(lit)).collect();
        for question in self.valuation.questions.take().into_iter().flat_map(RefCell::into_inner) {
            let bound: Bound = question.lit.at_least(question.least);
            let Bound { lit, least } = if question.value == Some(true) { bound } else { !bound };
            asked[lit.index()] = asked[lit.index()].max(least);
        }
        outcome.map(|()| (self.valuation.failure.is_none(), asked))
    }
}

/// Runs the propagator with some more bounds.
fn run(
    module: &dyn Propagator,
    valuation: &mut Valuation,
    bounds: impl Iterator<Item = Bound>,
    budget: Option<&Budget>,
) -> Result<(), Error> {
    let assign = |bound: Bound| {
        let before: Bound = bound.lit.at_least(valuation.low(bound.lit));
        valuation.assign(bound);
        before
    };
    let before: Vec<Bound> = bounds.map(assign).collect();
    valuation.run(budget, |cx| module.propagate(cx));
    before.into_iter().rev().for_each(|bound| valuation.reset(bound));
    valuation.check(module)
}
