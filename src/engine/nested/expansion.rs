//! Counterexample-guided expansion: learning all that is left of a block once a witness's choices are played.
//!
//! The witness clause says that the witness must not win in the way it just did. The *cofactor* says that it must not
//! win at all: its gates are recomputed from the outer variables, the blocks of the outer player further in get
//! fresh variables for their answer, and the opponent's blocks there repeat their latest moves. The opponent's leaves
//! count as holding where the literals that they last relied on do; those of the outer player, everywhere.
//!
//! Cofactors are consequences, so leaving one out costs no answer. They have an allowance, since each makes every later
//! call of the engine slower.

use std::{ops::Range, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    encoder::Encoder,
    outline::{Move, Outline},
};
use crate::{
    engine::{
        ir::{Lit, deeper},
        theories::Port,
    },
    proof::step::{Name, Play, Step},
};

/// Blocks that fewer witnesses settle are never expanded.
const FIRST_EXPANDED: usize = 9;
/// The allowance of signals in the circuit. It grows with the witnesses, and faster with the outer engine's other
/// conflicts: an engine that has few of those spends its time on assigning the cofactors, and not on learning from them.
const FIRST_ALLOWANCE: usize = 1000;
const ALLOWANCE_PER_CONFLICT: usize = 30;
/// Past this, cofactors are learnt at ever longer intervals, up to `MAX_SIZE`.
const MAX_ALLOWANCE: usize = 200_000;
const MAX_SIZE: usize = 1_000_000;
/// So many signals that are computed count as one that is kept.
const STEPS_PER_SIGNAL: usize = 16;

#[derive(Clone)]
pub(super) struct Expansion {
    outline: Arc<Outline>,
    /// For each input, whether it is a bound of the outer engine.
    is_bound: Vec<bool>,
    witnesses: usize,
    cofactors: Option<Box<Cofactors>>,
}

#[derive(Clone)]
struct Cofactors {
    circuit: Encoder,
    /// Numbers the plays: an earlier play, the position of a refutation there, and the opponent's move in it if it is
    /// the opponent's. The outer player's answers may depend on the play so far and on nothing else.
    plays: FxHashMap<(u32, usize, Vec<bool>), u32>,
    answers: FxHashMap<u32, Vec<Lit>>,
    steps: usize,
    certified: Option<Certified>,
}

/// What a certificate needs to know of the cofactors.
#[derive(Clone)]
struct Certified {
    host: u32,
    /// By play: its number there.
    numbers: Vec<u32>,
    /// The plays of the current cofactor, unless the checker would build another circuit from them.
    current: Option<Vec<u32>>,
}

impl Expansion {
    /// `None` if a cofactor would say no more than a witness clause, or would need outer integers.
    pub fn new(outline: &Arc<Outline>, is_bound: Vec<bool>) -> Option<Self> {
        let is_plain = outline.sides.is_empty() && outline.refuted.is_empty();
        // A cofactor with answers in it names no single move.
        let is_barred: bool = !outline.refuted.is_empty()
            && outline.named.as_ref().is_some_and(|named| named.0.journal.is_for_strategy());
        (!is_plain && !is_barred && outline.views.is_empty()).then(|| Self {
            outline: Arc::clone(outline),
            is_bound,
            witnesses: 0,
            cofactors: None,
        })
    }

    /// Learns the cofactor of the block's latest model, if it fits the allowance.
    pub fn note_witness(&mut self, guard: Lit, inputs: &[Lit], port: &mut Port<'_>) {
        self.witnesses += 1;
        if self.witnesses < port.core.schedule.pick(FIRST_EXPANDED, 1) {
            return;
        }
        let cofactors = self.cofactors.get_or_insert_with(|| {
            let (plays, answers) = Default::default();
            let origin = self.outline.named.as_ref().map(|named| &named.0);
            let circuit = Encoder::new(origin.map(|origin| origin.journal.clone()));
            let certified = origin.map(|origin| Certified { host: origin.host, numbers: vec![0], current: None });
            Box::new(Cofactors { circuit, plays, answers, steps: 0, certified })
        });
        let conflicts = (port.core.counts.conflicts as usize).saturating_sub(self.witnesses);
        let allowance: usize = MAX_ALLOWANCE.min(FIRST_ALLOWANCE + self.witnesses + ALLOWANCE_PER_CONFLICT * conflicts);
        // Where one cofactor is larger than the allowance, a few of them may still settle the block.
        let is_due = cofactors.circuit.size() + cofactors.steps / STEPS_PER_SIGNAL <= allowance
            || self.witnesses.is_power_of_two();
        if !is_due || cofactors.circuit.size() > MAX_SIZE {
            return;
        }
        let inputs =
            inputs.iter().zip(&self.is_bound).map(|(&lit, &is_bound)| cofactors.circuit.leaf(lit, is_bound, port));
        let inputs: Vec<Lit> = inputs.collect();
        cofactors.certified.iter_mut().for_each(|certified| certified.current = Some(Vec::new()));
        let wins = cofactors.holds(&self.outline, &inputs, (0, 0), true);
        if let (Some(certified), Some(log)) = (&mut cofactors.certified, port.core.logged()) {
            let Some(plays) = certified.current.take().filter(|plays| !plays.is_empty()) else { return };
            log.journal.record(log.block, Step::Expand(plays));
        }
        // The guard occurs in one sign only, so it does not matter whether it is a bound.
        let guard = cofactors.circuit.leaf(guard, true, port);
        let refuted = cofactors.circuit.or([!guard, !wins]);
        cofactors.circuit.require(refuted, port);
    }
}

