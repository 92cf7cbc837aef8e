//! Walks back along reasons: to the first unique implication point of a conflict, or to the failed assumptions.

use super::{Core, Lit, Log, Mark, Reason, TheoryId, Trail};
use crate::error::Error;

/// Whoever has implied literals without giving their reasons.
pub(crate) trait LazyReasons {
    /// Appends false literals that form a clause with `lit`, which `theory` implied under `tag`.
    fn explain(
        &mut self,
        theory: TheoryId,
        tag: u32,
        lit: Lit,
        trail: &Trail,
        clause: &mut Vec<Lit>,
    ) -> Result<(), Error>;

    /// For a certificate: the theories on which the last reason rests, in their order. `None` if it is that of a row.
    fn grounds(&mut self, _theory: TheoryId, _log: &Log) -> Option<Vec<TheoryId>> {
        None
    }

    /// Whether the theory is a module or a least model, as opposed to a row or a nested search.
    fn is_propagator(&self, _theory: TheoryId) -> bool {
        false
    }

    fn has_integers(&self) -> bool {
        false
    }

    /// Of the literals after the first that bound one integer from one side, keeps only the one that says most.
    fn drop_weaker_bounds(&mut self, _learnt: &mut Vec<Lit>) {}
}

pub(super) struct NoTheories;

impl LazyReasons for NoTheories {
    fn explain(&mut self, _: TheoryId, _: u32, _: Lit, _: &Trail, _: &mut Vec<Lit>) -> Result<(), Error> {
        unreachable!("clauses have no lazy reasons")
    }
}

impl Core {
    /// Resolves the conflict until one literal of the current level is left. That one comes first in `learnt`, and
    /// the latest of the others second.
    ///
    /// Invariant: `learnt` and the `open` marked literals of the current level form a false clause that follows from
    /// the problem. Each step replaces the latest of those by its reason, whose literals all come earlier.
    pub fn first_uip(&mut self, reasons: &mut impl LazyReasons, learnt: &mut Vec<Lit>) -> Result<(), Error> {
        let level: u32 = self.trail.level();
        learnt.clear();
        learnt.push(Lit::TRUE);
        let mut clause: Vec<Lit> = std::mem::take(&mut self.conflict.lits);
        debug_assert!(
            clause.iter().any(|&lit| self.trail.level_of(lit) == level),
            "the conflict is of an earlier level"
        );
        let mut used = self.conflict.clause;
        let (mut position, mut open): (usize, usize) = (self.trail.lits().len(), 0);
        let premise: Option<Lit> = self.trail.premise().filter(|_| level > 1);
        loop {
            if let Some(used) = used {
                self.note_use(used);
            }
            for &lit in &clause {
                debug_assert!(self.trail.is_false(lit) && (self.trail.position_of(lit) as usize) < position);
                let lit_level: u32 = self.trail.level_of(lit);
                let lit: Lit = premise.filter(|_| lit_level == 1).map_or(lit, |premise| !premise);
                if lit_level > 0 && self.analysis.mark_new(lit.var(), Mark::Seen) {
                    if lit_level == level { open += 1 } else { learnt.push(lit) }
                }
            }
            let pivot: Lit = loop {
                position -= 1;
                let lit: Lit = self.trail.lits()[position];
                if self.analysis.mark(lit.var()) == Mark::Seen {
                    break lit;
                }
            };
            open -= 1;
            if open == 0 {
                learnt[0] = !pivot;
                break;
            }
            debug_assert!(self.trail.reason(pivot) != Reason::Decision, "a decision is the first of its level");
            self.explain(pivot, reasons)?;
            clause.clear();
            self.for_each_antecedent(pivot, |lit| clause.push(lit));
            if let Reason::Explained(theory) = self.trail.reason(pivot) {
                self.analysis.is_steered |= reasons.is_propagator(theory);
            }
            used = if let Reason::Clause(reason) = self.trail.reason(pivot) { Some(reason) } else { None };
        }
        self.conflict.lits = clause;
        // Minimisation stops at a reason that is not known, and most reasons among integers are lazy.
        if reasons.has_integers() {
            learnt[1..].iter().try_for_each(|&lit| self.explain(!lit, reasons))?;
        }
        self.minimize(learnt);
        if reasons.has_integers() {
            reasons.drop_weaker_bounds(learnt);
        }
        self.mark_reason_side(learnt);
        self.bump_marked();
        self.analysis.clear();
        if let Some(latest) = (1..learnt.len()).max_by_key(|&index| self.trail.level_of(learnt[index])) {
            learnt.swap(1, latest);
        }
        debug_assert!(learnt[1..].iter().all(|&lit| self.trail.is_false(lit) && self.trail.level_of(lit) < level));
        Ok(())
    }

    /// Fills `failed` with an assumption that is false, and those that make it so.
    pub fn blame(&mut self, assumption: Lit, reasons: &mut impl LazyReasons) -> Result<(), Error> {
        debug_assert!(self.trail.is_false(assumption) && self.trail.level() < self.assumed());
        self.failed.clear();
        self.failed.push(assumption);
        let mut open: Vec<Lit> = vec![assumption];
        while let Some(false_lit) = open.pop() {
            if self.trail.level_of(false_lit) == 0 || !self.analysis.mark_new(false_lit.var(), Mark::Seen) {
                continue;
            }
            if self.trail.reason(false_lit) == Reason::Decision {
                self.failed.push(!false_lit);
            }
            self.explain(!false_lit, reasons)?;
            self.for_each_antecedent(!false_lit, |lit| open.push(lit));
        }
        self.analysis.clear();
        Ok(())
    }

    /// Fetches the reason of a true literal, if it was implied lazily.
    pub fn explain(&mut self, lit: Lit, reasons: &mut impl LazyReasons) -> Result<(), Error> {
        if let Reason::Theory(id) = self.trail.reason(lit) {
            let mut clause: Vec<Lit> = std::mem::take(self.explanation_of(lit));
            clause.clear();
            reasons.explain(id, self.tag(lit), lit, &self.trail, &mut clause)?;
            if let Some(log) = self.logged()
                && let Some(grounds) = reasons.grounds(id, log)
            {
                let lemma = log.lemma(&grounds, log.all(clause.iter().copied().chain([lit])));
                log.keep_as_reason(lit.var(), lemma);
            }
            *self.explanation_of(lit) = clause;
            self.trail.set_reason(lit, Reason::Explained(id));
        }
        Ok(())
    }
}
