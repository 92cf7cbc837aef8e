//! The trait of all constraints that are no clauses, and their access to the engine.

use std::{cell::RefCell, sync::Arc};

use dyn_clone::DynClone;

use super::integers::{Goal, Integers, Past, Sum, Why};
use crate::{
    engine::{
        ir::{Bound, Problem, deeper},
        sat::{Budget, Core, Lit, Reason, Statistics, StepKind, TheoryId, Trail, Var},
    },
    error::Error,
};

/// Among the theories that are awake, the least runs first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Turn {
    CheapModule,
    Horn,
    /// A module, with the rank of its explanations: simpler ones first.
    Module(u32),
    CostlyModule,
    Nested,
}

/// A literal that a theory subscribed to has turned true, or a bound has risen.
#[derive(Clone, Copy)]
pub(crate) struct Event {
    /// The key given with the subscription.
    pub key: u32,
    /// The literal's place on the trail, or that of the last literal before the bound.
    pub position: u32,
}

/// Why propagation did not reach a fixpoint.
pub(crate) enum Halt {
    /// The core holds the conflict.
    Conflict,
    Error(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// A constraint that the engine consults after unit propagation. Every reason that it gives contains its guard.
pub(crate) trait Theory: DynClone + Send {
    fn name(&self) -> String;

    fn turn(&self) -> Turn;

    /// Where this is false, the theory accepts all that the other constraints do.
    fn guard(&self) -> Lit {
        Lit::TRUE
    }

    /// Subscribes to literals, and freezes any others that it reads. Runs once, on an empty decision stack; `propagate` follows even without events.
    fn attach(&mut self, port: &mut Port<'_>);

    /// Takes in events, in trail order, and draws consequences. No event is delivered twice, even after an error.
    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt>;

    /// The last word on a total assignment, for theories that may put work off.
    fn check(&mut self, _port: &mut Port<'_>) -> Result<(), Halt> {
        Ok(())
    }

    /// Only the first `kept` literals of the trail remain. May be called more than once for one backjump.
    fn backtrack(&mut self, kept: usize);

    /// Appends false literals that form a clause with `lit`, which was implied lazily under `tag`.
    fn explain(&mut self, _tag: u32, _lit: Lit, _trail: &Trail, _clause: &mut Vec<Lit>) -> Result<(), Error> {
        Ok(())
    }

    /// Like [`explain`](Self::explain), for a theory with integers. `past` is as it was just before the inference.
    fn explain_with_bounds(&mut self, tag: u32, goal: Goal, past: &Past<'_>, why: &mut Why) -> Result<(), Error> {
        let Goal::Lit(lit) = goal else { unreachable!("a theory that derives bounds explains them") };
        self.explain(tag, lit, past.trail, &mut why.clause)
    }

    /// For cutting planes: if an inequality stands behind `tag`, passes on its terms and returns its degree.
    /// `conflicts` dates the use. A theory that has inequalities must imply lazily.
    fn inequality(&mut self, _tag: u32, _conflicts: u64, _term: &mut dyn FnMut(i64, Lit)) -> Option<i64> {
        None
    }

    /// The theory itself, if it is one linear constraint over integers.
    fn as_sum(&self) -> Option<&Sum> {
        None
    }

    /// On a model of an inner engine: true literals that suffice for this theory to accept. The witness keeps the
    /// rows by itself.
    fn relied_on(&mut self, _model: &Reliance<'_>) -> Result<Vec<Lit>, Error> {
        Ok(Vec::new())
    }

    /// Adds the work of the engines inside this theory, which itself sits at `depth`.
    fn add_statistics(&self, _depth: usize, _statistics: &mut Statistics) {}

    /// Passes `Engine::diversify` on to the engines inside this theory.
    fn diversify(&mut self, _worker: usize, _seed: u64) {}
}

impl Clone for Box<dyn Theory> {
    fn clone(&self) -> Self {
        deeper(|| dyn_clone::clone_box(&**self))
    }
}

/// Makes the theory of a leaf from its guard and its wires, both in the numbering of one engine.
pub(crate) type Build = Box<dyn Fn(Lit, Vec<Lit>) -> Box<dyn Theory> + Send + Sync>;

/// A problem with the modules of its leaves.
#[derive(Clone)]
pub(crate) struct Lowered {
    pub problem: Problem,
    pub modules: Arc<[Build]>,
}

/// A model of an inner engine, for [`Theory::relied_on`].
pub(crate) struct Reliance<'a> {
    pub trail: &'a Trail,
    /// Whether the witness makes a true literal so without any outer one. Doing without it gains nothing.
    pub is_free: &'a dyn Fn(Lit) -> bool,
    pub budget: &'a Budget,
    pub integers: &'a Integers,
    /// Whether a view stands for an outer one. Other integers keep their values in the witness.
    pub is_given: &'a dyn Fn(Lit) -> bool,
    pub(in crate::engine) bounds: RefCell<Vec<Bound>>,
}

impl Reliance<'_> {
    /// Relies on a bound too.
    pub fn need(&self, bound: Bound) {
        self.bounds.borrow_mut().push(bound);
    }
}

/// A clause that follows from a theory. It may be false, unit or neither on the trail.
#[derive(Clone)]
pub(in crate::engine) struct Lemma {
    pub lits: Vec<Lit>,
    /// `None` if another thread has learnt it, which then also knows its glue.
    pub theory: Option<TheoryId>,
    pub glue: Option<u32>,
}

/// A learnt module. Variable `i + 1` of its problem is `wires[i]` of the engine.
#[derive(Clone)]
pub(in crate::engine) struct LearntModule {
    pub module: Lowered,
    pub wires: Vec<Lit>,
}

/// Picks a bound on a wire that is not known yet, or leaves the decision to the engine. It is told the conflicts so far.
pub(crate) type Chooser = Arc<dyn Fn(&Trail, &Integers, u64) -> Result<Option<Bound>, Error> + Send + Sync>;

/// What theories ask of the engine.
#[derive(Clone, Default)]
pub(in crate::engine) struct Requests {
    pub lemmas: Vec<Lemma>,
    pub modules: Vec<LearntModule>,
    pub choosers: Vec<Chooser>,
    pub(super) subscribers: Vec<Vec<(TheoryId, u32)>>,
    /// The variables that the theory which is being attached reads.
    pub(super) read: Vec<Var>,
    pub(super) run_again: bool,
    /// A conflict whose bounds are still to be explained.
    pub(super) failure: Option<Why>,
}

/// A theory's access to its engine.
pub(crate) struct Port<'a> {
    pub(in crate::engine) core: &'a mut Core,
    pub budget: &'a mut Budget,
    pub integers: &'a mut Integers,
    pub(super) requests: &'a mut Requests,
    pub(super) id: TheoryId,
}

