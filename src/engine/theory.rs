//! The engine's callback trait, and the scheduler that wakes theories when their literals turn true.

use std::{
    cmp::Reverse,
    collections::BinaryHeap,
    panic::{AssertUnwindSafe, catch_unwind},
};

use dyn_clone::DynClone;

use super::{
    deeper,
    ir::Problem,
    sat::Budget,
    sat::Lit,
    sat::Statistics,
    sat::StepKind,
    sat::{Core, Reason, TheoryId, Trail},
    theories::linear::{self, ROWS, Rows, Wired},
};
use crate::error::Error;

/// Among the theories that are awake, the least runs first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    Horn,
    /// A module, with the rank of its explanations: simpler ones first.
    Module(u32),
    Nested,
}

/// A literal that a theory subscribed to has turned true.
#[derive(Clone, Copy)]
pub(crate) struct Event {
    /// The key given with the subscription.
    pub key: u32,
    /// The literal's place on the trail.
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

    fn priority(&self) -> Priority;

    /// Subscribes to literals. Runs once, on an empty decision stack; `propagate` follows even without events.
    fn attach(&mut self, port: &mut Port<'_>);

    /// Takes in events, in trail order, and draws consequences. No event is delivered twice, even after an error.
    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt>;

    /// The last word on a total assignment, for theories that may put work off.
    fn check(&mut self, _port: &mut Port<'_>) -> Result<(), Halt> {
        Ok(())
    }

    /// Only the first `kept` literals of the trail remain. May be called more than once for one backjump.
    fn backtrack(&mut self, kept: usize);

    /// Appends false literals that form a clause with a literal that was implied lazily under `tag`.
    fn explain(&mut self, _tag: u32, _trail: &Trail, _clause: &mut Vec<Lit>) -> Result<(), Error> {
        Ok(())
    }

    /// On a model: appends true literals that suffice for this theory to accept. Only theories that read the bounds
    /// of outer variables directly, and not through private copies, need to answer.
    fn relied_on(&mut self, _trail: &Trail, _lits: &mut Vec<Lit>) {}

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

/// Turns a panic in a user's module into an error that names it, on whichever thread it runs.
pub(super) fn shielded<T, E: From<Error>>(
    theory: &mut dyn Theory,
    call: impl FnOnce(&mut dyn Theory) -> Result<T, E>,
) -> Result<T, E> {
    catch_unwind(AssertUnwindSafe(|| call(theory))).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
        let fault = format!("panicked: {}", message.unwrap_or("no message"));
        Err(Error::FaultyModule { module: theory.name(), fault }.into())
    })
}

/// A clause that follows from a theory. It may be false, unit or neither on the trail.
#[derive(Clone)]
pub(super) struct Lemma {
    pub lits: Vec<Lit>,
    /// `None` if another thread has learnt it, which then also knows its glue.
    pub theory: Option<TheoryId>,
    pub glue: Option<u32>,
}

/// A learnt module. Variable `i + 1` of its problem is `wires[i]` of the engine.
#[derive(Clone)]
pub(super) struct LearntModule {
    pub problem: Problem,
    pub wires: Vec<Lit>,
}

/// What theories ask of the engine.
#[derive(Clone, Default)]
pub(super) struct Requests {
    pub lemmas: Vec<Lemma>,
    pub modules: Vec<LearntModule>,
    /// Values for a new start of the search.
    pub advice: Vec<Lit>,
    inequalities: Option<Wired>,
    subscribers: Vec<Vec<(TheoryId, u32)>>,
    run_again: bool,
}

/// A theory's access to its engine.
pub(crate) struct Port<'a> {
    pub(super) core: &'a mut Core,
    pub budget: &'a mut Budget,
    requests: &'a mut Requests,
    id: TheoryId,
}

impl Port<'_> {
    pub fn trail(&self) -> &Trail {
        &self.core.trail
    }

    /// Asks for an event whenever `lit` turns true, and at once if it is. Simplification spares its variable.
    pub fn subscribe(&mut self, lit: Lit, key: u32) {
        self.core.freeze(lit.var());
        let subscribers = &mut self.requests.subscribers;
        subscribers.resize_with(subscribers.len().max(lit.index() + 1), Vec::new);
        subscribers[lit.index()].push((self.id, key));
    }

    /// Assigns an unassigned literal, which forms a clause with the false literals `others`.
    pub fn imply(&mut self, lit: Lit, others: &[Lit]) {
        self.core.trail.assign(lit, Reason::Explained(self.id));
        self.core.explanation_of(lit).clear();
        self.core.explanation_of(lit).extend_from_slice(others);
    }

    /// Assigns an unassigned literal. Its reason is asked for by `tag` when conflict analysis needs it.
    pub fn imply_lazily(&mut self, lit: Lit, tag: u32) {
        self.core.trail.assign(lit, Reason::Theory(self.id));
        self.core.set_tag(lit, tag);
    }

    /// Reports a false clause that is not worth keeping.
    pub fn conflict(&mut self, clause: &[Lit]) -> Halt {
        self.core.conflict.set(clause, None, Some(self.id));
        Halt::Conflict
    }

    /// Adds a clause once this call returns. The engine may forget it again.
    pub fn learn(&mut self, lits: Vec<Lit>) {
        self.requests.lemmas.push(Lemma { lits, theory: Some(self.id), glue: None });
    }

    /// Asks the search to start anew after the next conflict, and to try these values first.
    pub fn advise(&mut self, lits: &[Lit]) {
        lits.clone_into(&mut self.requests.advice);
    }

    /// Adds inequalities for good. Only for [`Theory::attach`].
    pub(super) fn add_inequalities(&mut self, inequalities: Wired) {
        self.requests.inequalities = Some(inequalities);
    }

    pub fn fresh(&mut self) -> Lit {
        let var = self.core.new_var();
        self.core.freeze(var);
        var.is(true)
    }

    /// Adds a consequence of this theory to the engine, at the next conflict or call.
    pub fn learn_module(&mut self, problem: Problem, wires: Vec<Lit>) {
        self.requests.modules.push(LearntModule { problem, wires });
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
    pub(super) fn trace(&self, kind: StepKind, source: &str, lits: impl FnOnce() -> Vec<Lit>) {
        if let Some(tracer) = &self.core.tracer {
            tracer.report(kind, self.core.trail.level(), Some(source), None, &lits());
        }
    }
}

