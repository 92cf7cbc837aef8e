//! The default route in the positive sense: "if the guard is true, this propagator does not fail".
//!
//! The propagator runs whenever its scope changes. Its reasons are put together only when conflict analysis asks.

use std::{ops::Range, sync::Arc};

use super::{
    AtomIndex, Incremental, Propagator,
    explanation::{LowerGuarded, learn_explanation},
    faulty,
    supervision::supervise,
    support::{Probe, total_structure},
    valuation::{Inference, Valuation, Why},
    wires::{EarlyRuns, GUARD, subscribe, wire},
};
use crate::{
    engine::{Event, Halt, Lit, Port, Priority, Reliance, Theory, Trail},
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
    /// The lengths of the trail and of `Acceptor::known` before the inference, and of the pool after its run.
    position: usize,
    known: usize,
    pool: usize,
}

/// An incremental state that has seen the first `fed` known literals.
#[derive(Clone)]
struct Progress {
    state: Box<dyn Incremental>,
    fed: usize,
}

#[derive(Clone)]
pub(super) struct Acceptor {
    propagator: Box<dyn Propagator>,
    guard: Lit,
    wires: Vec<Lit>,
    valuation: Valuation,
    probe: Probe,
    lower_explanation: LowerGuarded,
    early_runs: EarlyRuns,
    /// The literals on the valuation, with their trail positions.
    known: Vec<(Lit, u32)>,
    is_stale: bool,
    records: Vec<Record>,
    pool: Vec<Lit>,
    progress: Option<Progress>,
    /// Each state to go back to when the trail is cut to the given length.
    snapshots: Vec<(usize, Progress)>,
    changes: Vec<Literal>,
}

impl Acceptor {
    pub fn new(
        propagator: Box<dyn Propagator>,
        index: Arc<AtomIndex>,
        probe: Probe,
        lower_explanation: LowerGuarded,
        guard: Lit,
        wires: Vec<Lit>,
    ) -> Self {
        Self {
            progress: propagator.incremental().map(|state| Progress { state, fed: 0 }),
            propagator,
            guard,
            wires,
            valuation: Valuation::new(index),
            probe,
            lower_explanation,
            early_runs: EarlyRuns::default(),
            known: Vec::new(),
            is_stale: true,
            records: Vec::new(),
            pool: Vec::new(),
            snapshots: Vec::new(),
            changes: Vec::new(),
        }
    }

    fn run(&mut self, port: &Port<'_>) -> Result<(), Error> {
        port.budget.check()?;
        if let Some(progress) = &mut self.progress {
            let trail = port.trail();
            if let Some(below) = trail.level().checked_sub(1).map(|level| trail.len_at(level))
                && self.snapshots.last().is_none_or(|&(start, _)| start != below)
            {
                self.snapshots.push((below, progress.clone()));
            }
            self.changes.clear();
            self.changes.extend(self.known[progress.fed..].iter().map(|&(lit, _)| self.valuation.index.decode(lit)));
            progress.fed = self.known.len();
            self.valuation.run(Some(port.budget), |cx| progress.state.update(&self.changes, cx));
        } else {
            self.valuation.run(Some(port.budget), |cx| self.propagator.propagate(cx));
        }
        self.valuation.check(&*self.propagator).inspect_err(|_| {
            // The state may have stopped half-way through its changes.
            self.progress = self.propagator.incremental().map(|state| Progress { state, fed: 0 });
        })
    }

    /// Puts the inferences of the last run on the trail, and reports its failure.
    fn commit(&mut self, port: &mut Port<'_>) -> Result<(), Halt> {
        let reads = self.pool.len();
        self.pool.extend_from_slice(self.valuation.reads.get_mut());
        let given = self.pool.len();
        self.pool.extend_from_slice(&self.valuation.given);
        for index in 0..=self.valuation.inferences.len() {
            let Some(Inference { lit, why, reads: count }) =
                self.valuation.inferences.get(index).or(self.valuation.failure.as_ref()).cloned()
            else {
                break;
            };
            let grounds = match why {
                Why::Reads if self.progress.is_some() => Grounds::AllKnown,
                Why::Reads => Grounds::Shrinkable(reads..reads + count),
                Why::Given(range) => Grounds::Exact(given + range.start..given + range.end),
                Why::Hint(hint) => Grounds::Hint(hint),
            };
            let position = port.trail().lits().len();
            let record = Record { lit, grounds, position, known: self.known.len(), pool: self.pool.len() };
            // Two atoms may share a wire, so a literal that is new to the valuation may be true or false already.
            let target = lit.map_or(Lit::FALSE, |lit| wire(&self.wires, lit));
            let Some(lit) = lit.filter(|_| !port.trail().is_false(target)) else {
                let mut clause: Vec<Lit> = vec![target];
                self.write_reason(&record, port.trail(), &mut clause)?;
                return Err(port.conflict(&clause));
            };
            if !port.trail().is_true(target) {
                port.imply_lazily(target, self.records.len() as u32);
                self.records.push(record);
            }
            self.valuation.assign(lit);
            self.known.push((lit, port.trail().position_of(target)));
            self.is_stale = true;
            port.run_again();
        }
        Ok(())
    }

