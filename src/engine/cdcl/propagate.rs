//! Unit propagation with two watched literals.
//!
//! Most of a search is spent in this loop, and it is the one place where the crate skips bounds checks. Debug builds
//! keep them. The indices are in bounds because:
//!
//! - every literal in a clause, in a watch or on the trail is of a variable that the core has made, and the tables
//!   by literal never shrink while the clauses are watched;
//! - every span lies within its pool, which only grows here, and a list moves only when it is pushed to;
//! - every watch that is not binary points at the header of a clause in the arena, whose cursor is from 2 to its
//!   length.

#![expect(unsafe_code, reason = "bounds checks are a measurable part of propagation")]

use super::{
    ClauseRef, Core, Reason,
    arena::{CURSOR, HEADER, LEN},
    watches::Watch,
};
use crate::engine::lit::Lit;

/// `$list[$index]`, for an index that the rules above keep in bounds.
macro_rules! at {
    ($list:expr, $index:expr) => {
        *{
            let index: usize = $index;
            // SAFETY: see the top of this file.
            unsafe { $list.get_unchecked_mut(index) }
        }
    };
}

impl Core {
    /// Returns false on a conflict, which is left in `self.conflict`.
    pub fn propagate(&mut self) -> bool {
        self.propagate_without(ClauseRef::BINARY)
    }

    /// Propagates as if one clause of the arena were not there.
    pub(super) fn propagate_without(&mut self, ignored: ClauseRef) -> bool {
        if !self.is_watched {
            self.watch_all();
        }
        let start = self.propagated;
        let mut is_consistent = true;
        while is_consistent && let Some(&lit) = self.trail.lits().get(self.propagated) {
            self.propagated += 1;
            is_consistent = self.visit_watches(!lit, ignored);
        }
        self.counts.propagations += (self.propagated - start) as u64;
        is_consistent
    }

    #[inline(always)]
    fn visit_watches(&mut self, false_lit: Lit, ignored: ClauseRef) -> bool {
        let span = at!(self.watches.spans, false_lit.index());
        let (mut read, mut kept, end) = (span.start, span.start, span.start + span.len as usize);
        let mut ticks = 1 + u64::from(span.len / 8);
        let mut falsified: Option<Watch> = None;
        while read < end {
            let watch @ Watch { blocker, clause } = at!(self.watches.items, read);
            at!(self.watches.items, kept) = watch;
            read += 1;
            kept += 1;
            let blocker_value = at!(self.trail.values, blocker.index());
            if blocker_value > 0 {
                continue;
            }
            if clause.is_binary() {
                if blocker_value < 0 {
                    falsified = Some(watch);
                    break;
                }
                self.trail.assign(blocker, Reason::Binary(false_lit));
                continue;
            }
            ticks += 1;
            let (words, values) = (&mut self.arena.words, &mut self.trail.values);
            let first = clause.at(HEADER);
            let other = Lit(at!(words, first).0 ^ at!(words, first + 1).0 ^ false_lit.0);
            let other_value = at!(values, other.index());
            if other_value > 0 {
                at!(self.watches.items, kept - 1).blocker = other;
                continue;
            }
            // Going on where the last search ended keeps long clauses from costing quadratic time.
            let (cursor, len) = (at!(words, clause.at(CURSOR)).index(), at!(words, clause.at(LEN)).index());
            let mut is_open = |&index: &usize| at!(values, at!(words, first + index).index()) >= 0;
            if let Some(index) = (cursor..len).find(&mut is_open).or_else(|| (2..cursor).find(&mut is_open)) {
                let replacement = at!(words, first + index);
                at!(words, clause.at(CURSOR)) = Lit(index as u32);
                if at!(values, replacement.index()) > 0 {
                    at!(self.watches.items, kept - 1).blocker = replacement;
                    continue;
                }
                at!(words, first) = other;
                at!(words, first + 1) = replacement;
                at!(words, first + index) = false_lit;
                self.watches.push(replacement, Watch { blocker: other, clause });
                kept -= 1;
            } else if clause == ignored {
                continue;
            } else if other_value == 0 {
                self.trail.assign(other, Reason::Clause(clause));
            } else {
                falsified = Some(watch);
                break;
            }
        }
        self.ticks += ticks;
        at!(self.watches.spans, false_lit.index()).len -= (read - kept) as u32;
        let Some(Watch { blocker, clause }) = falsified else { return true };
        self.watches.items.copy_within(read..end, kept);
        if clause.is_binary() {
            self.conflict.set(&[false_lit, blocker], None, None);
        } else {
            self.conflict.set(self.arena.lits(clause), Some(clause), None);
        }
        false
    }
}
