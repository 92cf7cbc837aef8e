//! A block of Horn clauses, decided by its least model.
//!
//! If the least model lacks falsum, an unfounded set around falsum gives a witness. If an indispensable atom hangs on
//! one rule, the blockers of that rule must stay false. Where the block has leaves, each such step needs their consent.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    origin::Origin,
    outline::Outline,
    side_conditions::SideConditions,
    strategy::{GUARD, Strategy, reject},
};
use crate::{
    engine::{
        ir::HornRules,
        sat::{LevelStatistics, Lit, Log, Naming, Statistics, StepKind},
        theories::{Event, Halt, HornState, Port, Turn},
    },
    proof::step::{Name, Step},
};

/// For a certificate, in which a witness lists only the atoms that it leaves out.
#[derive(Clone)]
pub(super) struct Named {
    origin: Origin,
    atoms: Vec<Name>,
    inputs: Vec<Name>,
    /// The same, by the host's literal.
    triggers: FxHashMap<Lit, Name>,
}

impl Named {
    /// The inputs of the rules are still literals of the problem.
    pub fn new(origin: Origin, rules: &HornRules, naming: &Naming) -> Self {
        let [atoms, inputs]: [Vec<Name>; 2] =
            [&rules.lits, &rules.inputs].map(|lits| lits.iter().map(|&lit| naming.of(lit)).collect());
        origin.journal.record(origin.block, Step::Usual(atoms.iter().copied().filter(|&name| name > 0).collect()));
        Self { origin, atoms, inputs, triggers: FxHashMap::default() }
    }

    pub fn describe(&self, outline: Outline) -> Outline {
        outline.with_origin(self.origin.clone(), |var| self.atoms[var.index() - 1])
    }
}

#[derive(Clone)]
pub(super) struct Horn {
    state: HornState,
    side: Option<Box<SideConditions>>,
    /// Takes note of each witness, for the cofactors of the blocks further out.
    outline: Option<Arc<Outline>>,
    counts: LevelStatistics,
    named: Option<Box<Named>>,
}

impl Horn {
    pub fn new(
        rules: HornRules,
        side: Option<SideConditions>,
        outline: Option<Arc<Outline>>,
        named: Option<Named>,
    ) -> Self {
        let named: Option<Box<Named>> = named.map(|named| {
            Box::new(Named {
                triggers: rules.inputs.iter().copied().zip(named.inputs.iter().copied()).collect(),
                ..named
            })
        });
        let counts = LevelStatistics { horn_theories: 1, ..LevelStatistics::default() };
        Self { state: HornState::new(rules), side: side.map(Box::new), outline, counts, named }
    }

    /// Records the witness around the marked unfounded set.
    fn certify(&mut self, denied: impl Iterator<Item = Lit>, log: &Log) -> Option<Vec<Name>> {
        let Named { origin, atoms, .. } = &**self.named.as_ref()?;
        self.state.left_out_of_witness();
        let left_out = self.state.marked().iter().filter_map(|&atom| Some(-atoms.get(atom as usize)?));
        origin.witness(denied.map(|lit| -log.meaning(lit)), left_out.collect(), Vec::new())
    }

    /// The negated inputs that the witness around the marked unfounded set needs, unless the leaves reject it.
    fn denied(&mut self, port: &mut Port<'_>) -> Result<Option<Vec<Lit>>, Halt> {
        let denied: Vec<Lit> = self.state.blocking_clause(port.trail());
        let Some(side) = &mut self.side else { return Ok(Some(denied)) };
        Ok(side.admit(&mut self.state, port)?.map(|more| [denied, more].concat()))
    }

    fn reject_witness(&mut self, guard: Lit, port: &mut Port<'_>) -> Result<(), Halt> {
        let mut denied: Option<Vec<Lit>> = None;
        if self.side.as_mut().is_none_or(|side| side.witnesses.is_due()) {
            self.state.mark_small_witness(port.trail());
            denied = self.denied(port)?;
            if denied.is_none() {
                self.state.mark_least_witness();
                denied = self.denied(port)?;
            }
            self.side.iter_mut().for_each(|side| side.witnesses.note(denied.is_some()));
        }
        let Some(denied) = denied else {
            return self.side.iter_mut().try_for_each(|side| side.whole.ask_early(guard, port));
        };
        self.counts.models += 1;
        if let Some(outline) = &self.outline {
            let atoms = 0..self.state.rules().falsum;
            outline.last_move().record(atoms.map(|atom| self.state.is_derived(atom)).collect(), Vec::new());
        }
        if let Some(log) = port.core.logged() {
            let lemma: Option<Vec<Name>> = self.certify(denied.iter().copied(), log);
            log.keep_in_passing(lemma);
        }
        reject::<Self>(guard, denied, port);
        Ok(())
    }

