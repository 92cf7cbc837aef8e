//! The values that a propagator runs on, with a record of what it read and derived.
//!
//! Literals here are over the numbers that the valuation's index gives to the atoms of the scope.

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
    engine::{Budget, Lit},
    error::Error,
    structure::{Conflict, PartialStructure},
};

/// Where the reason of an inference or a failure comes from.
#[derive(Clone)]
pub(super) enum Why {
    /// The reads before it.
    Reads,
    /// A range of [`Valuation::given`].
    Given(Range<usize>),
    Hint(u64),
}

#[derive(Clone)]
pub(super) struct Inference {
    /// `None` for an outright failure.
    pub lit: Option<Lit>,
    pub why: Why,
    /// How many reads came before it.
    pub reads: usize,
}

/// Something that a run has asked about, known or not.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "laws"), allow(dead_code))]
pub(crate) struct Question {
    pub lit: Lit,
    /// The value of `lit` at that moment.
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
    values: Vec<Option<bool>>,
    /// Set for atoms that were read, and for those that the run itself derived, which no reason needs.
    is_covered: Vec<Cell<bool>>,
    /// The true literals that the run has relied on, in order.
    pub reads: RefCell<Vec<Lit>>,
    pub inferences: Vec<Inference>,
    /// The first failure: an outright one, or a literal that was set while false.
    pub failure: Option<Inference>,
    pub given: Vec<Lit>,
    /// Why the results of the run mean nothing. A fault of the running module still lacks its name.
    error: RefCell<Option<Error>>,
    pub supervisor: Supervisor,
    /// If this is set, runs append their questions in order, with repetitions.
    pub questions: Option<RefCell<Vec<Question>>>,
}

impl Valuation {
    pub fn new(index: Arc<AtomIndex>) -> Self {
        let atoms = index.atoms().len();
        Self {
            index,
            values: vec![None; atoms],
            is_covered: vec![Cell::new(false); atoms],
            reads: RefCell::default(),
            inferences: Vec::new(),
            failure: None,
            given: Vec::new(),
            error: RefCell::default(),
            supervisor: Supervisor::default(),
            questions: None,
        }
    }

    pub fn showing(index: Arc<AtomIndex>, known: &PartialStructure) -> Self {
        Self { values: index.atoms().iter().map(|&atom| known.value(atom).to_bool()).collect(), ..Self::new(index) }
    }

    /// Runs `propagate` as a function on partial structures.
    pub fn apply<P: Propagator + ?Sized>(module: &P, known: &PartialStructure) -> Result<PartialStructure, Conflict> {
        let mut result = known.clone().consistent()?;
        let mut valuation = Self::showing(Arc::new(AtomIndex::new(&module.scope())), known);
        valuation.run(ambient_budget().as_ref(), |cx| module.propagate(cx));
        valuation.check(module).map_err(abort)?;
        result.extend(valuation.inferences.iter().filter_map(|inference| Some(valuation.index.decode(inference.lit?))));
        if valuation.failure.is_some() { Err(Conflict) } else { Ok(result) }
    }

    /// Leaves the values as they were, and the outcome in the public fields.
    pub fn run(&mut self, budget: Option<&Budget>, propagate: impl FnOnce(&mut Context<'_>) -> Result<(), Conflict>) {
        self.run_on(None, budget, propagate);
    }

    /// Like [`run`](Self::run). An atom without a value here has that of its wire.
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
            Ok(Err(Conflict)) => _ = self.fail(None, Why::Reads),
            // What the module did after that proves nothing against it.
            Err(error) => *self.error.get_mut() = Some(error),
        }
        self.supervisor = supervisor;
        for lit in self.inferences.iter().filter_map(|inference| inference.lit) {
            self.values[lit.var().index()] = None;
            self.is_covered[lit.var().index()].set(false);
        }
        self.reads.get_mut().iter().for_each(|lit| self.is_covered[lit.var().index()].set(false));
    }

    /// The value of a literal, apart from any trail.
    #[inline]
    pub fn peek(&self, lit: Lit) -> Option<bool> {
        self.values[lit.var().index()].map(|value| value == lit.is_positive())
    }

    pub fn assign(&mut self, lit: Lit) {
        self.values[lit.var().index()] = Some(lit.is_positive());
    }

    pub fn unassign(&mut self, lit: Lit) {
        self.values[lit.var().index()] = None;
    }

    #[inline]
    pub fn record_read(&self, true_lit: Lit) {
        if !self.is_covered[true_lit.var().index()].replace(true) {
            self.reads.borrow_mut().push(true_lit);
        }
    }

    #[inline]
    pub fn record_question(&self, lit: Lit, value: Option<bool>, kind: Asked) {
        if let Some(questions) = &self.questions {
            questions.borrow_mut().push(Question { lit, value, kind });
        }
    }

    /// Derives a literal that has this value so far.
    #[inline]
    pub fn infer(&mut self, lit: Lit, value: Option<bool>, why: Why) -> Result<(), Conflict> {
        self.record_question(!lit, value.map(|value| !value), Asked::Denial);
        match value {
            _ if self.failure.is_some() => return Err(Conflict),
            Some(true) => {}
            Some(false) => {
                self.record_read(!lit);
                return Err(self.fail(Some(lit), why));
            }
            None => {
                self.assign(lit);
                self.is_covered[lit.var().index()].set(true);
                self.inferences.push(Inference { lit: Some(lit), why, reads: self.reads.get_mut().len() });
            }
        }
        Ok(())
    }

    pub fn fail(&mut self, lit: Option<Lit>, why: Why) -> Conflict {
        self.failure.get_or_insert(Inference { lit, why, reads: self.reads.get_mut().len() });
        Conflict
    }

    /// True literals that no model has together, after a run that failed, and whether the propagator gave them.
    pub fn reason_of_failure(&self) -> (Vec<Lit>, bool) {
        match &self.failure {
            // With inferences before it, a reason may mention literals that were not known.
            Some(Inference { lit, why: Why::Given(range), .. }) if self.inferences.is_empty() => {
                (self.given[range.clone()].iter().copied().chain(lit.map(|lit| !lit)).collect(), true)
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

    /// Asks for the reason of a literal that was set lazily. The values must be those at the moment of that inference.
    pub fn ask_reason(
        &mut self,
        module: &dyn Propagator,
        wired: Option<Wired<'_>>,
        (lit, hint): (Lit, u64),
    ) -> Result<Option<Vec<Lit>>, Error> {
        let literal = self.index.decode(lit);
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
