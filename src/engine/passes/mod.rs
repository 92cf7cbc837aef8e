//! Passes over the tree of blocks. Each keeps the models on the expression's scope exactly as they are.
//!
//! [`rewrite`] runs these in order:
//! 1. [`aliases`] merges the equal literals of the outermost block, which [`congruence`] finds. [`unread`] then drops
//!    the gates there that nothing reads.
//! 2. [`separate`] takes leaves out of blocks with which they share no hidden variable.
//! 3. [`prenex`] simplifies chains of blocks as quantified clause sets, and miniscopes them.
//! 4. [`gates`] finds the hidden variables that are functions of others.
//! 5. [`hoist`] moves each such gate out to the block of its latest input.

mod aliases;
#[cfg(test)]
mod cases;
mod congruence;
mod definitions;
mod effort;
mod gates;
mod hoist;
mod parts;
mod prenex;
mod selectors;
mod separate;
mod spans;
#[cfg(test)]
mod tests;
mod unread;

pub(super) use congruence::Congruence;
pub(super) use definitions::Definitions;
use effort::Effort;
pub(super) use parts::{Partition, Splitter};
pub(super) use selectors::add_selectors;
pub(super) use spans::check_spans;

use super::{ir::Problem, sat::Budget};
use crate::error::Error;

/// Says whether a problem has a model, if that is easy.
pub(super) type Oracle<'a> = &'a mut dyn FnMut(Problem) -> Option<bool>;

/// A limit that cuts the passes short is an error, because the problem may be far too large as it stands.
pub(super) fn rewrite(problem: &mut Problem, oracle: Oracle<'_>, budget: &Budget) -> Result<(), Error> {
    // Where all is in the scope, no variable could go.
    if problem.vars > problem.shown + 1 {
        aliases::merge(problem);
        unread::drop_unread(problem);
    }
    if problem.root.refutations.is_empty() {
        return Ok(());
    }
    let size: usize = problem.root.tree().skip(1).map(|block| block.clauses.items().len()).sum();
    separate::separate(problem, oracle);
    for pass in [prenex::simplify, gates::recover] {
        let mut effort = Effort::new(size, budget);
        pass(problem, &mut effort);
        effort.finish()?;
    }
    hoist::hoist(problem);
    Ok(())
}
