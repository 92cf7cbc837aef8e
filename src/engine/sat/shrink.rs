//! Shrinking: the literals that a learnt clause has on one level give way to a single one that implies them all.
//!
//! That is the level's own unique implication point. The step is taken only if it brings in no literal of a lower
//! level that the clause does not imply already, so the clause gets shorter and its glue stays.

use super::{Core, Mark, Reason};
use crate::engine::sat::Lit;

impl Core {
    /// The clause must have just been minimised, so that it is sorted by level and its marks are still there.
    pub(super) fn shrink(&mut self, learnt: &mut Vec<Lit>) {
        let (mut start, mut kept) = (1, 1);
        while start < learnt.len() {
            let level = self.trail.level_of(learnt[start]);
            let end = start + learnt[start..].iter().take_while(|&&lit| self.trail.level_of(lit) == level).count();
            if end - start > 1
                && let Some(dominator) = self.dominator(&learnt[start..end], level)
            {
                self.analysis.mark_new(dominator.var(), Mark::Seen);
                learnt[kept] = dominator;
                kept += 1;
            } else {
                learnt.copy_within(start..end, kept);
                kept += end - start;
            }
            start = end;
        }
        learnt.truncate(kept);
    }

    /// Resolves the latest of the false literals of one level, until one is left.
    fn dominator(&mut self, block: &[Lit], level: u32) -> Option<Lit> {
        self.analysis.open.clear();
        self.analysis.open.extend(block.iter().map(|&lit| self.trail.position_of(lit)));
        loop {
            let position = self.analysis.open.pop()?;
            while self.analysis.open.peek() == Some(&position) {
                self.analysis.open.pop();
            }
            let false_lit = !self.trail.lits()[position as usize];
            if self.analysis.open.is_empty() {
                return Some(false_lit);
            }
            if matches!(self.trail.reason(false_lit), Reason::Decision | Reason::Theory(_)) {
                return None;
            }
            let is_covered = |core: &mut Self, other: Lit| {
                if core.trail.level_of(other) < level {
                    return core.is_implied(other, 0);
                }
                core.analysis.open.push(core.trail.position_of(other));
                true
            };
            if !self.all_antecedents(false_lit, is_covered) {
                return None;
            }
        }
    }
}
