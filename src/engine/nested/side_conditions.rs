//! The leaves and rows of a block whose clauses are Horn.
//!
//! The clauses alone are a relaxation: while they have no model, the block has none. When they have one, the leaves
//! are asked about it, and only if they reject it does an engine search the whole block.

use super::{
    abstraction::ClausalAbstraction,
    strategy::Strategy,
    witness::{Verdict, Witnesses},
};
use crate::engine::{
    sat::{Lit, Statistics, Trail},
    theories::{Backoff, Halt, Port},
};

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
    pub inferences: Backoff<4>,
    /// How often the leaves were asked, because their last answer did not apply.
    pub asked: u64,
    leaves: Witnesses,
    inputs: Vec<Input>,
    /// The inputs that the leaves needed when they last accepted.
    sufficient: Option<Vec<Input>>,
}

impl SideConditions {
    pub fn new(leaves: Witnesses, inputs: Vec<Input>, whole: ClausalAbstraction) -> Self {
        let (witnesses, inferences) = Default::default();
        Self { whole, witnesses, inferences, asked: 0, leaves, inputs, sufficient: None }
    }

    /// If the leaves accept a model of the rules: the negations of the outer literals that they need for it.
    pub fn admit(&mut self, is_left_out: &[bool], port: &mut Port<'_>) -> Result<Option<Vec<Lit>>, Halt> {
        let holds = |input: &Input| input.holds(is_left_out, &port.core.trail);
        if !self.sufficient.as_ref().is_some_and(|inputs| inputs.iter().all(holds)) {
            self.asked += 1;
            let verdict: Verdict = self.leaves.ask((0..).zip(self.inputs.iter().map(holds)), &[], port.budget)?;
            let Verdict::Witness(needed, _) = verdict else { return Ok(None) };
            self.sufficient = Some(needed.into_iter().map(|input| self.inputs[input as usize]).collect());
        }
        let denied = |input: &Input| if let Input::Outer(lit) = *input { Some(!lit) } else { None };
        Ok(Some(self.sufficient.iter().flatten().filter_map(denied).collect()))
    }

    pub fn add_statistics(&self, depth: usize, statistics: &mut Statistics) {
        self.whole.add_statistics(depth, statistics);
        self.leaves.inner.add_statistics(statistics);
    }
}
