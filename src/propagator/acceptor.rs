//! The default route in the positive sense: "if the guard is true, this propagator does not fail".
//!
//! The propagator runs when it is woken, and reads the trails itself. Its reasons are put together only when conflict
//! analysis asks.

use std::{cmp::Reverse, ops::Range, sync::Arc};

use super::{
    Priority, Propagator,
    explanation::learn_explanation,
    faulty,
    leaf::Watched,
    replay::Replay,
    state::State,
    supervision::supervise,
    support::Probe,
    valuation::{Inference, Source, Valuation},
    wires::{EarlyRuns, Open, Wired, fix_integers, rely, subscribe, wire},
};
use crate::{
    engine::{Bound, Event, Goal, Halt, Lit, Past, Port, Reliance, Theory, Turn, Why},
    error::Error,
    structure::PartialStructure,
};

/// Propagators in a cycle may raise each other's bounds by small steps. One that others imply stops after so many runs.
const MAX_STREAK: u64 = 8;

/// What is kept of an inference, to explain it later. Ranges are of `Acceptor::pool`.
#[derive(Clone)]
enum Grounds {
    Exact(Range<usize>),
    Shrinkable(Range<usize>),
    /// An incremental state may remember anything that was known.
    AllKnown,
    Hint(u64),
}

#[derive(Clone)]
struct Record {
    bound: Option<Bound>,
    grounds: Grounds,
    /// The place of the last literal on the trail after the inference, and the length of the pool after its run.
    position: u32,
    pool: usize,
}

#[derive(Clone)]
pub(super) struct Acceptor {
    propagator: Box<dyn Propagator>,
    watched: Arc<Watched>,
    guard: Lit,
    wires: Vec<Lit>,
    valuation: Valuation,
    probe: Probe,
    replay: Option<Box<Replay>>,
    early_runs: EarlyRuns,
    /// A decision level, and how often the propagator has been woken on it since the last backjump.
    streak: (u32, u64),
    open: Open,
    is_stale: bool,
    records: Vec<Record>,
    pool: Vec<Bound>,
    state: Option<State>,
}

impl Acceptor {
    pub fn new(propagator: Box<dyn Propagator>, watched: Arc<Watched>, guard: Lit, wires: Vec<Lit>) -> Self {
        Self {
            state: propagator.incremental().map(State::new),
            valuation: Valuation::new(Arc::clone(&watched.index)),
            probe: watched.probe(),
            replay: (watched.options.checks_reasons && !watched.is_implied).then(|| Box::new(Replay::new(&watched))),
            propagator,
            watched,
            guard,
            wires,
            early_runs: EarlyRuns::default(),
            streak: (0, 0),
            open: Open::default(),
            is_stale: true,
            records: Vec::new(),
            pool: Vec::new(),
        }
    }

    fn run(&mut self, uses_state: bool, port: &mut Port<'_>) -> Result<(), Error> {
        if self.watched.priority == Priority::High { port.budget.poll() } else { port.budget.check() }?;
        let now: Wired<'_> = Wired::now(port, &self.wires, &self.watched.index);
        match self.state.as_mut().filter(|_| uses_state) {
            Some(state) => {
                state.prepare(now, &self.watched.index, port.trail());
                self.valuation.run_on(Some(now), Some(port.budget), |cx| state.update(cx));
            }
            None => self.valuation.run_on(Some(now), Some(port.budget), |cx| self.propagator.propagate(cx)),
        }
        // The state may have stopped half-way through its changes.
        self.valuation.check(&*self.propagator).inspect_err(|_| self.forget())
    }

    fn forget(&mut self) {
        self.is_stale = true;
        self.state.iter_mut().zip(self.propagator.incremental()).for_each(|(state, fresh)| state.restart(fresh));
    }

