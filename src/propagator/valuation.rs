//! The values that a propagator runs on, with a record of what it read and derived.
//!
//! Literals here are over the numbers that the valuation's index gives to the atoms of the scope. Each has a lower
//! bound: for a Boolean one, 1 if it is true and 0 if not.

use std::{
    cell::{Cell, RefCell},
    ops::Range,
    sync::Arc,
};

use super::{
    AtomIndex, Context, Propagator,
    supervision::{Supervisor, abort, ambient_budget},
    wires::Wired,
};
use crate::{
    engine::{Bound, Budget, Lit},
    error::Error,
    structure::{Conflict, PartialStructure, Scope},
};

/// Where the reason of an inference or a failure comes from.
#[derive(Clone)]
pub(super) enum Source {
    /// The reads before it.
    Reads,
    /// A range of [`Valuation::given`].
    Given(Range<usize>),
    Hint(u64),
}

#[derive(Clone)]
pub(super) struct Inference {
    /// `None` for an outright failure.
    pub bound: Option<Bound>,
    pub source: Source,
    /// How many reads came before it.
    pub reads: usize,
    /// The bound that the valuation had before.
    before: i64,
}

/// Something that a run has asked about, known or not.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "laws"), allow(dead_code))]
pub(crate) struct Question {
    pub lit: Lit,
    pub least: i64,
    /// Whether `lit` reached `least` at that moment.
    pub value: Option<bool>,
    pub kind: Asked,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Asked {
    /// The answer does not tell false from unknown.
    IsTrue,
    Value,
    /// Like `IsTrue`, by setting the negation.
    Denial,
}

#[derive(Clone)]
pub(super) struct Valuation {
    pub index: Arc<AtomIndex>,
    lows: Vec<i64>,
    /// By literal: the bound that was read, or that the run itself derived, which no reason needs.
    covered: Vec<Cell<i64>>,
    /// The true bounds that the run has relied on, in order.
    pub reads: RefCell<Vec<Bound>>,
    pub inferences: Vec<Inference>,
    /// The first failure: an outright one, or a bound that was set while false.
    pub failure: Option<Inference>,
    pub given: Vec<Bound>,
    /// Why the results of the run mean nothing. A fault of the running module still lacks its name.
    error: RefCell<Option<Error>>,
    pub supervisor: Supervisor,
    /// If this is set, runs append their questions in order, with repetitions.
    pub questions: Option<RefCell<Vec<Question>>>,
}

impl Valuation {
    pub fn new(index: Arc<AtomIndex>) -> Self {
        let lows: Vec<i64> = index.lits().map(|lit| index.floor(lit)).collect();
        Self {
            index,
            covered: lows.iter().copied().map(Cell::new).collect(),
            lows,
            reads: RefCell::default(),
            inferences: Vec::new(),
            failure: None,
            given: Vec::new(),
            error: RefCell::default(),
            supervisor: Supervisor::default(),
            questions: None,
        }
    }

    /// `known` must be consistent.
    pub fn showing(index: Arc<AtomIndex>, known: &PartialStructure) -> Self {
        let mut valuation = Self::new(Arc::clone(&index));
        for lit in index.lits() {
            known.least(index.decode(lit)).into_iter().for_each(|least| valuation.assign(lit.at_least(least)));
        }
        valuation
    }

    /// Runs `propagate` as a function on partial structures.
    pub fn apply<P: Propagator + ?Sized>(module: &P, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        Self::apply_erased(known, &|| module.scope(), &|cx| module.propagate(cx), &|valuation| valuation.check(module))
    }

