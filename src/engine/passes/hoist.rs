//! Moves each gate out to the block of its latest input.
//!
//! The outer engine can then learn clauses over the gate, and one of those covers all the inputs that give the gate
//! the same value. A block that is left with nothing but clauses over outer variables needs no engine any more.

use crate::engine::ir::{Block, Lit, Problem, Refutation, Var, deeper, normalize};

/// A refutation that has become a clause of its host.
pub(in crate::engine) struct Dissolved {
    pub host: u32,
    pub refutation: Refutation,
    /// For each of its clauses that lacks the guard, a literal which says that it is false.
    pub excuses: Vec<Lit>,
}

/// Lists each dissolved refutation after those inside it.
pub(super) fn hoist(problem: &mut Problem) -> Vec<Dissolved> {
    let mut pass = Hoisting { depths: vec![0; problem.vars as usize], open: Vec::new(), dissolved: Vec::new() };
    pass.visit(&mut problem.root);
    problem.vars = pass.depths.len() as u32;
    pass.dissolved
}

struct Hoisting {
    depths: Vec<usize>,
    /// The gates that each block around the current one gains.
    open: Vec<Block>,
    dissolved: Vec<Dissolved>,
}

impl Hoisting {
    fn visit(&mut self, block: &mut Block) {
        let depth = self.open.len();
        block.vars.iter().for_each(|var| self.depths[var.index()] = depth);
        if !block.gates.is_empty() {
            self.move_gates_out_of(block);
        }
        self.open.push(Block::default());
        block.refutations.iter_mut().for_each(|refutation| deeper(|| self.visit(&mut refutation.block)));
        let is_empty = |refutation: &mut Refutation| refutation.block.vars.is_empty() && refutation.block.is_clausal();
        for refutation in block.refutations.extract_if(.., is_empty) {
            let may_fail = refutation.block.clauses.iter().filter(|clause| !clause.contains(&refutation.guard));
            let excuses: Vec<Lit> = self.excuses(refutation.guard, may_fail, depth);
            if let Some(clause) = unless(!refutation.guard, &excuses) {
                block.clauses.push(clause);
            }
            self.dissolved.push(Dissolved { host: block.origin, refutation, excuses });
        }
        block.append(self.open.pop().unwrap_or_default());
    }

    /// The clauses of the block's gates must come before its others.
    fn move_gates_out_of(&mut self, block: &mut Block) {
        let depth = self.open.len();
        let (old, gates) = (std::mem::take(&mut block.clauses), std::mem::take(&mut block.gates));
        for gate in &gates {
            let clauses = || gate.clauses.clone().map(|id| &old[id]);
            let inputs = clauses().flatten().filter(|lit| lit.var() != gate.lit.var());
            let home = inputs.map(|lit| self.depths[lit.var().index()]).max().unwrap_or(depth);
            self.depths[gate.lit.var().index()] = home;
            if home < depth {
                self.open[home].vars.push(gate.lit.var());
            }
            if gate.is_two_sided || (depth - home).is_multiple_of(2) {
                let target = self.open.get_mut(home).unwrap_or(block);
                target.add_gate(gate.lit, gate.is_two_sided, clauses().map(|lits| lits.iter().copied()));
            } else {
                self.add_converse(gate.lit, clauses(), home);
            }
        }
        old.iter()
            .skip(gates.last().map_or(0, |gate| gate.clauses.end))
            .for_each(|lits| block.clauses.push(lits.to_vec()));
        block.vars.retain(|var| self.depths[var.index()] == depth);
    }

    /// The opponent would like `lit` to be false, and may have that only where one of its clauses forbids it.
    fn add_converse<'a>(&mut self, lit: Lit, mut clauses: impl ExactSizeIterator<Item = &'a [Lit]>, home: usize) {
        if clauses.len() == 1 {
            let inputs = clauses.next().into_iter().flatten().filter(|&&other| other != !lit);
            self.open[home].add_gate(!lit, false, inputs.map(|&input| [lit.min(!input), lit.max(!input)]));
        } else {
            let clause = unless(lit, &self.excuses(!lit, clauses, home));
            self.open[home].add_gate(!lit, false, clause);
        }
    }

    /// For each clause, a literal which says that it is false apart from `spared`. The gates that this needs go to the
    /// block at `home`.
    fn excuses<'a>(&mut self, spared: Lit, clauses: impl Iterator<Item = &'a [Lit]>, home: usize) -> Vec<Lit> {
        let mut excuses: Vec<Lit> = Vec::new();
        for clause in clauses {
            let rest = || clause.iter().copied().filter(|&other| other != spared);
            if rest().count() == 1 {
                excuses.extend(rest().map(|other| !other));
                continue;
            }
            let is_false = Var(self.depths.len() as u32).is(true);
            self.depths.push(home);
            self.open[home].vars.push(is_false.var());
            self.open[home].add_gate(is_false, false, rest().map(|other| [!other, !is_false]));
            excuses.push(is_false);
        }
        excuses
    }
}

/// "`lit` is true, unless an excuse is." `None` if that always holds.
fn unless(lit: Lit, excuses: &[Lit]) -> Option<Vec<Lit>> {
    let mut clause: Vec<Lit> = [&[lit], excuses].concat();
    normalize(&mut clause).then_some(clause)
}
