//! An inner block as a circuit over the variables of its engine: free choices, gates, and constraints on them.

use std::{
    ops::Range,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use super::HornRules;
use crate::engine::{
    deeper,
    ir::Gate,
    sat::{Lists, Lit, Var},
};

/// One literal of a gate, which is true if all its conditions hold.
pub(super) struct Side {
    pub lit: Lit,
    pub conditions: Range<usize>,
    /// The side before this one is its negation.
    pub is_second: bool,
}

/// A refutation of the block.
pub(in crate::engine) struct Refuted {
    pub guard: Lit,
    pub inputs: Vec<Lit>,
    pub outline: Arc<Outline>,
}

pub(in crate::engine) struct Outline {
    /// One more than the highest variable.
    pub(super) vars: usize,
    /// For each input, the variable that stands for it.
    pub(super) bounds: Vec<Lit>,
    /// The variables that are neither bounds nor gates.
    pub(super) choices: Vec<Var>,
    /// Each after the sides that it reads.
    pub(super) sides: Vec<Side>,
    /// The conditions of the sides, and then the constraints.
    pub(super) clauses: Lists<Lit>,
    pub(super) constraints: Range<usize>,
    pub(super) refuted: Vec<Refuted>,
    /// The block has parts, which the outline does not show.
    pub is_partial: bool,
    /// The values of `choices` in the block's latest model. Threads share it, as a residue is sound for any move.
    last_move: Mutex<Vec<bool>>,
}

impl Outline {
    pub fn new(bounds: Vec<Lit>, all: &Lists<Lit>, gates: &[Gate], refuted: Vec<Refuted>, vars: usize) -> Self {
        let (mut sides, mut clauses) = (Vec::new(), Lists::default());
        let mut is_constraint = vec![true; all.len()];
        let mut is_choice = vec![true; vars];
        for gate in gates {
            is_constraint[gate.clauses.clone()].fill(false);
            for lit in [gate.lit, !gate.lit].into_iter().take(1 + usize::from(gate.is_two_sided)) {
                let start = clauses.len();
                for clause in gate.clauses.clone().map(|id| &all[id]).filter(|clause| clause.contains(&!lit)) {
                    clauses.push(clause.iter().copied().filter(|&other| other != !lit));
                }
                sides.push(Side { lit, conditions: start..clauses.len(), is_second: lit != gate.lit });
            }
        }
        let start = clauses.len();
        all.iter().zip(is_constraint).filter(|pair| pair.1).for_each(|(lits, _)| clauses.push(lits.iter().copied()));
        gates.iter().map(|gate| &gate.lit).chain(&bounds).for_each(|lit| is_choice[lit.var().index()] = false);
        let choices: Vec<Var> = (1..vars as u32).map(Var).filter(|var| is_choice[var.index()]).collect();
        let last_move = Mutex::new(vec![false; choices.len()]);
        let constraints = start..clauses.len();
        Self { vars, bounds, choices, sides, clauses, constraints, refuted, is_partial: false, last_move }
    }

    pub fn of_horn(rules: &HornRules) -> Self {
        let atom = |atom: u32| Var(atom + 1).is(true);
        let bound = |input: u32| atom(rules.falsum + input);
        let mut clauses: Lists<Lit> = Lists::default();
        for (rule, &head) in rules.heads.iter().enumerate() {
            let body = rules.bodies[rule].iter().map(|&premise| !atom(premise));
            let blockers = rules.blockers[rule].iter().map(|&input| bound(input));
            clauses.push(body.chain(blockers).chain((head != rules.falsum).then(|| atom(head))));
        }
        let bounds = (0..rules.inputs.len() as u32).map(bound).collect();
        Self::new(bounds, &clauses, &[], Vec::new(), rules.atoms() + rules.inputs.len())
    }

    pub(super) fn last_move(&self) -> MutexGuard<'_, Vec<bool>> {
        self.last_move.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Outline {
    fn drop(&mut self) {
        deeper(|| self.refuted.clear());
    }
}
