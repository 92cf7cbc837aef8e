//! The leaves and rows of a block whose clauses are Horn.
//!
//! The clauses alone are a relaxation: while they have no model, the block has none. When they have one, the leaves
//! are asked about it, and only if they reject it does an engine search the whole block.

use rustc_hash::FxHashMap;

use super::{
    abstraction::ClausalAbstraction,
    strategy::Strategy,
    witness::{Verdict, Witnesses},
};
use crate::engine::{
    sat::{Lit, Statistics, Trail},
    theories::{Backoff, Halt, HornState, Port},
};

/// The models that were accepted are forgotten when they take this many words.
const MAX_REMEMBERED: usize = 1 << 20;
const WORDS_PER_MODEL: usize = 16;
/// At first the leaves are asked about one inference for each atom, as long as that shows them at most so many inputs.
const FIRST_INPUTS: usize = 1 << 20;

/// What the leaves read.
#[derive(Clone, Copy)]
pub(super) enum Input {
    Outer(Lit),
    /// An atom of the rules, and the value that helps.
    Atom(u32, bool),
}

impl Input {
    fn holds(self, is_left_out: &[bool], trail: &Trail) -> bool {
        match self {
            Self::Outer(lit) => trail.is_true(lit),
            Self::Atom(atom, value) => is_left_out[atom as usize] != value,
        }
    }
}

#[derive(Clone)]
pub(super) struct SideConditions {
    pub whole: ClausalAbstraction,
    /// Asking the leaves is optional, for a witness and for an inference.
    pub witnesses: Backoff<4>,
    inferences: Backoff<4>,
    /// So is finding out which inputs they need, unless some are outer literals.
    shrinking: Backoff<4>,
    /// How many inferences may still be asked about in any case.
    credit: usize,
    leaves: Witnesses,
    inputs: Vec<Input>,
    reads_outside: bool,
    /// The inputs that the leaves needed when they last did without some.
    sufficient: Option<Vec<Input>>,
    /// The models behind inferences recur. These were accepted: the atoms that each leaves out, sorted, and the
    /// negations of the outer literals that the leaves need.
    accepted: FxHashMap<Vec<u32>, Vec<Lit>>,
    remembered: usize,
}

impl SideConditions {
    pub fn new(mut leaves: Witnesses, inputs: Vec<Input>, whole: ClausalAbstraction, atoms: usize) -> Self {
        // They mostly accept, and then a look at a part of the inputs is in vain.
        leaves.inner.0.state().1.awaits_assumptions = true;
        let (witnesses, inferences, shrinking, accepted) = Default::default();
        let reads_outside: bool = inputs.iter().any(|input| matches!(input, Input::Outer(_)));
        Self {
            whole,
            witnesses,
            inferences,
            credit: atoms.min(FIRST_INPUTS / inputs.len().max(1)),
            shrinking,
            leaves,
            inputs,
            reads_outside,
            sufficient: None,
            accepted,
            remembered: 0,
        }
    }

    /// If the leaves accept the model around the marked unfounded set: the negations of the outer literals that they
    /// need for it.
    pub fn admit(&mut self, state: &mut HornState, port: &mut Port<'_>) -> Result<Option<Vec<Lit>>, Halt> {
        match self.recall(state, port.trail()) {
            None => self.ask(state.left_out_of_witness(), port),
            known => Ok(known),
        }
    }

    /// Like [`admit`](Self::admit). One inference is not worth a search among the leaves, so they are asked only as long
    /// as their answers are of use again.
    pub fn admit_inference(&mut self, state: &mut HornState, port: &mut Port<'_>) -> Result<Option<Vec<Lit>>, Halt> {
        if let Some(denied) = self.recall(state, port.trail()) {
            self.inferences.note(true);
            return Ok(Some(denied));
        } else if self.credit == 0 && !self.inferences.is_due() {
            return Ok(None);
        }
        self.credit = self.credit.saturating_sub(1);
        self.inferences.note(false);
        let Some(denied) = self.ask(state.left_out_of_witness(), port)? else { return Ok(None) };
        self.remembered += WORDS_PER_MODEL + state.marked().len() + denied.len();
        if self.remembered > MAX_REMEMBERED {
            (self.accepted, self.remembered) = Default::default();
        }
        self.accepted.insert(sorted(state.marked()), denied.clone());
        Ok(Some(denied))
    }

    /// An earlier answer that applies.
    fn recall(&self, state: &mut HornState, trail: &Trail) -> Option<Vec<Lit>> {
        let is_left_out: &[bool] = state.left_out_of_witness();
        let applies = |inputs: &&Vec<Input>| inputs.iter().all(|input| input.holds(is_left_out, trail));
        self.sufficient.as_ref().filter(applies).map(|inputs| denied(inputs)).or_else(|| {
            let denied: &Vec<Lit> = self.accepted.get(&sorted(state.marked()))?;
            denied.iter().all(|&lit| trail.is_false(lit)).then(|| denied.clone())
        })
    }

    fn ask(&mut self, is_left_out: &[bool], port: &mut Port<'_>) -> Result<Option<Vec<Lit>>, Halt> {
        let values = self.inputs.iter().map(|input| input.holds(is_left_out, &port.core.trail));
        if !self.reads_outside && !self.shrinking.is_due() {
            return Ok(self.leaves.exists((0..).zip(values), port.budget)?.then(Vec::new));
        }
        let verdict: Verdict = self.leaves.ask((0..).zip(values.clone()), &[], port.budget)?;
        let Verdict::Witness(needed, _) = verdict else { return Ok(None) };
        let is_shrunk: bool = needed.is_empty() || needed.len() < values.filter(|&holds| holds).count();
        self.shrinking.note(is_shrunk);
        let needed: Vec<Input> = needed.into_iter().map(|input| self.inputs[input as usize]).collect();
        let denied: Vec<Lit> = denied(&needed);
        if is_shrunk {
            self.sufficient = Some(needed);
        }
        Ok(Some(denied))
    }

    pub fn add_statistics(&self, depth: usize, statistics: &mut Statistics) {
        self.whole.add_statistics(depth, statistics);
        self.leaves.inner.add_statistics(statistics);
    }
}

fn denied(inputs: &[Input]) -> Vec<Lit> {
    inputs.iter().filter_map(|input| if let Input::Outer(lit) = *input { Some(!lit) } else { None }).collect()
}

fn sorted(atoms: &[u32]) -> Vec<u32> {
    let mut atoms: Vec<u32> = atoms.to_vec();
    atoms.sort_unstable();
    atoms
}
