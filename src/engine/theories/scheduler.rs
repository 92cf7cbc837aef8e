//! Wakes theories when their literals turn true, and keeps them in step with the core's trail.

use std::{
    cell::RefCell,
    cmp::Reverse,
    collections::{BinaryHeap, VecDeque},
    panic::{AssertUnwindSafe, catch_unwind},
};

use super::{
    integers::{BOUNDS, Goal, Integers, NAME, Past, Step, Watch, Why},
    linear::{Linear, ROWS, Wide},
    theory::{Event, Halt, Port, Reliance, Requests, Theory, Turn},
};
use crate::{
    engine::{
        ir::{Bound, Row},
        sat::{Budget, Core, LazyReasons, Lit, Log, Statistics, StepKind, TheoryId, Trail, Var},
    },
    error::Error,
};

/// Turns a panic in a user's module into an error that names it, on whichever thread it runs.
fn shielded<T, E: From<Error>>(
    theory: &mut dyn Theory,
    call: impl FnOnce(&mut dyn Theory) -> Result<T, E>,
) -> Result<T, E> {
    catch_unwind(AssertUnwindSafe(|| call(theory))).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
        let fault: String = format!("panicked: {}", message.unwrap_or("no message"));
        Err(Error::FaultyModule { module: theory.name(), fault }.into())
    })
}

#[derive(Clone)]
struct Slot {
    theory: Box<dyn Theory>,
    turn: Turn,
    read: Box<[Var]>,
    inbox: Vec<Event>,
    is_queued: bool,
    /// The decision level of its latest entry in `touched`.
    touched_at: u32,
}

#[derive(Clone, Default)]
pub(in crate::engine) struct Theories {
    slots: Vec<Slot>,
    /// The theory [`ROWS`]. It is the cheapest, so it runs first, and reads the trail in place of events.
    pub linear: Linear,
    /// The theory [`BOUNDS`]. It runs next, and reads the trail too.
    pub integers: Integers,
    why: Why,
    watch: Watch,
    pub requests: Requests,
    /// Whether the theories that are woken wait until all assumptions are made. Like any that skips a run, they may then
    /// miss an inference after a backjump, but no conflict.
    pub awaits_assumptions: bool,
    /// The cheap theories run in the order in which they woke, and then the others by their turns.
    cheap: VecDeque<TheoryId>,
    queue: BinaryHeap<Reverse<(Turn, TheoryId)>>,
    /// How much of the trail has been turned into events.
    delivered: usize,
    /// The theories that saw anything at each decision level, so that backtracking skips all others.
    touched: Vec<(u32, TheoryId)>,
}