#[derive(Clone)]
struct Slot {
    theory: Box<dyn Theory>,
    priority: Priority,
    inbox: Vec<Event>,
    is_queued: bool,
    /// The decision level of its latest entry in `touched`.
    touched_at: u32,
}

#[derive(Clone, Default)]
pub(super) struct Theories {
    slots: Vec<Slot>,
    pub rows: Rows,
    pub requests: Requests,
    queue: BinaryHeap<Reverse<(Priority, TheoryId)>>,
    /// How much of the trail has been turned into events.
    delivered: usize,
    /// The theories that saw anything at each decision level, so that backtracking skips all others.
    touched: Vec<(u32, TheoryId)>,
}

impl Theories {
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty() && self.rows.is_empty()
    }

    pub fn name(&self, id: TheoryId) -> String {
        if id == ROWS { linear::NAME.to_owned() } else { self.slots[id as usize].theory.name() }
    }

    pub fn get_mut(&mut self, id: TheoryId) -> &mut dyn Theory {
        &mut *self.slots[id as usize].theory
    }

    pub fn ids(&self) -> std::ops::Range<TheoryId> {
        0..self.slots.len() as TheoryId
    }

    pub fn add_statistics(&self, depth: usize, statistics: &mut Statistics) {
        self.slots.iter().for_each(|slot| slot.theory.add_statistics(depth, statistics));
    }

    pub fn attach(&mut self, mut theory: Box<dyn Theory>, core: &mut Core, budget: &mut Budget) {
        let id = self.slots.len() as TheoryId;
        theory.attach(&mut Port { core, budget, requests: &mut self.requests, id });
        let mut inbox: Vec<Event> = Vec::new();
        for (position, lit) in core.trail.lits()[..self.delivered].iter().enumerate() {
            let subscribers = self.requests.subscribers.get(lit.index()).into_iter().flatten().rev();
            let own = subscribers.take_while(|&&(subscriber, _)| subscriber == id);
            inbox.extend(own.map(|&(_, key)| Event { key, position: position as u32 }));
        }
        self.slots.push(Slot { priority: theory.priority(), theory, inbox, is_queued: false, touched_at: 0 });
        self.wake(id, 0);
        for inequality in self.requests.inequalities.take().iter().flat_map(Wired::iter) {
            self.add_inequality(inequality, core, budget);
        }
    }

    /// Runs the first theory that is awake. Returns false if all are at their fixpoint.
    pub fn run_next(&mut self, core: &mut Core, budget: &mut Budget) -> Result<bool, Halt> {
        if self.rows.propagate(core)? {
            return Ok(true);
        }
        self.deliver(&core.trail);
        let Some(Reverse((_, id))) = self.queue.pop() else { return Ok(false) };
        self.touch(id, core.trail.level());
        let slot = &mut self.slots[id as usize];
        slot.is_queued = false;
        let mut port = Port { core, budget, requests: &mut self.requests, id };
        let outcome = shielded(&mut *slot.theory, |theory| theory.propagate(&slot.inbox, &mut port));
        slot.inbox.clear();
        if std::mem::take(&mut self.requests.run_again) || matches!(outcome, Err(Halt::Error(_))) {
            self.wake(id, core.trail.level());
        }
        outcome.map(|()| true)
    }

    /// Asks each theory about a total assignment. Returns true if all accept it.
    pub fn check(&mut self, core: &mut Core, budget: &mut Budget) -> Result<bool, Halt> {
        for id in self.ids() {
            self.slots[id as usize].theory.check(&mut Port { core, budget, requests: &mut self.requests, id })?;
            if !self.requests.lemmas.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn backtrack(&mut self, level: u32, kept: usize) {
        self.delivered = self.delivered.min(kept);
        self.rows.backtrack(kept);
        while let Some((_, id)) = self.touched.pop_if(|&mut (touched_at, _)| touched_at > level) {
            let slot = &mut self.slots[id as usize];
            slot.touched_at = 0;
            slot.inbox.retain(|event| (event.position as usize) < kept);
            slot.theory.backtrack(kept);
        }
    }

    fn deliver(&mut self, trail: &Trail) {
        while let Some(lit) = trail.lits().get(self.delivered) {
            for index in 0..self.requests.subscribers.get(lit.index()).map_or(0, Vec::len) {
                let (id, key) = self.requests.subscribers[lit.index()][index];
                self.slots[id as usize].inbox.push(Event { key, position: self.delivered as u32 });
                self.wake(id, trail.level());
            }
            self.delivered += 1;
        }
    }

    fn wake(&mut self, id: TheoryId, level: u32) {
        self.touch(id, level);
        let slot = &mut self.slots[id as usize];
        if !std::mem::replace(&mut slot.is_queued, true) {
            self.queue.push(Reverse((slot.priority, id)));
        }
    }

    fn touch(&mut self, id: TheoryId, level: u32) {
        let slot = &mut self.slots[id as usize];
        if slot.touched_at != level && level > 0 {
            slot.touched_at = level;
            self.touched.push((level, id));
        }
    }
}