    /// Acts on a run that has inferences or a failure, under a true guard.
    fn conclude(&mut self, uses_state: bool, port: &mut Port<'_>) -> Result<(), Halt> {
        if self.watched.rank > 0 && !self.watched.options.is_certified && self.learn(port)? && !uses_state {
            self.is_stale = true;
            port.run_again();
            return Ok(());
        }
        // Asking for a reason is another run.
        let (inferences, failure) = (std::mem::take(&mut self.valuation.inferences), self.valuation.failure.take());
        let outcome: Result<(), Halt> = self.commit(inferences.iter().chain(&failure), uses_state, port);
        self.valuation.inferences = inferences;
        outcome
    }

    /// Puts the inferences of the last run on the trails, and reports its failure.
    fn commit<'a>(
        &mut self,
        inferences: impl Iterator<Item = &'a Inference>,
        uses_state: bool,
        port: &mut Port<'_>,
    ) -> Result<(), Halt> {
        let reads: usize = self.pool.len();
        self.pool.extend_from_slice(if uses_state { &[] } else { self.valuation.reads.get_mut() });
        let given: usize = self.pool.len();
        self.pool.extend_from_slice(&self.valuation.given);
        for &Inference { bound, ref source, reads: count, .. } in inferences {
            let grounds: Grounds = match source {
                Source::Reads if uses_state => Grounds::AllKnown,
                Source::Reads => Grounds::Shrinkable(reads..reads + count),
                Source::Given(range) => Grounds::Exact(given + range.start..given + range.end),
                &Source::Hint(hint) => Grounds::Hint(hint),
            };
            let record = Record { bound, grounds, position: 0, pool: self.pool.len() };
            self.replay(&record, port)?;
            // Two atoms may share a wire, so a bound that was new to the run may be true or false already.
            let now: Wired<'_> = Wired::now(port, &self.wires, &self.watched.index);
            let Some(Bound { lit, least }) = bound.filter(|&bound| now.low(!bound.lit) < (!bound).least) else {
                let mut why = Why::default();
                bound.into_iter().for_each(|bound| self.write(!bound, &mut why));
                self.write_reason(&record, bound, &port.present(), &mut why)?;
                return Err(port.fail(why));
            };
            if now.low(lit) < least {
                let (own, tag): (Lit, u32) = (wire(&self.wires, lit), self.records.len() as u32);
                if self.watched.index.is_integer(lit) {
                    port.raise(own.at_least(least), tag)
                } else {
                    port.imply_lazily(own, tag)
                }
                self.records.push(Record { position: port.trail().lits().len() as u32 - 1, ..record });
            }
        }
        // Without a decision, no reason will be asked for.
        if port.trail().level() == 0 && self.watched.index.has_integers() && !port.is_traced() {
            self.records.clear();
            self.pool.clear();
        }
        Ok(())
    }

    /// The module has failed while its guard is unassigned.
    fn deny_guard(&mut self, port: &mut Port<'_>) -> Result<(), Error> {
        let start: usize = self.pool.len();
        let (reason, is_given): (Vec<Bound>, bool) = self.valuation.reason_of_failure();
        self.pool.extend(reason);
        let grounds: Grounds = if is_given { Grounds::Exact } else { Grounds::Shrinkable }(start..self.pool.len());
        let record = Record { bound: None, grounds, position: port.trail().lits().len() as u32, pool: self.pool.len() };
        self.replay(&record, port)?;
        port.imply_lazily(!self.guard, self.records.len() as u32);
        self.records.push(record);
        Ok(())
    }

    #[inline]
    fn replay(&mut self, record: &Record, port: &Port<'_>) -> Result<(), Error> {
        if self.replay.is_none() {
            return Ok(());
        }
        let (reason, _): (Vec<Bound>, bool) = self.reason(record, &port.present())?;
        let check = |replay: &mut Box<Replay>| replay.check(&*self.propagator, &reason, record.bound, port.budget);
        self.replay.iter_mut().try_for_each(check).inspect_err(|_| self.forget())
    }

    /// Also returns whether the propagator has given the reason.
    fn reason(&mut self, record: &Record, past: &Past<'_>) -> Result<(Vec<Bound>, bool), Error> {
        let then: Wired<'_> = Wired::then(past, &self.wires, &self.watched.index);
        let own: Option<Vec<Bound>> = match (&record.grounds, record.bound) {
            (Grounds::Shrinkable(range), _) => return Ok((self.pool[range.clone()].to_vec(), false)),
            (Grounds::Exact(range), _) => Some(self.pool[range.clone()].to_vec()),
            (&Grounds::Hint(hint), Some(bound)) => {
                self.valuation.ask_reason(&*self.propagator, Some(then), (bound, hint))?
            }
            _ => None,
        };
        Ok(own.map(|reason| (reason, true)).unwrap_or_else(|| {
            let mut known: Vec<Bound> = then.known().filter(|&bound| Some(!bound) != record.bound).collect();
            known.sort_unstable_by_key(|bound| Reverse(then.position(bound.lit)));
            (known, false)
        }))
    }

    #[inline]
    fn write(&self, Bound { lit, least }: Bound, why: &mut Why) {
        let own: Lit = wire(&self.wires, lit);
        if self.watched.index.is_integer(lit) {
            why.notable(own.at_least(least))
        } else {
            why.lit(own)
        };
    }

    /// `goal` is as much of the record's bound as is needed.
    fn write_reason(
        &mut self,
        record: &Record,
        goal: Option<Bound>,
        past: &Past<'_>,
        why: &mut Why,
    ) -> Result<(), Error> {
        if let Grounds::Exact(range) = &record.grounds {
            self.pool[range.clone()].iter().for_each(|&bound| self.write(bound, why));
        } else {
            let (reason, is_given): (Vec<Bound>, bool) = self.reason(record, past)?;
            let reason: Vec<Bound> = if is_given { reason } else { self.shrink(reason, goal, past)? };
            reason.into_iter().for_each(|bound| self.write(bound, why));
        }
        if past.trail.is_true(self.guard) {
            why.lit(self.guard);
        }
        Ok(())
    }

    /// Keeps a part of `reason` from which the propagator still derives `goal`, or fails.
    fn shrink(&mut self, reason: Vec<Bound>, goal: Option<Bound>, past: &Past<'_>) -> Result<Vec<Bound>, Error> {
        let then: Wired<'_> = Wired::then(past, &self.wires, &self.watched.index);
        let (facts, reason): (Vec<Bound>, Vec<Bound>) = reason.into_iter().partition(|&bound| then.is_fact(bound));
        let mut reason: Vec<Bound> =
            self.probe.shrink_reason(&*self.propagator, &facts, reason, goal, self.valuation.supervisor.budget())?;
        reason.sort_unstable_by_key(|bound| then.position(bound.lit));
        Ok(reason)
    }

    /// Learns the module's explanation of the last run. Returns true if that alone will take the search forward.
    fn learn(&mut self, port: &mut Port<'_>) -> Result<bool, Error> {
        let now: Wired<'_> = Wired::now(port, &self.wires, &self.watched.index);
        let known: PartialStructure = now.known().map(|bound| self.watched.index.literal(bound)).collect();
        let Some(explanation) = supervise(None, || self.propagator.explanation(&known))? else { return Ok(false) };
        learn_explanation(&*self.propagator, &*explanation, &self.watched, self.guard, &self.wires, port)
    }
}