impl Port<'_> {
    pub fn trail(&self) -> &Trail {
        &self.core.trail
    }

    /// Asks for an event whenever `lit` turns true, and at once if it is. Simplification spares its variable.
    pub fn subscribe(&mut self, lit: Lit, key: u32) {
        self.freeze(lit.var());
        let subscribers = &mut self.requests.subscribers;
        subscribers.resize_with(subscribers.len().max(lit.index() + 1), Vec::new);
        subscribers[lit.index()].push((self.id, key));
    }

    /// The view that the wire of an integer stands for.
    pub fn view(&self, wire: Lit) -> Lit {
        self.integers.view(wire).expect("an integer is declared before its constraints")
    }

    /// Asks for an event whenever the bound of a view rises.
    pub fn subscribe_to_bound(&mut self, view: Lit, key: u32) {
        self.integers.subscribers[view.index()].push((self.id, key));
    }

    /// The wire that stands for a view.
    pub fn wire(&self, view: Lit) -> Lit {
        self.integers.wire(view)
    }

    pub fn is_traced(&self) -> bool {
        self.core.tracer.is_some()
    }

    pub fn present(&self) -> Past<'_> {
        Past { trail: self.trail(), integers: self.integers, moment: self.integers.now(self.trail()) }
    }

    /// Derives a bound that is news, and that leaves a value. Its reason is asked for by `tag`.
    pub fn raise(&mut self, bound: Bound, tag: u32) {
        self.integers.raise(bound, self.id, tag, self.core);
    }

    /// The literal of a bound, which is assigned if the bounds decide it.
    pub fn literal(&mut self, bound: Bound) -> Lit {
        self.integers.literal(bound, self.core)
    }

    /// Reports true literals and bounds that do not go together.
    pub fn fail(&mut self, why: Why) -> Halt {
        let halt: Halt = self.conflict(&why.clause);
        self.requests.failure = why.has_bounds().then_some(why);
        halt
    }

    /// Has simplification spare a variable that the theory reads.
    pub fn freeze(&mut self, var: Var) {
        self.core.freeze(var);
        self.requests.read.push(var);
    }

    /// Has the engine ask this for each decision, after those that came earlier.
    pub fn add_chooser(&mut self, chooser: Chooser) {
        self.requests.choosers.push(chooser);
    }

    /// Assigns an unassigned literal, which forms a clause with the false literals `others`.
    pub fn imply(&mut self, lit: Lit, others: &[Lit]) {
        debug_assert!(others.iter().all(|&other| self.core.trail.is_false(other)), "a reason is false");
        self.core.trail.assign(lit, Reason::Explained(self.id));
        self.core.explanation_of(lit).clear();
        self.core.explanation_of(lit).extend_from_slice(others);
    }

    /// Assigns an unassigned literal. Its reason is asked for by `tag` when conflict analysis needs it.
    pub fn imply_lazily(&mut self, lit: Lit, tag: u32) {
        if let Some(log) = self.core.logged_at_root().filter(|log| log.leaf(self.id).is_some()) {
            log.lemma(&[self.id], vec![log.of(lit)]);
        }
        self.core.trail.assign(lit, Reason::Theory(self.id));
        self.core.set_tag(lit, tag);
    }

    /// Reports a false clause that is not worth keeping.
    pub fn conflict(&mut self, clause: &[Lit]) -> Halt {
        debug_assert!(clause.iter().all(|&lit| self.core.trail.is_false(lit)), "a conflict is false");
        self.core.conflict.set(clause, None, Some(self.id));
        Halt::Conflict
    }

    /// Adds a clause once this call returns. The engine may forget it again.
    pub fn learn(&mut self, lits: Vec<Lit>) {
        if let Some(log) = self.core.logged().filter(|log| log.leaf(self.id).is_some()) {
            let lemma = log.lemma(&[self.id], log.all(lits.iter().copied()));
            log.keep_in_passing(lemma);
        }
        self.requests.lemmas.push(Lemma { lits, theory: Some(self.id), glue: None });
    }

    pub fn fresh(&mut self) -> Lit {
        let var = self.core.new_var();
        self.core.freeze(var);
        var.is(true)
    }

    /// Adds a consequence of this theory to the engine, at the next conflict or call.
    pub fn learn_module(&mut self, module: Lowered, wires: Vec<Lit>) {
        self.requests.modules.push(LearntModule { module, wires });
    }

    /// Whether a module that was learnt still waits to be added.
    pub fn has_waiting_modules(&self) -> bool {
        !self.requests.modules.is_empty()
    }

    pub fn count_learnt_module(&mut self) {
        self.core.counts.learnt_modules += 1;
    }

    /// Asks for another call, even if no event arrives.
    pub fn run_again(&mut self) {
        self.requests.run_again = true;
    }

    /// Reports a step if the search is traced; `lits` is not called otherwise.
    pub(in crate::engine) fn trace(&self, kind: StepKind, source: &str, lits: impl FnOnce() -> Vec<Lit>) {
        if let Some(tracer) = &self.core.tracer {
            tracer.report(kind, self.core.trail.level(), Some(source), None, &lits());
        }
    }
}