    /// Apart from the module's type, so that it is compiled once.
    fn apply_erased(
        known: &PartialStructure,
        scope: &dyn Fn() -> Scope,
        propagate: &dyn Fn(&mut Context<'_>) -> Result<(), Conflict>,
        check: &dyn Fn(&Self) -> Result<(), Error>,
    ) -> Result<PartialStructure, Conflict> {
        let mut result = known.clone().consistent()?;
        let mut valuation = Self::showing(Arc::new(AtomIndex::new(&scope())), known);
        valuation.run(ambient_budget().as_ref(), propagate);
        check(&valuation).map_err(abort)?;
        let mut derived = valuation.inferences.iter().filter_map(|inference| inference.bound).peekable();
        if derived.peek().is_some() {
            result.extend(derived.map(|bound| valuation.index.literal(bound)));
        }
        if valuation.failure.is_some() { Err(Conflict) } else { Ok(result) }
    }

    /// Leaves the values as they were, and the outcome in the public fields.
    pub fn run(&mut self, budget: Option<&Budget>, propagate: impl FnOnce(&mut Context<'_>) -> Result<(), Conflict>) {
        self.run_on(None, budget, propagate);
    }

    /// Like [`run`](Self::run). Each atom also has the bounds of its wire.
    pub fn run_on(
        &mut self,
        wired: Option<Wired<'_>>,
        budget: Option<&Budget>,
        propagate: impl FnOnce(&mut Context<'_>) -> Result<(), Conflict>,
    ) {
        self.reads.get_mut().clear();
        self.inferences.clear();
        self.given.clear();
        self.failure = None;
        *self.error.get_mut() = None;
        let mut supervisor = std::mem::take(&mut self.supervisor);
        match supervisor.run(budget, || propagate(&mut Context::new(self, wired))) {
            Ok(Ok(())) => {}
            Ok(Err(Conflict)) => _ = self.fail(None, Source::Reads),
            // What the module did after that proves nothing against it.
            Err(error) => *self.error.get_mut() = Some(error),
        }
        self.supervisor = supervisor;
        for (Bound { lit, .. }, before) in self.inferences.iter().rev().filter_map(|i| Some((i.bound?, i.before))) {
            self.lows[lit.index()] = before;
            self.covered[lit.index()].set(self.index.floor(lit));
        }
        self.reads.get_mut().iter().for_each(|read| self.covered[read.lit.index()].set(self.index.floor(read.lit)));
    }

    /// The bound of a literal, apart from any trail.
    #[inline]
    pub fn low(&self, lit: Lit) -> i64 {
        self.lows[lit.index()]
    }

    #[inline]
    pub fn assign(&mut self, Bound { lit, least }: Bound) {
        self.lows[lit.index()] = self.low(lit).max(least);
    }

    /// Sets the bound of a literal, be it lower or higher.
    #[inline]
    pub fn reset(&mut self, Bound { lit, least }: Bound) {
        self.lows[lit.index()] = least;
    }

    #[inline]
    pub fn unassign(&mut self, lit: Lit) {
        self.lows[lit.index()] = self.index.floor(lit);
    }

    #[inline]
    pub fn record_read(&self, bound: Bound) {
        let covered: &Cell<i64> = &self.covered[bound.lit.index()];
        if bound.least > covered.get() {
            covered.set(bound.least);
            self.reads.borrow_mut().push(bound);
        }
    }

    /// Derives a bound that is news, and that leaves a value.
    #[inline]
    pub fn infer(&mut self, bound: Bound, source: Source) {
        let before: i64 = std::mem::replace(&mut self.lows[bound.lit.index()], bound.least);
        self.covered[bound.lit.index()].set(bound.least);
        self.inferences.push(Inference { bound: Some(bound), source, reads: self.reads.get_mut().len(), before });
    }

    pub fn fail(&mut self, bound: Option<Bound>, source: Source) -> Conflict {
        self.failure.get_or_insert(Inference { bound, source, reads: self.reads.get_mut().len(), before: 0 });
        Conflict
    }

    /// True bounds that no model has together, after a run that failed, and whether the propagator gave them.
    pub fn reason_of_failure(&self) -> (Vec<Bound>, bool) {
        match &self.failure {
            // With inferences before it, a reason may mention literals that were not known.
            Some(Inference { bound, source: Source::Given(range), .. }) if self.inferences.is_empty() => {
                (self.given[range.clone()].iter().copied().chain(bound.map(|bound| !bound)).collect(), true)
            }
            _ => (self.reads.borrow().clone(), false),
        }
    }

    #[cold]
    pub fn report(&self, fault: impl FnOnce() -> String) {
        self.abort(Error::FaultyModule { module: String::new(), fault: fault() });
    }

    #[cold]
    pub fn abort(&self, error: Error) {
        self.error.borrow_mut().get_or_insert(error);
    }

    pub fn is_aborted(&self) -> bool {
        self.error.borrow().is_some()
    }

    /// The error of the last run, which was a run of `module`.
    pub fn check<P: Propagator + ?Sized>(&self, module: &P) -> Result<(), Error> {
        match &*self.error.borrow() {
            None => Ok(()),
            Some(Error::FaultyModule { module: name, fault }) if name.is_empty() => {
                Err(Error::FaultyModule { module: module.name(), fault: fault.clone() })
            }
            Some(error) => Err(error.clone()),
        }
    }

    /// Asks for the reason of a bound that was set lazily. The values must be those at the moment of that inference.
    pub fn ask_reason(
        &mut self,
        module: &dyn Propagator,
        wired: Option<Wired<'_>>,
        (bound, hint): (Bound, u64),
    ) -> Result<Option<Vec<Bound>>, Error> {
        let literal = self.index.literal(bound);
        let mut is_given = false;
        // A reason must be whole whatever the limits, but later runs that shrink one need them again.
        let supervisor = std::mem::take(&mut self.supervisor);
        self.run_on(wired, None, |cx| {
            is_given = module.reason(literal, hint, cx).map(|reason| cx.give(reason)).is_some();
            Ok(())
        });
        self.supervisor = supervisor;
        self.check(module)?;
        Ok(is_given.then(|| self.given.clone()))
    }
}
