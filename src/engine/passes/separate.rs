//! Takes out of each inner block what shares no hidden variable with the rest, and would keep the other passes and
//! the least model from the rest.
//!
//! A part that reads nothing outside is a constant, which a short search decides. Parts with leaves get a refutation
//! of their own: a conjunction of independent parts has no model just if one of them has none.

use super::{Oracle, Splitter, parts::Part};
use crate::engine::ir::{Block, Lit, Problem, Refutation, Var, deeper, normalize};

/// Looking at a block reads all blocks inside it. Deep chains get no more than so many looks at each literal.
const MAX_LOOKS: usize = 32;

const REST: u32 = 0;
const WITH_LEAVES: u32 = 1;
const CLOSED: u32 = 2;

pub(super) fn separate(problem: &mut Problem, oracle: Oracle<'_>) {
    let steps_left: usize = MAX_LOOKS * problem.root.size();
    Separation { vars: &mut problem.vars, splitter: Splitter::default(), oracle, steps_left }.visit(&mut problem.root);
}

struct Separation<'a, 'b> {
    vars: &'a mut u32,
    splitter: Splitter,
    oracle: Oracle<'b>,
    steps_left: usize,
}

fn group(part: &Part) -> u32 {
    match part {
        Part { constraints: 0, .. } | Part { has_refutations: true, .. } => REST,
        Part { is_open: false, .. } => CLOSED,
        Part { has_leaves: true, .. } => WITH_LEAVES,
        _ => REST,
    }
}

impl Separation<'_, '_> {
    fn visit(&mut self, block: &mut Block) {
        for Refutation { guard, block: mut inner, .. } in std::mem::take(&mut block.refutations) {
            deeper(|| self.visit(&mut inner));
            match self.split(inner) {
                None => {}
                Some((rest, None)) => block.refutations.push(Refutation::new(guard, rest)),
                Some((rest, Some(leaves))) => {
                    let guards: [Lit; 2] = [*self.vars, *self.vars + 1].map(|var| Var(var).is(true));
                    *self.vars += 2;
                    block.vars.extend(guards.map(Lit::var));
                    block.preferred.push(guards[0]);
                    let mut clause: Vec<Lit> = vec![!guard, guards[0], guards[1]];
                    if normalize(&mut clause) {
                        block.clauses.push(clause);
                    }
                    block.refutations.extend([Refutation::new(guards[0], rest), Refutation::new(guards[1], leaves)]);
                }
            }
        }
    }

    /// The rest of the block, and the parts that need a refutation of their own. `None` if it has no model.
    fn split(&mut self, block: Block) -> Option<(Block, Option<Block>)> {
        if self.steps_left == 0 || block.clauses.len() == 0 && !block.has_leaves() {
            return Some((block, None));
        }
        let partition = self.splitter.reserve(*self.vars).partition(&block);
        self.steps_left = self.steps_left.saturating_sub(partition.parts.iter().map(|part| part.size).sum());
        let has = |wanted: u32| partition.parts.iter().any(|part| part.constraints > 0 && group(part) == wanted);
        let [has_rest, has_leaves, has_closed] = [REST, WITH_LEAVES, CLOSED].map(has);
        if [has_rest, has_leaves, has_closed].into_iter().filter(|&has| has).count() < 2 {
            return Some((block, None));
        }
        let groups: Vec<u32> = partition.parts.iter().map(group).collect();
        let mut blocks = self.splitter.distribute(block, &partition, &groups, 3).into_iter();
        let [mut rest, mut leaves, closed] = [(); 3].map(|()| blocks.next().unwrap_or_default());
        match has_closed.then(|| (self.oracle)(self.splitter.detach(closed.clone(), &[]))) {
            Some(Some(false)) => return None,
            Some(None) => leaves.append(closed),
            Some(Some(true)) | None => {}
        }
        if has_rest && (has_leaves || !leaves.vars.is_empty()) {
            return Some((rest, Some(leaves)));
        }
        rest.append(leaves);
        Some((rest, None))
    }
}
