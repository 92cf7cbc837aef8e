//! The default route in the positive sense: "if the guard is true, this propagator does not fail".
//!
//! The propagator runs when it is woken, and reads the trail itself. Its reasons are put together only when conflict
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
    support::{Probe, total_structure},
    valuation::{Inference, Valuation, Why},
    wires::{EarlyRuns, GUARD, Wired, subscribe, wire},
};
use crate::{
    engine::{Event, Halt, Lit, Port, Reliance, Theory, Trail, Turn},
    error::Error,
    structure::{Literal, PartialStructure},
};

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
    lit: Option<Lit>,
    grounds: Grounds,
    /// The length of the trail before the inference, and of the pool after its run.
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
    /// The true literals that wake the propagator, with their trail positions.
    events: Vec<(Lit, u32)>,
    is_stale: bool,
    records: Vec<Record>,
    pool: Vec<Lit>,
    state: Option<State>,
}

impl Acceptor {
    pub fn new(propagator: Box<dyn Propagator>, watched: Arc<Watched>, guard: Lit, wires: Vec<Lit>) -> Self {
        Self {
            state: propagator.incremental().map(State::new),
            valuation: Valuation::new(Arc::clone(&watched.index)),
            probe: Probe::new(&watched.scope, Arc::clone(&watched.index)),
            replay: watched.options.checks_reasons.then(|| Box::new(Replay::new(&watched))),
            propagator,
            watched,
            guard,
            wires,
            early_runs: EarlyRuns::default(),
            events: Vec::new(),
            is_stale: true,
            records: Vec::new(),
            pool: Vec::new(),
        }
    }

    fn run(&mut self, uses_state: bool, port: &mut Port<'_>) -> Result<(), Error> {
        if self.watched.priority == Priority::High { port.budget.poll() } else { port.budget.check() }?;
        let wired: Option<Wired<'_>> = Some(Wired { trail: port.trail(), wires: &self.wires, until: None });
        match self.state.as_mut().filter(|_| uses_state) {
            Some(state) => {
                state.prepare(&self.events, &self.watched.index, port.trail());
                self.valuation.run_on(wired, Some(port.budget), |cx| state.update(cx));
            }
            None => self.valuation.run_on(wired, Some(port.budget), |cx| self.propagator.propagate(cx)),
        }
        // The state may have stopped half-way through its changes.
        self.valuation.check(&*self.propagator).inspect_err(|_| self.forget())
    }

    fn forget(&mut self) {
        self.state = self.propagator.incremental().map(State::new);
    }

