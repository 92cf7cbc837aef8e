//! Adds the lemmas of theories in the middle of a search.

use std::cmp::Reverse;

use super::{Halt, Lemma, Theories};
use crate::engine::sat::{Core, KEPT_WHILE_USED, Lit, normalize};

impl Theories {
    /// Adds the lemmas that theories have queued, up to the first that is false.
    pub fn add_lemmas(&mut self, core: &mut Core) -> Result<(), Halt> {
        while let Some(lemma) = self.requests.lemmas.pop() {
            self.add_lemma(core, lemma)?;
        }
        Ok(())
    }

    fn add_lemma(&mut self, core: &mut Core, Lemma { mut lits, theory, glue }: Lemma) -> Result<(), Halt> {
        let trail = &core.trail;
        if !normalize(&mut lits) || lits.iter().any(|&lit| trail.is_true(lit) && trail.level_of(lit) == 0) {
            return Ok(());
        }
        lits.retain(|&lit| !trail.is_false(lit) || trail.level_of(lit) > 0);
        let falsified_at = |lit: Lit| if trail.is_false(lit) { trail.level_of(lit) } else { u32::MAX };
        lits.sort_by_key(|&lit| Reverse(falsified_at(lit)));
        let [first, second] = [0, 1].map(|index| lits.get(index).map_or(0, |&lit| falsified_at(lit)));
        let is_implied = first == u32::MAX && second < u32::MAX;
        let is_implied_late = is_implied && !(trail.is_true(lits[0]) && trail.level_of(lits[0]) <= second);
        // Finding a lemma again costs far more than a conflict does.
        let glue = glue.unwrap_or_else(|| core.glue(&lits).min(KEPT_WHILE_USED));
        if first < u32::MAX {
            // With one literal on its highest level, analysis learns this very clause.
            if first == second && lits.len() > 1 {
                core.attach(&lits, Some(glue));
            }
            core.conflict.set(&lits, None, theory);
            return Err(Halt::Conflict);
        }
        if is_implied_late {
            self.backtrack(core, core.assertion_level(&lits));
            core.assert_first(&lits, glue);
        } else {
            core.attach(&lits, Some(glue));
        }
        Ok(())
    }
}
