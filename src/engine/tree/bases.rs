//! The bases of open nodes. A node's program takes few pivots from that of its parent, and many from any other.

use rustc_hash::FxHashMap;

use crate::engine::theories::{Basis, Program};

/// Further nodes go without one.
const MAX_BYTES: usize = 1 << 24;
const BYTES_AN_ENTRY: usize = 48;

/// By the last step of each node.
#[derive(Clone, Default)]
pub(super) struct Bases {
    by_step: FxHashMap<u32, Basis>,
    bytes: usize,
}

impl Bases {
    pub fn save(&mut self, step: u32, program: &Program) {
        if self.bytes < MAX_BYTES {
            let basis: Basis = program.basis();
            self.bytes += BYTES_AN_ENTRY + basis.len();
            self.by_step.insert(step, basis);
        }
    }

    pub fn restore(&mut self, step: u32, program: &mut Program) {
        if let Some(basis) = self.by_step.remove(&step) {
            self.bytes -= BYTES_AN_ENTRY + basis.len();
            program.restore(&basis);
        }
    }
}