    /// Acts on a run that has inferences or a failure, under a true guard.
    fn conclude(&mut self, uses_state: bool, port: &mut Port<'_>) -> Result<(), Halt> {
        if self.watched.rank > 0 && self.learn(port)? && !uses_state {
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

    /// Puts the inferences of the last run on the trail, and reports its failure.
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
        for &Inference { lit, ref why, reads: count } in inferences {
            let grounds: Grounds = match why {
                Why::Reads if uses_state => Grounds::AllKnown,
                Why::Reads => Grounds::Shrinkable(reads..reads + count),
                Why::Given(range) => Grounds::Exact(given + range.start..given + range.end),
                &Why::Hint(hint) => Grounds::Hint(hint),
            };
            let record = Record { lit, grounds, position: port.trail().lits().len() as u32, pool: self.pool.len() };
            self.replay(&record, port)?;
            // Two atoms may share a wire, so a literal that was new to the run may be true or false already.
            let target: Lit = lit.map_or(Lit::FALSE, |lit| wire(&self.wires, lit));
            if port.trail().is_false(target) {
                let mut clause: Vec<Lit> = vec![target];
                self.write_reason(&record, port.trail(), &mut clause)?;
                return Err(port.conflict(&clause));
            }
            if !port.trail().is_true(target) {
                port.imply_lazily(target, self.records.len() as u32);
                self.records.push(record);
            }
        }
        Ok(())
    }

    /// The module has failed while its guard is unassigned.
    fn deny_guard(&mut self, port: &mut Port<'_>) -> Result<(), Error> {
        let start: usize = self.pool.len();
        let (reason, is_given): (Vec<Lit>, bool) = self.valuation.reason_of_failure();
        self.pool.extend(reason);
        let grounds: Grounds = if is_given { Grounds::Exact } else { Grounds::Shrinkable }(start..self.pool.len());
        let record = Record { lit: None, grounds, position: port.trail().lits().len() as u32, pool: self.pool.len() };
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
        let (reason, _): (Vec<Lit>, bool) = self.reason(record, port.trail())?;
        let check = |replay: &mut Box<Replay>| replay.check(&*self.propagator, &reason, record.lit, port.budget);
        self.replay.iter_mut().try_for_each(check).inspect_err(|_| {
            self.is_stale = true;
            self.forget();
        })
    }

    /// Also returns whether the propagator has given the reason.
    fn reason(&mut self, record: &Record, trail: &Trail) -> Result<(Vec<Lit>, bool), Error> {
        let then = Wired { trail, wires: &self.wires, until: Some(record.position) };
        let own: Option<Vec<Lit>> = match (&record.grounds, record.lit) {
            (Grounds::Shrinkable(range), _) => return Ok((self.pool[range.clone()].to_vec(), false)),
            (Grounds::Exact(range), _) => Some(self.pool[range.clone()].to_vec()),
            (&Grounds::Hint(hint), Some(lit)) => {
                self.valuation.ask_reason(&*self.propagator, Some(then), (lit, hint))?
            }
            _ => None,
        };
        Ok(own.map(|reason| (reason, true)).unwrap_or_else(|| {
            let mut known: Vec<Lit> = then.known().filter(|&lit| Some(!lit) != record.lit).collect();
            known.sort_unstable_by_key(|&lit| Reverse(trail.position_of(wire(&self.wires, lit))));
            (known, false)
        }))
    }

    fn write_reason(&mut self, record: &Record, trail: &Trail, clause: &mut Vec<Lit>) -> Result<(), Error> {
        if let Grounds::Exact(range) = &record.grounds {
            clause.extend(self.pool[range.clone()].iter().map(|&lit| !wire(&self.wires, lit)));
        } else {
            let (reason, is_given): (Vec<Lit>, bool) = self.reason(record, trail)?;
            let reason: Vec<Lit> = if is_given { reason } else { self.shrink(reason, record.lit, trail)? };
            clause.extend(reason.into_iter().map(|lit| !wire(&self.wires, lit)));
        }
        if trail.is_true(self.guard) {
            clause.push(!self.guard);
        }
        Ok(())
    }

    /// Keeps a part of `reason` from which the propagator still derives `goal`, or fails.
    fn shrink(&mut self, reason: Vec<Lit>, goal: Option<Lit>, trail: &Trail) -> Result<Vec<Lit>, Error> {
        let (facts, reason): (Vec<Lit>, Vec<Lit>) =
            reason.into_iter().partition(|&lit| trail.level_of(wire(&self.wires, lit)) == 0);
        let mut reason: Vec<Lit> =
            self.probe.shrink_reason(&*self.propagator, &facts, reason, goal, self.valuation.supervisor.budget())?;
        reason.sort_unstable_by_key(|&lit| trail.position_of(wire(&self.wires, lit)));
        Ok(reason)
    }

    /// Learns the module's explanation of the last run. Returns true if that alone will take the search forward.
    fn learn(&mut self, port: &mut Port<'_>) -> Result<bool, Error> {
        let now = Wired { trail: port.trail(), wires: &self.wires, until: None };
        let known: PartialStructure = now.known().map(|lit| self.watched.index.decode(lit)).collect();
        let Some(explanation) = supervise(None, || self.propagator.explanation(&known))? else { return Ok(false) };
        let find = |literal: Literal| self.watched.index.encode(literal).map(|lit| wire(&self.wires, lit));
        learn_explanation(&*self.propagator, &*explanation, &self.watched, self.guard, find, port)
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

    fn attach(&mut self, port: &mut Port<'_>) {
        subscribe(self.guard, &self.wires, self.watched.chosen.as_deref(), port);
    }

    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        self.is_stale |= !events.is_empty();
        self.events.extend(events.iter().filter(|e| e.key != GUARD).map(|event| (Lit(event.key), event.position)));
        let (is_active, uses_state): (bool, bool) = (port.trail().is_true(self.guard), self.state.is_some());
        // A state would believe in its inferences, and those count only once the guard is true.
        if !self.is_stale || port.trail().is_false(self.guard) || (!is_active && uses_state) {
            return Ok(());
        }
        let is_partial: bool = self.watched.chosen.is_some() || self.events.len() < self.wires.len();
        let is_optional: bool = is_partial && self.watched.priority != Priority::High;
        if is_optional && !self.early_runs.is_due() {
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
        if self.watched.chosen.is_none() || !port.trail().is_true(self.guard) {
            return Ok(());
        }
        self.run(false, port)?;
        let has_failed: bool = self.valuation.failure.is_some();
        self.early_runs.note(has_failed);
        if has_failed { self.conclude(false, port) } else { Ok(()) }
    }

    fn backtrack(&mut self, kept: usize) {
        while self.events.pop_if(|event| event.1 as usize >= kept).is_some() {}
        while self.records.pop_if(|record| record.position as usize >= kept).is_some() {}
        self.pool.truncate(self.records.last().map_or(0, |record| record.pool));
        self.state.iter_mut().for_each(|state| state.backtrack(kept));
    }

    fn explain(&mut self, tag: u32, _: Lit, trail: &Trail, clause: &mut Vec<Lit>) -> Result<(), Error> {
        self.write_reason(&self.records[tag as usize].clone(), trail, clause)
    }

    fn relied_on(&mut self, model: &Reliance<'_>) -> Result<Vec<Lit>, Error> {
        if model.trail.is_false(self.guard) {
            return Ok(vec![!self.guard]);
        }
        let Self { propagator, wires, probe, .. } = self;
        let rank = |lit: Lit| {
            Some(wire(wires, lit)).filter(|&lit| !(model.is_free)(lit)).map(|lit| model.trail.position_of(lit))
        };
        match probe.model_part(&**propagator, &total_structure(wires, model.trail), rank, model.budget)? {
            Some(part) => Ok(part.into_iter().map(|lit| wire(wires, lit)).collect()),
            None => Err(faulty(&**propagator, "rejected a structure that it had accepted".to_owned())),
        }
    }
}
