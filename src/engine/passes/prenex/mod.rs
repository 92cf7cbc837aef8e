//! Simplification of the chains of blocks that are quantified clause sets.
//!
//! A block that holds nothing but one refutation is a universal quantifier: *not exists u: not E*. A *chain* is a
//! clausal block with the blocks around it, as far out as every second one is universal. It is read as one clause set
//! under a prefix, in which the variables of the blocks further out are free. Its first block may have leaves, whose
//! variables are frozen.
//!
//! The techniques are those of *Blocked Clause Elimination for QBF* and of *Resolve and Expand*.

mod blocked;
mod eliminate;
mod equivalences;
mod expand;
mod matrix;
mod miniscope;
mod subsume;
#[cfg(test)]
mod tests;
mod worklist;

use matrix::{Matrix, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Effort;
use crate::engine::ir::{Block, HornRules, Lit, Problem, Refutation, Var, deeper};

pub(super) fn simplify(problem: &mut Problem, effort: &mut Effort<'_>) {
    let mut pass = Chains { vars: &mut problem.vars, shown: problem.shown, effort };
    pass.visit(&mut problem.root);
}

struct Chains<'a, 'b> {
    /// The problem's count of variables.
    vars: &'a mut u32,
    shown: u32,
    effort: &'a mut Effort<'b>,
}

/// The block that must fail for this one to hold, if there is just one.
fn only_refuted(block: &Block) -> Option<&Block> {
    match &block.refutations[..] {
        [Refutation { guard: Lit::TRUE, block: inner, .. }] => Some(inner),
        _ => None,
    }
}

/// The blocks from `first` inwards, if they are a chain.
fn chain<'a>(first: &'a Block, is_first_universal: bool, effort: &mut Effort<'_>) -> Option<Vec<&'a Block>> {
    let (mut blocks, mut is_universal) = (Vec::new(), is_first_universal);
    for block in std::iter::successors(Some(first), |block| only_refuted(block)) {
        effort.spend(1);
        let is_leaf_inside: bool = block.has_leaves() && (is_universal || !blocks.is_empty());
        if is_leaf_inside || is_universal && block.clauses.len() > 0 || effort.is_spent() {
            return None;
        }
        blocks.push(block);
        is_universal = !is_universal;
    }
    (is_universal && blocks.last()?.refutations.is_empty()).then_some(blocks)
}

impl Chains<'_, '_> {
    fn visit(&mut self, block: &mut Block) {
        if let Some(blocks) = chain(block, false, self.effort) {
            if let Some(simpler) = self.simplified(&blocks) {
                *block = simpler;
            }
            return;
        }
        let siblings: usize = block.refutations.len();
        for mut refutation in std::mem::take(&mut block.refutations) {
            // A universal block starts a chain whose first existential block is empty.
            let empty = Block::default();
            let simpler = match chain(&refutation.block, true, self.effort) {
                Some(inner) => self.simplified(&[&[&empty], &inner[..]].concat()),
                // One block of several may seldom be asked. If it is asked often, its engine simplifies it.
                None if siblings > 1 && refutation.block.is_clausal() => None,
                None => {
                    deeper(|| self.visit(&mut refutation.block));
                    None
                }
            };
            match simpler {
                Some(simpler) => absorb(block, refutation.guard, simpler),
                None => block.refutations.push(refutation),
            }
        }
    }

    /// `None` if the chain is better left as it is.
    fn simplified(&mut self, blocks: &[&Block]) -> Option<Block> {
        // A Horn block needs no search, and its witnesses have the shape of the rules that its author wrote.
        let is_horn = HornRules::is_horn(blocks.last()?);
        if is_horn && blocks.len() == 1 {
            return None;
        }
        let mut matrix = self.load(blocks);
        matrix.simplify(self.effort);
        matrix.expand(self.effort);
        let mut simpler: Block = matrix.into_blocks(self.vars, blocks.iter().flat_map(|block| &block.preferred));
        (simpler.rows, simpler.leaves) = (blocks[0].rows.clone(), blocks[0].leaves.clone());
        pass_on_advice(blocks, &mut simpler);
        (!is_horn || needs_less_search(&simpler, blocks.len() - 1)).then_some(simpler)
    }

    fn load(&self, blocks: &[&Block]) -> Matrix {
        let mut matrix = Matrix::new();
        let mut local: FxHashMap<Var, Var> = FxHashMap::default();
        let in_leaves: FxHashSet<Var> = blocks[0].leaf_vars().collect();
        for (block, level) in blocks.iter().zip(0..) {
            for &var in &block.vars {
                let is_frozen: bool = var.0 <= self.shown || in_leaves.contains(&var);
                let variable = Variable { level, source: Some(var), is_frozen, is_free: false };
                local.insert(var, matrix.new_var(variable));
            }
        }
        let mut clause: Vec<Lit> = Vec::new();
        for lits in blocks.iter().flat_map(|block| block.clauses.iter()) {
            clause.clear();
            for lit in lits {
                let free = Variable { level: 0, source: Some(lit.var()), is_frozen: true, is_free: true };
                clause.push(local.entry(lit.var()).or_insert_with(|| matrix.new_var(free)).is(lit.is_positive()));
            }
            matrix.add(&mut clause);
        }
        matrix
    }
}

/// Gives the forced phases and the urgent variables to the new blocks in which their variables are now.
fn pass_on_advice(old: &[&Block], new: &mut Block) {
    let forced: FxHashSet<Lit> = old.iter().flat_map(|block| &block.forced).copied().collect();
    let urgent: FxHashSet<Lit> = old.iter().flat_map(|block| &block.urgent).copied().collect();
    let mut open: Vec<&mut Block> = vec![new];
    while let Some(block) = open.pop() {
        let lits = block.vars.iter().flat_map(|var| [var.is(true), var.is(false)]);
        block.forced.extend(lits.clone().filter(|lit| forced.contains(lit)));
        block.urgent.extend(lits.filter(|lit| urgent.contains(lit)));
        open.extend(block.refutations.iter_mut().map(|refutation| &mut refutation.block));
    }
}

/// Whether fewer than `engines` searching engines are nested in one another, counting the block's own.
fn needs_less_search(block: &Block, engines: usize) -> bool {
    block.refutations.iter().all(|Refutation { block, .. }| {
        HornRules::is_horn(block) || engines > 1 && deeper(|| needs_less_search(block, engines - 1))
    })
}

/// Adds "if `guard` holds, so does `addition`" to a block. The refutations of `addition` have no guards.
fn absorb(block: &mut Block, guard: Lit, mut addition: Block) {
    block.vars.append(&mut addition.vars);
    block.preferred.append(&mut addition.preferred);
    block.forced.append(&mut addition.forced);
    block.urgent.append(&mut addition.urgent);
    for lits in addition.clauses.iter() {
        let mut clause = [lits, &[!guard]].concat();
        if crate::engine::ir::normalize(&mut clause) {
            block.clauses.push(clause);
        }
    }
    block.refutations.extend(addition.refutations.drain(..).map(|refutation| Refutation { guard, ..refutation }));
}

impl Matrix {
    /// Applies every technique but expansion, until none finds more.
    fn simplify(&mut self, effort: &mut Effort<'_>) {
        loop {
            let changes = self.changes;
            self.subsume(effort);
            self.substitute_equivalences(effort);
            self.subsume(effort);
            self.remove_blocked(effort);
            self.merge_levels(effort);
            self.eliminate(effort);
            self.collect_garbage();
            if self.changes == changes || self.is_done(effort) {
                return self.merge_levels(effort);
            }
        }
    }
}
