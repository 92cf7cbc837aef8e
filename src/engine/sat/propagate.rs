//! Unit propagation with two watched literals.
//!
//! Most of a search is spent in this loop, and it is the one place where the crate skips bounds checks. Debug builds
//! keep them. The indices are in bounds because:
//!
//! - every literal in a clause, in a watch or on the trail is of a variable that the core has made, and the tables
//!   by literal or variable never shrink while the clauses are watched;
//! - every span lies within its pool, which only grows here, and a list moves only when it is pushed to;
//! - every watch that is not binary points at the header of a clause in the arena, which has three literals
//!   or more, and whose cursor is the place of one of them after the second;
//! - `unblocked` is as long as the list that is visited, and holds places in that list.

#![expect(unsafe_code, reason = "bounds checks are a measurable part of propagation")]

use std::hint::select_unpredictable;

use super::{
    ClauseRef, Core, Reason,
    arena::{CURSOR, HEADER, LEN},
    trail::Assigned,
    watches::Watch,
};
use crate::engine::sat::Lit;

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

/// Starts to load an item that is likely to be read soon. The index may be out of bounds.
#[inline(always)]
fn prefetch<T>(list: &[T], index: usize) {
    let _address = list.as_ptr().wrapping_add(index);
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    // SAFETY: the target has the instruction, and it never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch(_address.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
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
        debug_assert!(is_consistent || self.conflict.lits.iter().all(|&lit| self.trail.is_false(lit)));
        is_consistent
    }

    #[inline(always)]
    fn visit_watches(&mut self, false_lit: Lit, ignored: ClauseRef) -> bool {
        let span = at!(self.watches.spans, false_lit.index());
        let count = self.find_unblocked(span.start, span.len);
        let mut ticks = 1 + u64::from(span.len / 8);
        let mut moved = 0;
        let mut falsified: Option<Watch> = None;
        for next in 0..count {
            let offset = at!(self.unblocked, next);
            let place = span.start + offset as usize;
            let watch @ Watch { blocker, clause } = at!(self.watches.items, place);
            if clause.is_binary() {
                match at!(self.trail.values, blocker.index()) {
                    0 => self.imply(blocker, Reason::Binary(false_lit)),
                    1.. => {}
                    _ => {
                        falsified = Some(watch);
                        break;
                    }
                }
                continue;
            }
            ticks += 1;
            let (words, values) = (&mut self.arena.words[..], &mut self.trail.values[..]);
            let first = clause.at(HEADER);
            let other = Lit(at!(words, first).0 ^ at!(words, first + 1).0 ^ false_lit.0);
            debug_assert!(
                words[first..first + 2].contains(&false_lit),
                "a clause is watched by its first two literals"
            );
            let other_value = at!(values, other.index());
            if other_value > 0 {
                at!(self.watches.items, place).blocker = other;
                continue;
            }
            // Going on where the last search ended keeps long clauses from costing quadratic time.
            let (cursor, len) = (at!(words, clause.at(CURSOR)).index(), at!(words, clause.at(LEN)).index());
            let mut index: usize = cursor;
            let is_found: bool = loop {
                if at!(values, at!(words, first + index).index()) >= 0 {
                    break true;
                }
                index = select_unpredictable(index + 1 == len, 2, index + 1);
                if index == cursor {
                    break false;
                }
            };
            if is_found {
                let replacement = at!(words, first + index);
                at!(words, clause.at(CURSOR)) = Lit(index as u32);
                if at!(values, replacement.index()) > 0 {
                    at!(self.watches.items, place).blocker = replacement;
                    continue;
                }
                at!(words, first) = other;
                at!(words, first + 1) = replacement;
                at!(words, first + index) = false_lit;
                self.watches.push(replacement, Watch { blocker: other, clause });
                at!(self.unblocked, moved) = offset;
                moved += 1;
            } else if clause == ignored {
                continue;
            } else if other_value == 0 {
                debug_assert!(self.arena.lits(clause).iter().all(|&lit| lit == other || self.trail.is_false(lit)));
                self.imply(other, Reason::Clause(clause));
            } else {
                falsified = Some(watch);
                break;
            }
        }
        self.ticks += ticks;
        let mut end = span.start + span.len as usize;
        for hole in (0..moved).rev() {
            end -= 1;
            at!(self.watches.items, span.start + at!(self.unblocked, hole) as usize) = at!(self.watches.items, end);
        }
        at!(self.watches.spans, false_lit.index()).len -= moved as u32;
        let Some(Watch { blocker, clause }) = falsified else { return true };
        if clause.is_binary() {
            self.conflict.set(&[false_lit, blocker], None, None);
        } else {
            self.conflict.set(self.arena.lits(clause), Some(clause), None);
        }
        false
    }

    /// Lists the watches whose blocker is not true, and counts them. Which ones those are is hard to predict, so this
    /// loop has no branch, and says so to the compiler, which would add one. It also lets the loads of their clauses
    /// overlap.
    #[inline(always)]
    fn find_unblocked(&mut self, start: usize, len: u32) -> usize {
        if self.unblocked.len() < len as usize {
            self.unblocked.resize(len as usize, 0);
        }
        let (watches, values) = (&mut self.watches.items[..], &mut self.trail.values[..]);
        let (unblocked, words) = (&mut self.unblocked[..], &self.arena.words[..]);
        let mut count = 0;
        for offset in 0..len {
            let Watch { blocker, clause } = at!(watches, start + offset as usize);
            let is_unblocked = at!(values, blocker.index()) <= 0;
            at!(unblocked, count) = offset;
            count += usize::from(is_unblocked);
            // As a signed number, the mark of a binary clause points just before the arena, which costs nothing.
            prefetch(words, select_unpredictable(is_unblocked, clause.at(0) as i32, 0) as usize);
        }
        count
    }

    #[inline(always)]
    fn imply(&mut self, lit: Lit, reason: Reason) {
        let trail = &mut self.trail;
        at!(trail.values, lit.index()) = 1;
        at!(trail.values, (!lit).index()) = -1;
        let assigned = Assigned { level: trail.level(), position: trail.lits.len() as u32, reason };
        at!(trail.assigned, lit.var().index()) = assigned;
        trail.lits.push(lit);
        let watches = at!(self.watches.spans, (!lit).index()).start;
        prefetch(&self.watches.items, watches);
    }
}