    /// Keeps the last ready rule of an indispensable atom from being blocked.
    fn protect(&mut self, atom: u32, guard: Lit, port: &mut Port<'_>) -> Result<(), Halt> {
        let Some(rule) = self.state.mark_last_support(atom, port.trail()) else { return Ok(()) };
        let mut reason: Vec<Lit> = self.state.blocking_clause(port.trail());
        if let Some(side) = &mut self.side {
            let Some(more) = side.admit_inference(&mut self.state, port)? else { return Ok(()) };
            reason.extend(more);
        }
        reason.push(!guard);
        for place in 0..self.state.rules().blockers[rule].len() {
            let lit: Lit = self.state.rules().inputs[self.state.rules().blockers[rule][place] as usize];
            if !port.trail().is_assigned(lit.var()) {
                if let Some(log) = port.core.logged() {
                    let lemma: Option<Vec<Name>> = self.certify(reason.iter().copied().chain([!lit]), log);
                    log.keep_as_reason(lit.var(), lemma);
                }
                port.imply(!lit, &reason);
            }
        }
        Ok(())
    }
}

impl Strategy for Horn {
    const NAME: &str = "Horn theory";
    const TURN: Turn = Turn::Horn;

    fn inputs(&self) -> impl Iterator<Item = Lit> {
        self.state.rules().inputs.iter().copied().chain(self.side.iter().flat_map(|side| side.whole.inputs()))
    }

    fn reads_partial_trails(&self) -> bool {
        true
    }

    fn propagate(&mut self, guard: Lit, events: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        self.counts.calls += 1;
        let (inputs, falsum): (u32, u32) = (self.state.rules().inputs.len() as u32, self.state.rules().falsum);
        for &event in events {
            match event.key {
                GUARD => self.state.narrowed().extend(0..=falsum),
                key if key < inputs => self.state.block(event),
                key => self.side.iter_mut().for_each(|side| side.whole.note(Event { key: key - inputs, ..event })),
            }
        }
        let is_changed: bool = self.state.settle();
        let mut narrowed: Vec<u32> = std::mem::take(self.state.narrowed());
        if self.state.has_model() {
            if !port.trail().is_false(guard) {
                self.reject_witness(guard, port)?;
            }
        } else if port.trail().is_true(guard) {
            if is_changed {
                port.trace(StepKind::Triggers, Self::NAME, || self.state.triggers());
            }
            narrowed.iter().try_for_each(|&atom| self.protect(atom, guard, port))?;
        }
        narrowed.clear();
        *self.state.narrowed() = narrowed;
        Ok(())
    }

    fn check(&mut self, guard: Lit, port: &mut Port<'_>) -> Result<(), Halt> {
        self.state.settle();
        debug_assert!(self.side.is_some() || !self.state.has_model(), "propagation rejects each witness at once");
        self.side.iter_mut().filter(|_| self.state.has_model()).try_for_each(|side| side.whole.check(guard, port))
    }

    fn triggers(&mut self) -> Vec<Lit> {
        match &mut self.side {
            Some(side) if self.state.has_model() => side.whole.triggers(),
            _ => {
                let triggers: Vec<Lit> = self.state.triggers();
                self.named.iter().for_each(|named| named.origin.core(triggers.iter().map(|lit| named.triggers[lit])));
                triggers
            }
        }
    }

    fn backtrack(&mut self, kept: usize) {
        self.state.backtrack(kept);
        self.side.iter_mut().for_each(|side| side.whole.backtrack(kept));
    }

    fn add_statistics(&self, depth: usize, statistics: &mut Statistics) {
        statistics.add(depth, &self.counts);
        self.side.iter().for_each(|side| side.add_statistics(depth, statistics));
    }

    fn diversify(&mut self, worker: usize, seed: u64) {
        self.side.iter_mut().for_each(|side| side.whole.diversify(worker, seed));
    }
}
