//! Refuses a tree whose engines would not fit in memory, before any is built.
//!
//! An outer literal has a variable in each engine between its own block and a block that reads it.

use crate::{
    engine::ir::{Block, Lit, Problem, deeper},
    error::Error,
};

const MAX_COPIES: u64 = 1 << 23;

pub(in crate::engine) fn check_spans(problem: &Problem) -> Result<(), Error> {
    if problem.root.refutations.iter().all(|refutation| refutation.block.refutations.is_empty()) {
        return Ok(());
    }
    let mut spans = Spans { last_seen: vec![0; problem.vars as usize], open: Vec::new(), blocks: 0, copies: 0 };
    spans.visit(&problem.root);
    if spans.copies > MAX_COPIES {
        return Err(Error::TooLarge { what: "copies of outer atoms in nested levels", limit: MAX_COPIES });
    }
    Ok(())
}

/// Blocks are numbered in the order of their visits.
struct Spans {
    /// By variable: the last block that has declared or read it.
    last_seen: Vec<u32>,
    open: Vec<u32>,
    blocks: u32,
    copies: u64,
}

impl Spans {
    fn visit(&mut self, block: &Block) {
        let own: u32 = self.blocks;
        self.blocks += 1;
        self.open.push(own);
        block.vars.iter().for_each(|var| self.last_seen[var.index()] = own);
        for var in block.occurrences().filter(|&var| var != Lit::TRUE.var()) {
            // The open blocks that were entered since then lack the variable.
            let last: u32 = std::mem::replace(&mut self.last_seen[var.index()], own);
            self.copies += (self.open.len() - self.open.partition_point(|&open| open <= last)) as u64;
        }
        block.refutations.iter().for_each(|refutation| deeper(|| self.visit(&refutation.block)));
        self.open.pop();
    }
}