impl Theory for Acceptor {
    fn name(&self) -> String {
        self.propagator.name()
    }

    fn turn(&self) -> Turn {
        match self.watched.priority {
            Priority::High => Turn::CheapModule,
            Priority::Normal => Turn::Module(self.watched.rank),
            Priority::Low => Turn::CostlyModule,
        }
    }

    fn guard(&self) -> Lit {
        if self.watched.is_implied { Lit::FALSE } else { self.guard }
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        let Watched { index, chosen, is_implied, .. } = &*self.watched;
        subscribe(self.guard, &mut self.wires, index, chosen.as_deref(), port);
        if !is_implied {
            fix_integers(&self.wires, index, port);
        }
        // A bound that has risen before has no event.
        let now: Wired<'_> = Wired::now(port, &self.wires, index);
        let is_told = |lit: &Lit| index.is_integer(*lit) && chosen.as_ref().is_none_or(|chosen| chosen.contains(lit));
        let risen = now.known().map(|bound| bound.lit).filter(is_told).map(|lit| Event { key: lit.0, position: 0 });
        let risen: Vec<Event> = risen.take_while(|_| self.state.is_some()).collect();
        self.state.iter_mut().for_each(|state| state.note(&risen));
    }

    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        self.is_stale |= !events.is_empty();
        self.state.iter_mut().for_each(|state| state.note(events));
        let (is_active, uses_state): (bool, bool) = (port.trail().is_true(self.guard), self.state.is_some());
        // A state would believe in its inferences, and those count only once the guard is true.
        if !self.is_stale || port.trail().is_false(self.guard) || (!is_active && uses_state) {
            return Ok(());
        }
        let is_optional: bool = self.watched.priority != Priority::High
            && (self.watched.is_implied
                || self.open.exists(Wired::now(port, &self.wires, &self.watched.index), |_| true));
        let level: u32 = port.trail().level();
        self.streak = (level, if self.streak.0 == level { self.streak.1 + 1 } else { 0 });
        let is_creeping: bool = self.watched.is_implied && self.streak.1 > MAX_STREAK;
        if is_optional && (is_creeping || !self.early_runs.is_due()) {
            return Ok(());
        }
        self.run(uses_state, port)?;
        self.is_stale = false;
        let has_news: bool = self.valuation.failure.is_some() || is_active && !self.valuation.inferences.is_empty();
        if is_optional {
            self.early_runs.note(has_news);
        }
        match (has_news, is_active) {
            (false, _) => Ok(()),
            (true, false) => Ok(self.deny_guard(port)?),
            (true, true) => self.conclude(uses_state, port),
        }
    }

    /// A module that has chosen its literals may have slept through the last changes.
    fn check(&mut self, port: &mut Port<'_>) -> Result<(), Halt> {
        if self.watched.chosen.is_none() || self.watched.is_implied || !port.trail().is_true(self.guard) {
            return Ok(());
        }
        self.run(false, port)?;
        let has_failed: bool = self.valuation.failure.is_some();
        self.early_runs.note(has_failed);
        if has_failed { self.conclude(false, port) } else { Ok(()) }
    }

    fn backtrack(&mut self, kept: usize) {
        self.streak.1 = 0;
        while self.records.pop_if(|record| record.position as usize >= kept).is_some() {}
        self.pool.truncate(self.records.last().map_or(0, |record| record.pool));
        self.state.iter_mut().for_each(|state| state.backtrack(kept));
    }

    fn explain_with_bounds(&mut self, tag: u32, goal: Goal, past: &Past<'_>, why: &mut Why) -> Result<(), Error> {
        let record: Record = self.records[tag as usize].clone();
        let needed = |bound: Bound| if let Goal::Bound(goal) = goal { bound.lit.at_least(goal.least) } else { bound };
        self.write_reason(&record, record.bound.map(needed), past, why)
    }

    fn relied_on(&mut self, model: &Reliance<'_>) -> Result<Vec<Lit>, Error> {
        if self.watched.is_implied {
            return Ok(Vec::new());
        } else if model.trail.is_false(self.guard) {
            return Ok(vec![!self.guard]);
        }
        let total: Wired<'_> = Wired::new(model.trail, model.integers, &self.wires, &self.watched.index);
        let is_true = |lit: Lit| total.low(lit) > self.watched.index.floor(lit);
        let rank = |lit: Lit| (is_true(lit) && !total.is_free(lit, model)).then(|| total.position(lit));
        match self.probe.model_part(&*self.propagator, &total.values(), rank, model.budget)? {
            Some(part) => Ok(rely(part, &self.wires, &self.watched.index, model)),
            None => Err(faulty(&*self.propagator, "rejected a structure that it had accepted".to_owned())),
        }
    }
}