impl Cofactors {
    /// A signal that implies that an opponent's block holds; or that can be made true if an own block holds.
    fn holds(&mut self, outline: &Outline, inputs: &[Lit], place: (u32, usize), is_opponent: bool) -> Lit {
        if self.certified.is_some() && (outline.leaves > 0 || !outline.rows.is_empty() || !outline.views.is_empty()) {
            return Lit::TRUE.is(!is_opponent);
        }
        let last: Move = if is_opponent { outline.last_move().clone() } else { Move::none() };
        let Move { choices: moved, support: Some(support) } = last else { return Lit::FALSE };
        self.steps += outline.vars;
        let mut values: Vec<Lit> = vec![Lit::FALSE; 2 * outline.vars];
        values[Lit::TRUE.index()] = Lit::TRUE;
        outline.bounds.iter().zip(inputs).for_each(|(bound, &input)| values[bound.index()] = input);
        let constants: Vec<Lit> = moved.iter().map(|&value| Lit::TRUE.is(value)).collect();
        let next = self.plays.len() as u32 + 1;
        let play = *self.plays.entry((place.0, place.1, moved)).or_insert(next);
        let names: Vec<Name> = self.certify(outline, (place.0, play), is_opponent.then_some(&constants));
        let name = |place: usize| names.get(place).copied().unwrap_or_default();
        let fresh = || (0..outline.choices.len()).map(|place| self.circuit.choice(name(place))).collect();
        let choices = if is_opponent { &constants } else { &*self.answers.entry(play).or_insert_with(fresh) };
        for (var, &choice) in outline.choices.iter().zip(choices) {
            (values[var.is(true).index()], values[var.is(false).index()]) = (choice, !choice);
        }
        for side in &outline.sides {
            // A bound may only be asked to be true, so a gate that reads one has its negation built from other bounds.
            let opposite = values[(!side.lit).index()];
            values[side.lit.index()] = if side.is_second && !self.circuit.reads_bound(opposite) {
                !opposite
            } else {
                let conditions: Vec<Lit> = self.disjunctions(outline, side.conditions.clone(), &values);
                self.circuit.and(conditions)
            };
            if !side.is_second {
                values[(!side.lit).index()] = !values[side.lit.index()];
            } else if self.circuit.name(values[side.lit.index()]) != self.circuit.name(!opposite) {
                self.certified.iter_mut().for_each(|certified| certified.current = None);
            }
        }
        let mut conditions = self.disjunctions(outline, outline.constraints.clone(), &values);
        conditions.extend(support.iter().map(|lit| values[lit.index()]));
        for (position, refuted) in outline.refuted.iter().enumerate() {
            let inputs: Vec<Lit> = refuted.inputs.iter().map(|&input| !values[(!input).index()]).collect();
            let inner = deeper(|| self.holds(&refuted.outline, &inputs, (play, position), !is_opponent));
            conditions.push(self.circuit.or([values[(!refuted.guard).index()], !inner]));
        }
        self.circuit.and(conditions)
    }

    /// Records a play, with the opponent's move if it is one. Returns the names of the own player's new choices.
    fn certify(&mut self, outline: &Outline, (earlier, play): (u32, u32), moved: Option<&Vec<Lit>>) -> Vec<Name> {
        let (Some(Certified { host, numbers, current }), Some((origin, names))) = (&mut self.certified, &outline.named)
        else {
            return Vec::new();
        };
        let mut fresh: Vec<Name> = Vec::new();
        if play as usize == numbers.len() {
            let names = || names.iter().flatten().copied();
            let choices: Vec<Name> = match moved {
                Some(moved) => {
                    names().zip(moved).map(|(name, &value)| if value == Lit::TRUE { name } else { -name }).collect()
                }
                None => names().map(Name::abs).collect(),
            };
            let record = Play { earlier: numbers[earlier as usize], block: origin.block, choices };
            let (number, first): (u32, Name) = origin.journal.play(*host, record, moved.is_none());
            numbers.push(number);
            fresh.extend(names().zip(first..).map(|(name, own)| own * name.signum()));
        }
        current.iter_mut().for_each(|plays| plays.push(numbers[play as usize]));
        fresh
    }

    fn disjunctions(&mut self, outline: &Outline, ids: Range<usize>, values: &[Lit]) -> Vec<Lit> {
        let disjunction = |id: usize| {
            self.steps += outline.clauses[id].len();
            self.circuit.or(outline.clauses[id].iter().map(|lit| values[lit.index()]))
        };
        ids.map(disjunction).collect()
    }
}
