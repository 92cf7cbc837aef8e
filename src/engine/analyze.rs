//! Walks back along reasons: to the first unique implication point of a conflict, or to the failed assumptions.

use super::{
    Engine,
    sat::Lit,
    sat::{Mark, Reason},
    theories::linear::ROWS,
    theory::shielded,
};
use crate::error::Error;

impl Engine {
    /// Resolves the conflict until one literal of the current level is left. That one comes first in `learnt`, and
    /// the latest of the others second.
    pub(super) fn first_uip(&mut self, learnt: &mut Vec<Lit>) -> Result<(), Error> {
        let (level, assumed) = (self.core.trail.level(), self.assumptions.len() as u32);
        learnt.clear();
        learnt.push(Lit::TRUE);
        let mut clause = std::mem::take(&mut self.core.conflict.lits);
        let mut used = self.core.conflict.clause;
        let mut position = self.core.trail.lits().len();
        let mut open: usize = 0;
        let premise = self.theories.rows.premise(&self.core.trail).filter(|_| level > 1);
        loop {
            let core = &mut self.core;
            if let Some(used) = used {
                core.note_use(used, assumed);
            }
            for &lit in &clause {
                let lit_level = core.trail.level_of(lit);
                let lit = premise.filter(|_| lit_level == 1).map_or(lit, |premise| !premise);
                if lit_level > 0 && core.analysis.mark_new(lit.var(), Mark::Seen) {
                    if lit_level == level { open += 1 } else { learnt.push(lit) }
                }
            }
            let pivot = loop {
                position -= 1;
                let lit = core.trail.lits()[position];
                if core.analysis.mark(lit.var()) == Mark::Seen {
                    break lit;
                }
            };
            open -= 1;
            if open == 0 {
                learnt[0] = !pivot;
                break;
            }
            self.explain(pivot)?;
            clause.clear();
            self.core.for_each_antecedent(pivot, |lit| clause.push(lit));
            used = if let Reason::Clause(reason) = self.core.trail.reason(pivot) { Some(reason) } else { None };
        }
        self.core.conflict.lits = clause;
        self.core.minimize(learnt);
        self.core.mark_reason_side(learnt);
        self.core.bump_marked();
        self.core.analysis.clear();
        if let Some(latest) = (1..learnt.len()).max_by_key(|&index| self.core.trail.level_of(learnt[index])) {
            learnt.swap(1, latest);
        }
        Ok(())
    }

    /// Collects the assumptions that make `assumption` false, and itself.
    pub(super) fn blame(&mut self, assumption: Lit) -> Result<(), Error> {
        self.failed.clear();
        self.failed.push(assumption);
        let mut open: Vec<Lit> = vec![assumption];
        while let Some(false_lit) = open.pop() {
            if self.core.trail.level_of(false_lit) == 0 || !self.core.analysis.mark_new(false_lit.var(), Mark::Seen) {
                continue;
            }
            if self.core.trail.reason(false_lit) == Reason::Decision {
                self.failed.push(!false_lit);
            }
            self.explain(!false_lit)?;
            self.core.for_each_antecedent(!false_lit, |lit| open.push(lit));
        }
        self.core.analysis.clear();
        Ok(())
    }

    /// Fetches the reason of a true literal from its theory, if it was implied lazily.
    pub(super) fn explain(&mut self, lit: Lit) -> Result<(), Error> {
        if let Reason::Theory(id) = self.core.trail.reason(lit) {
            let mut clause = std::mem::take(self.core.explanation_of(lit));
            clause.clear();
            let (tag, trail) = (self.core.tag(lit), &self.core.trail);
            match id {
                ROWS => self.theories.rows.explain(tag, Some(lit), trail, &mut clause),
                _ => shielded(self.theories.get_mut(id), |theory| theory.explain(tag, trail, &mut clause))?,
            }
            *self.core.explanation_of(lit) = clause;
            self.core.trail.set_reason(lit, Reason::Explained(id));
        }
        Ok(())
    }
}
