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
pub(super) use hoist::Dissolved;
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
    let size: usize = inner_size(problem);
    separate::separate(problem, oracle);
    for pass in [prenex::simplify, gates::recover] {
        let mut effort = Effort::new(size, budget);
        pass(problem, &mut effort);
        effort.finish()?;
    }
    hoist::hoist(problem);
    Ok(())
}

/// The passes that a certificate can follow: gates, where `looks_in` allows them, and hoisting.
pub(super) fn rewrite_traceably(
    problem: &mut Problem,
    looks_in: gates::Filter<'_>,
    budget: &Budget,
) -> Result<Vec<Dissolved>, Error> {
    if problem.root.refutations.is_empty() {
        return Ok(Vec::new());
    }
    let mut effort = Effort::new(inner_size(problem), budget);
    gates::recover_where(problem, looks_in, &mut effort);
    effort.finish().map(|()| hoist::hoist(problem))
}

fn inner_size(problem: &Problem) -> usize {
    problem.root.tree().skip(1).map(|block| block.clauses.items().len()).sum()
}
