//! Rewrites of the tree of blocks. Each keeps the models on the expression's scope exactly as they are.
//!
//! They run in this order:
//! 1. [`prenex`] simplifies the innermost blocks as quantified clause sets, and splits them into independent parts.
//! 2. [`gates`] finds the hidden variables that are functions of others.
//! 3. [`hoist`] moves each such gate out to the block of its latest input.

#[cfg(test)]
mod cases;
mod effort;
mod gates;
mod hoist;
mod prenex;
#[cfg(test)]
mod tests;

use effort::Effort;

use super::{Block, Budget, Problem, deeper};

pub(super) fn rewrite(problem: &mut Problem, budget: &Budget) {
    if problem.root.refutations.is_empty() || budget.check().is_err() {
        return;
    }
    let size = literals(&problem.root);
    prenex::simplify(problem, &mut Effort::new(size, budget));
    gates::recover(problem, &mut Effort::new(size, budget));
    hoist::hoist(problem);
}

/// The size of the blocks that some engine other than the outermost would run.
fn literals(block: &Block) -> usize {
    let inner = block.refutations.iter().map(|refutation| &refutation.block);
    inner.map(|inner| inner.clauses.iter().map(<[_]>::len).sum::<usize>() + deeper(|| literals(inner))).sum()
}