impl Theories {
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty() && self.linear.is_empty() && self.integers.is_empty()
    }

    pub fn name(&self, id: TheoryId) -> String {
        match id {
            ROWS => self.linear.name(),
            BOUNDS => NAME.to_owned(),
            _ => self.slots[id as usize].theory.name(),
        }
    }

    pub fn get_mut(&mut self, id: TheoryId) -> &mut dyn Theory {
        if id == ROWS { &mut self.linear } else { &mut *self.slots[id as usize].theory }
    }

    /// See [`Theory::inequality`].
    pub fn inequality(
        &mut self,
        id: TheoryId,
        tag: u32,
        conflicts: u64,
        term: &mut dyn FnMut(i64, Lit),
    ) -> Option<i64> {
        if id == BOUNDS { None } else { self.get_mut(id).inequality(tag, conflicts, term) }
    }

    /// The number in a certificate of the row behind a tag, if there is one.
    pub fn row_number(&self, id: TheoryId, tag: u32) -> Option<u32> {
        (id == ROWS).then(|| self.linear.number(tag))
    }

    pub fn ids(&self) -> std::ops::Range<TheoryId> {
        0..self.slots.len() as TheoryId
    }

    /// The guard of each theory but the rows and the bounds, and the variables that it reads.
    pub fn extents(&self) -> impl Iterator<Item = (Lit, &[Var])> {
        self.slots.iter().map(|slot| (slot.theory.guard(), &*slot.read))
    }

    pub fn add_statistics(&self, depth: usize, statistics: &mut Statistics) {
        self.slots.iter().for_each(|slot| slot.theory.add_statistics(depth, statistics));
    }

    pub fn attach(&mut self, mut theory: Box<dyn Theory>, core: &mut Core, budget: &mut Budget) {
        let id = self.slots.len() as TheoryId;
        theory.attach(&mut Port { core, budget, integers: &mut self.integers, requests: &mut self.requests, id });
        let mut inbox: Vec<Event> = Vec::new();
        for (position, lit) in core.trail.lits()[..self.delivered].iter().enumerate() {
            let subscribers = self.requests.subscribers.get(lit.index()).into_iter().flatten().rev();
            let own = subscribers.take_while(|&&(subscriber, _)| subscriber == id);
            inbox.extend(own.map(|&(_, key)| Event { key, position: position as u32 }));
        }
        let mut read: Vec<Var> = std::mem::take(&mut self.requests.read);
        read.sort_unstable();
        read.dedup();
        self.slots.push(Slot {
            turn: theory.turn(),
            theory,
            read: read.into(),
            inbox,
            is_queued: false,
            touched_at: 0,
        });
        self.wake(id, 0);
    }

    /// See [`Linear::tighten`].
    pub fn tighten(&mut self, selector: Lit, row: Row, core: &mut Core, budget: &mut Budget) {
        if let Some(row) = self.linear.tighten(selector, row, core) {
            self.attach(Box::new(Wide::new(row)), core, budget);
        }
    }

    /// Runs the first theory that is awake. Returns false if all are at their fixpoint.
    pub fn run_next(&mut self, core: &mut Core, budget: &mut Budget) -> Result<bool, Halt> {
        if !self.linear.is_empty() {
            let assigned: usize = core.trail.lits().len();
            self.linear.propagate(
                &[],
                &mut Port { core, budget, integers: &mut self.integers, requests: &mut self.requests, id: ROWS },
            )?;
            if core.trail.lits().len() > assigned {
                return Ok(true);
            }
        }
        if !self.integers.is_empty() && self.propagate_bounds(core)? {
            return Ok(true);
        }
        self.deliver(&core.trail);
        let Some(id) = self.cheap.pop_front().or_else(|| Some(self.queue.pop()?.0.1)) else {
            if std::mem::take(&mut self.watch).is_open() && core.trail.level() == 0 {
                self.integers.forget_entries();
            }
            return self.linear.relax(core);
        };
        self.touch(id, core.trail.level());
        let slot = &mut self.slots[id as usize];
        slot.is_queued = false;
        let mut port = Port { core, budget, integers: &mut self.integers, requests: &mut self.requests, id };
        let outcome = shielded(&mut *slot.theory, |theory| theory.propagate(&slot.inbox, &mut port));
        slot.inbox.clear();
        if std::mem::take(&mut self.requests.run_again) || matches!(outcome, Err(Halt::Error(_))) {
            self.wake(id, core.trail.level());
        }
        outcome.map(|()| true).map_err(|halt| self.complete(halt, core))
    }

    /// Makes the next assumption, which is not false. If the theories await them, goes on while clauses allow it.
    pub fn assume(&mut self, first: Lit, core: &mut Core) -> Result<(), Halt> {
        core.trail.decide(first);
        // These two have no inbox, so they must see each level by itself.
        while self.awaits_assumptions && self.linear.is_empty() && self.integers.is_empty() {
            if !core.propagate() {
                return Err(Halt::Conflict);
            }
            self.deliver(&core.trail);
            let Some(next) = core.next_assumption().filter(|&next| !core.trail.is_false(next)) else { break };
            core.trail.decide(next);
        }
        Ok(())
    }

    /// Returns whether a literal is implied.
    fn propagate_bounds(&mut self, core: &mut Core) -> Result<bool, Halt> {
        let assigned: usize = core.trail.lits().len();
        self.why.clear();
        if self.integers.propagate(core, &mut self.why).is_err() {
            let why: Why = std::mem::take(&mut self.why);
            return Err(self.fail(why, core));
        }
        // A certificate has no rule for such a sum.
        let window: Option<usize> = self.watch.count(self.slots.len(), &self.integers).filter(|_| core.log.is_none());
        let refuted: Option<Why> = window.and_then(|first| {
            let present = Past { trail: &core.trail, integers: &self.integers, moment: self.integers.now(&core.trail) };
            self.integers.refute_cycle(first, &present, |id| self.slots[id as usize].theory.as_sum())
        });
        if let Some(why) = refuted {
            return Err(self.fail(why, core));
        } else if core.trail.level() == 0 && !self.watch.is_open() {
            self.integers.forget_entries();
        }
        self.integers.check_size()?;
        let position: u32 = core.trail.lits().len() as u32 - 1;
        while let Some(view) = self.integers.risen.pop() {
            for index in 0..self.integers.subscribers[view.index()].len() {
                let (id, key) = self.integers.subscribers[view.index()][index];
                self.slots[id as usize].inbox.push(Event { key, position });
                self.wake(id, core.trail.level());
            }
        }
        Ok(core.trail.lits().len() > assigned)
    }

    fn fail(&mut self, why: Why, core: &mut Core) -> Halt {
        core.conflict.set(&[], None, Some(BOUNDS));
        self.requests.failure = Some(why);
        self.complete(Halt::Conflict, core)
    }

    /// Explains the bounds of a conflict that has just been reported.
    fn complete(&mut self, halt: Halt, core: &mut Core) -> Halt {
        if let Some(mut why) = self.requests.failure.take() {
            if let Err(error) = self.expand(&mut why, core.trail.lits().len() as u32, &core.trail) {
                return Halt::Error(error);
            }
            core.conflict.lits.clone_from(&why.clause);
            self.why = why;
        }
        if matches!(halt, Halt::Conflict)
            && core.logged().is_some()
            && let Some((log, id)) = core.log.as_mut().zip(core.conflict.theory)
            && let Some(grounds) = self.grounds(id, log)
        {
            let lemma = log.lemma(&grounds, log.all(core.conflict.lits.iter().copied()));
            log.keep_in_passing(lemma);
        }
        halt
    }

    /// Leaves a reason with literals from before `until`, and no bounds.
    fn expand(&mut self, why: &mut Why, until: u32, trail: &Trail) -> Result<(), Error> {
        self.integers.start_explanation();
        while let Some(step) = self.integers.expand(why, until, trail) {
            let (id, tag, bound, moment): Step = step;
            let (theory, past) =
                (&mut *self.slots[id as usize].theory, Past { trail, integers: &self.integers, moment });
            shielded(theory, |theory| theory.explain_with_bounds(tag, Goal::Bound(bound), &past, why))?;
        }
        Ok(())
    }

    /// Asks each theory about a total assignment. Returns true if all accept it.
    pub fn check(&mut self, core: &mut Core, budget: &mut Budget) -> Result<bool, Halt> {
        for id in self.ids() {
            let mut port = Port { core, budget, integers: &mut self.integers, requests: &mut self.requests, id };
            let outcome = shielded(&mut *self.slots[id as usize].theory, |theory| theory.check(&mut port));
            outcome.map_err(|halt| self.complete(halt, core))?;
            if !self.requests.lemmas.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What each of the first `count` theories relies on in a model, and the bounds that all do.
    pub fn relied_on(
        &mut self,
        count: TheoryId,
        (trail, budget): (&Trail, &Budget),
        is_free: &dyn Fn(Lit) -> bool,
        is_given: &dyn Fn(Lit) -> bool,
        mut take: impl FnMut(TheoryId, Vec<Lit>),
    ) -> Result<Vec<Bound>, Error> {
        let model = Reliance { trail, is_free, budget, integers: &self.integers, is_given, bounds: RefCell::default() };
        for (slot, id) in self.slots.iter_mut().zip(0..count) {
            let lits: Vec<Lit> = shielded(&mut *slot.theory, |theory| theory.relied_on(&model))?;
            debug_assert!(lits.iter().all(|&lit| trail.is_true(lit)));
            take(id, lits);
        }
        Ok(model.bounds.into_inner())
    }

    /// Undoes the levels above `level`, in the core and in each theory that has seen them.
    pub fn backtrack(&mut self, core: &mut Core, level: u32) {
        if level >= core.trail.level() {
            return;
        }
        core.backtrack(level);
        let kept: usize = core.trail.lits().len();
        if let Some(tracer) = &mut core.tracer {
            tracer.reported = tracer.reported.min(kept);
            tracer.report(StepKind::Backtrack, level, None, None, &[]);
        }
        self.delivered = self.delivered.min(kept);
        self.linear.backtrack(kept);
        self.integers.backtrack(kept);
        self.watch = Watch::default();
        let mut last: Option<TheoryId> = None;
        while let Some((_, id)) = self.touched.pop_if(|&mut (touched_at, _)| touched_at > level) {
            if last.replace(id) == Some(id) {
                continue;
            }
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
        match (std::mem::replace(&mut slot.is_queued, true), slot.turn) {
            (true, _) => {}
            (false, Turn::CheapModule) => self.cheap.push_back(id),
            (false, turn) => self.queue.push(Reverse((turn, id))),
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

impl LazyReasons for Theories {
    fn explain(&mut self, id: TheoryId, tag: u32, lit: Lit, trail: &Trail, clause: &mut Vec<Lit>) -> Result<(), Error> {
        if id == ROWS {
            return self.linear.explain(tag, lit, trail, clause);
        }
        let (mut why, moment) = (std::mem::take(&mut self.why), self.integers.before(lit, trail));
        why.clear();
        if id == BOUNDS {
            self.integers.explain(tag, lit, moment, &mut why);
        } else {
            let (theory, past) =
                (&mut *self.slots[id as usize].theory, Past { trail, integers: &self.integers, moment });
            shielded(theory, |theory| theory.explain_with_bounds(tag, Goal::Lit(lit), &past, &mut why))?;
        }
        self.expand(&mut why, moment.position, trail)?;
        clause.extend_from_slice(&why.clause);
        self.why = why;
        Ok(())
    }

    fn grounds(&mut self, id: TheoryId, log: &Log) -> Option<Vec<TheoryId>> {
        (id == BOUNDS || log.leaf(id).is_some()).then(|| self.integers.take_grounds().chain([id]).collect())
    }

    fn has_integers(&self) -> bool {
        !self.integers.is_empty()
    }

    fn drop_weaker_bounds(&mut self, learnt: &mut Vec<Lit>) {
        self.integers.drop_weaker_bounds(learnt);
    }

    fn is_propagator(&self, id: TheoryId) -> bool {
        self.slots.get(id as usize).is_some_and(|slot| slot.turn != Turn::Nested)
    }
}
