//! Unit propagation with two watched literals.

use super::{ClauseRef, Core, Reason};
use crate::engine::lit::Lit;

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// Another literal of the clause. While it is true, the clause itself need not be read.
    pub blocker: Lit,
    pub clause: ClauseRef,
}

impl Core {
    /// Returns false on a conflict, which is left in `self.conflict`.
    pub fn propagate(&mut self) -> bool {
        while let Some(&lit) = self.trail.lits().get(self.propagated) {
            self.propagated += 1;
            self.counts.propagations += 1;
            if !self.visit_watches(!lit) {
                return false;
            }
        }
        true
    }

    #[inline]
    fn visit_watches(&mut self, false_lit: Lit) -> bool {
        let mut watches = std::mem::take(&mut self.watches[false_lit.index()]);
        let (mut read, mut kept) = (0, 0);
        let mut is_consistent = true;
        while read < watches.len() {
            let Watch { blocker, clause } = watches[read];
            watches[kept] = watches[read];
            read += 1;
            kept += 1;
            let blocker_value = self.trail.value(blocker);
            if blocker_value > 0 {
                continue;
            }
            if clause.is_binary() {
                if blocker_value < 0 {
                    self.conflict.set(&[false_lit, blocker], None, None);
                    is_consistent = false;
                    break;
                }
                self.trail.assign(blocker, Reason::Binary(false_lit));
                continue;
            }
            let (cursor, lits) = self.arena.visit(clause);
            let other = Lit(lits[0].0 ^ lits[1].0 ^ false_lit.0);
            let other_value = self.trail.value(other);
            if other_value > 0 {
                watches[kept - 1].blocker = other;
                continue;
            }
            // Going on where the last search ended keeps long clauses from costing quadratic time.
            let start = *cursor as usize;
            let is_open = |&lit: &Lit| self.trail.value(lit) >= 0;
            let found = (lits[start..].iter().position(is_open).map(|offset| start + offset))
                .or_else(|| lits[2..start].iter().position(is_open).map(|offset| 2 + offset));
            if let Some(index) = found {
                *cursor = index as u32;
                let replacement = lits[index];
                if self.trail.is_true(replacement) {
                    watches[kept - 1].blocker = replacement;
                } else {
                    (lits[0], lits[1], lits[index]) = (other, replacement, false_lit);
                    self.watches[replacement.index()].push(Watch { blocker: other, clause });
                    kept -= 1;
                }
            } else if other_value == 0 {
                self.trail.assign(other, Reason::Clause(clause));
            } else {
                self.conflict.set(lits, Some(clause), None);
                is_consistent = false;
                break;
            }
        }
        watches.drain(kept..read);
        self.watches[false_lit.index()] = watches;
        is_consistent
    }
}
