//! The missing direction of a one-sided gate: it is true whenever it may be.
//!
//! Without it an engine may leave the gate false for no reason, and pays an inner call to find that out. The converse
//! changes no answer, because nothing gains from the gate's being false. It reads bounds negatively, so it is given
//! to the search alone: witnesses do not need it, and the true bounds that it brings into a core are no triggers.

use super::{Gate, Lists, Lit};

/// A gate with several clauses goes without if its converse has more than this many.
const MAX_CLAUSES: usize = 8;

/// Passes on a clause for each way to satisfy all of the gate's clauses by one input each.
pub(crate) fn converse(gate: &Gate, clauses: &Lists<Lit>, mut add: impl FnMut(&mut Vec<Lit>)) {
    let own = || gate.clauses.clone().map(|id| &clauses[id]);
    let ways = own().fold(1, |ways: usize, clause| ways.saturating_mul(clause.len() - 1));
    if gate.is_two_sided || ways > MAX_CLAUSES && gate.clauses.len() > 1 {
        return;
    }
    let mut lits: Vec<Lit> = Vec::new();
    for mut way in 0..ways {
        lits.clear();
        lits.push(gate.lit);
        for clause in own() {
            // The last literal stands in for the gate's own.
            let (picked, last) = (clause[way % (clause.len() - 1)], clause[clause.len() - 1]);
            lits.push(!if picked == !gate.lit { last } else { picked });
            way /= clause.len() - 1;
        }
        add(&mut lits);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::ir::{Block, Var, normalize};

    #[test]
    fn the_converse_holds_unless_the_gate_is_false_for_no_reason() {
        for seed in 0..300 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let lit = Var(3).is(rng.bool());
            let count = rng.usize(..4);
            let draw = |_| {
                let inputs = (0..rng.usize(..3)).map(|_| Var([1, 2, 4, 5][rng.usize(..4)]).is(rng.bool()));
                let mut clause: Vec<Lit> = inputs.chain([!lit]).collect();
                normalize(&mut clause).then_some(clause)
            };
            let (mut block, mut added) = (Block::default(), Lists::default());
            block.add_gate(lit, false, (0..count).filter_map(draw));
            converse(&block.gates[0], &block.clauses, |clause| added.push(clause.iter().copied()));
            for row in 0..64 {
                let is_true = |lit: &Lit| (row >> lit.var().0 & 1 == 1) == lit.is_positive();
                let is_allowed = block.clauses.iter().all(|lits| lits.iter().any(|l| *l != !lit && is_true(l)));
                let holds = added.iter().all(|lits| lits.iter().any(is_true));
                assert_eq!(holds, is_true(&lit) || !is_allowed, "seed {seed}");
            }
        }
    }
}