    /// The module has failed while its guard is unassigned.
    fn deny_guard(&mut self, port: &mut Port<'_>) {
        let start = self.pool.len();
        let (reason, is_given): (Vec<Lit>, bool) = self.valuation.reason_of_failure();
        self.pool.extend(reason);
        let grounds: Grounds = if is_given { Grounds::Exact } else { Grounds::Shrinkable }(start..self.pool.len());
        let (position, pool) = (port.trail().lits().len(), self.pool.len());
        port.imply_lazily(!self.guard, self.records.len() as u32);
        self.records.push(Record { lit: None, grounds, position, known: self.known.len(), pool });
    }

    fn write_reason(&mut self, record: &Record, trail: &Trail, clause: &mut Vec<Lit>) -> Result<(), Error> {
        let own = match record.grounds {
            Grounds::Exact(ref range) => Some(self.pool[range.clone()].to_vec()),
            Grounds::Hint(hint) => self.ask_reason(record, hint)?,
            Grounds::Shrinkable(_) | Grounds::AllKnown => None,
        };
        let reason = match (own, &record.grounds) {
            (Some(reason), _) => reason,
            (None, Grounds::Shrinkable(range)) => self.shrink(self.pool[range.clone()].to_vec(), record.lit, trail)?,
            (None, _) => {
                self.shrink(self.known[..record.known].iter().rev().map(|&(lit, _)| lit).collect(), record.lit, trail)?
            }
        };
        clause.extend(reason.into_iter().map(|lit| !wire(&self.wires, lit)));
        if trail.is_true(self.guard) {
            clause.push(!self.guard);
        }
        Ok(())
    }

    /// Rewinds the valuation to the moment of the inference, and asks the propagator.
    fn ask_reason(&mut self, record: &Record, hint: u64) -> Result<Option<Vec<Lit>>, Error> {
        let Some(lit) = record.lit else { return Ok(None) };
        self.known[record.known..].iter().for_each(|&(lit, _)| self.valuation.unassign(lit));
        let reason = self.valuation.ask_reason(&*self.propagator, lit, hint);
        self.known[record.known..].iter().for_each(|&(lit, _)| self.valuation.assign(lit));
        reason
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
        let known: PartialStructure = self.known.iter().map(|&(lit, _)| self.valuation.index.decode(lit)).collect();
        let Some(explanation) = supervise(None, || self.propagator.explanation(&known))? else { return Ok(false) };
        let find = |literal: Literal| self.valuation.index.encode(literal).map(|lit| wire(&self.wires, lit));
        learn_explanation(&*self.propagator, &*explanation, self.lower_explanation, self.guard, find, port)
    }
}

impl Theory for Acceptor {
    fn name(&self) -> String {
        self.propagator.name()
    }

    fn priority(&self) -> Priority {
        Priority::Module(self.propagator.explanation_rank())
    }

    fn attach(&mut self, port: &mut Port<'_>) {
        subscribe(self.guard, &self.wires, port);
    }

    fn propagate(&mut self, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        for event in events {
            self.is_stale = true;
            if event.key != GUARD && self.valuation.peek(Lit(event.key)).is_none() {
                self.valuation.assign(Lit(event.key));
                self.known.push((Lit(event.key), event.position));
            }
        }
        let is_active = port.trail().is_true(self.guard);
        // A state would believe in its inferences, and those count only once the guard is true.
        if !self.is_stale || port.trail().is_false(self.guard) || (!is_active && self.progress.is_some()) {
            return Ok(());
        }
        let is_early: bool = self.known.len() < self.wires.len();
        if is_early && !self.early_runs.is_due() {
            return Ok(());
        }
        self.run(port)?;
        self.is_stale = false;
        let has_news: bool = self.valuation.failure.is_some() || is_active && !self.valuation.inferences.is_empty();
        if is_early {
            self.early_runs.note(has_news);
        }
        if !has_news {
            return Ok(());
        }
        if !is_active {
            self.deny_guard(port);
            return Ok(());
        }
        if self.propagator.explanation_rank() > 0 && self.learn(port)? && self.progress.is_none() {
            self.is_stale = true;
            port.run_again();
            return Ok(());
        }
        self.commit(port)
    }

    fn backtrack(&mut self, kept: usize) {
        while let Some((lit, _)) = self.known.pop_if(|&mut (_, position)| position as usize >= kept) {
            self.valuation.unassign(lit);
        }
        while self.records.pop_if(|record| record.position >= kept).is_some() {}
        self.pool.truncate(self.records.last().map_or(0, |record| record.pool));
        while let Some((_, progress)) = self.snapshots.pop_if(|&mut (start, _)| start >= kept) {
            self.progress = Some(progress);
        }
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
