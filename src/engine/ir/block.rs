//! What a lowering produces: a tree of blocks over one numbering of variables.

use std::{ops::Range, sync::Arc};

use crate::engine::{
    deeper,
    sat::{Lists, Lit, Var},
    theory::Theory,
};
use crate::structure::Polarity;

#[derive(Clone)]
pub(crate) struct Problem {
    /// One more than the highest variable.
    pub vars: u32,
    /// The variables up to this one are the expression's scope. A rewrite may change what all others mean.
    pub shown: u32,
    pub root: Block,
}

/// "Some values of `vars` satisfy the clauses and the parts, and no refutation whose guard holds has a model."
///
/// A block may mention its own variables and those of the blocks around it.
#[derive(Clone, Default)]
pub(crate) struct Block {
    pub vars: Vec<Var>,
    /// Normalised: sorted, without constants, repetitions or tautologies.
    pub clauses: Lists<Lit>,
    pub parts: Vec<Part>,
    pub refutations: Vec<Refutation>,
    /// Values to try first.
    pub preferred: Vec<Lit>,
    /// Values to come back to, whatever the search has tried since.
    pub insisted: Vec<Lit>,
    /// The variables that are known to be functions of others, each after its inputs.
    pub gates: Vec<Gate>,
}

/// A literal that can be made true whenever none of its clauses forbids that, at no loss to its block.
#[derive(Clone)]
pub(crate) struct Gate {
    pub lit: Lit,
    /// Positions among the block's clauses.
    pub clauses: Range<usize>,
    /// The clauses leave exactly one value. Otherwise they all contain `!lit`, and nothing else gains from `!lit`.
    pub is_two_sided: bool,
}

/// "If `guard` holds, `block` has no model."
pub(crate) struct Refutation {
    pub guard: Lit,
    pub block: Block,
}

impl Clone for Refutation {
    fn clone(&self) -> Self {
        Self { guard: self.guard, block: deeper(|| self.block.clone()) }
    }
}

/// Makes the theory of a part from its guard and its wires, both in the numbering of one engine.
pub(crate) type Build = Arc<dyn Fn(Lit, Vec<Lit>) -> Box<dyn Theory> + Send + Sync>;

/// A constraint that is not a clause, and holds if `guard` does.
#[derive(Clone)]
pub(crate) struct Part {
    pub guard: Lit,
    pub wires: Vec<(Lit, Polarity)>,
    pub build: Build,
}

impl Block {
    pub fn is_clausal(&self) -> bool {
        self.parts.is_empty() && self.refutations.is_empty()
    }

    /// Adds the clauses of a gate. They must be normalised.
    pub fn add_gate(
        &mut self,
        lit: Lit,
        is_two_sided: bool,
        clauses: impl IntoIterator<Item: IntoIterator<Item = Lit>>,
    ) {
        let start = self.clauses.len();
        clauses.into_iter().for_each(|clause| self.clauses.push(clause));
        self.gates.push(Gate { lit, clauses: start..self.clauses.len(), is_two_sided });
    }

    /// Adds a block that consists of gates.
    pub fn append_gates(&mut self, other: &Self) {
        self.vars.extend(&other.vars);
        self.preferred.extend(&other.preferred);
        self.insisted.extend(&other.insisted);
        for gate in &other.gates {
            self.add_gate(
                gate.lit,
                gate.is_two_sided,
                gate.clauses.clone().map(|id| other.clauses[id].iter().copied()),
            );
        }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        deeper(|| self.refutations.clear());
    }
}
