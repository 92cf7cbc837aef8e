//! The engine's side of a proof system: it hands out conflicts and reasons as inequalities, and learns the result.

use std::cmp::Reverse;

use super::{ROWS, RowId};
use crate::{
    engine::{
        Engine, Lit, StepKind, Trail, Var,
        sat::{Mark, Reason},
    },
    error::Error,
    proof::{Antecedents, Assignment, Derivation, Lesson, Variable},
};

fn assignment(trail: &Trail, lit: Lit) -> Assignment {
    if !trail.is_assigned(lit.var()) {
        return Assignment::NEVER;
    }
    Assignment { is_false: trail.is_false(lit), level: trail.level_of(lit), position: trail.position_of(lit) }
}

impl Engine {
    /// Has the proof system learn from the conflict. Returns false if it leaves that to resolution.
    pub(in crate::engine) fn derive(&mut self) -> Result<bool, Error> {
        let Some(mut prover) = self.settings.prover.take() else { return Ok(false) };
        let level = self.core.trail.level();
        let outcome = prover.analyze(self, level).map(|lesson| lesson.map(|lesson| self.learn(&lesson)).is_some());
        self.settings.prover = Some(prover);
        self.core.analysis.clear();
        outcome
    }

    fn learn(&mut self, &Lesson { derivation, level }: &Lesson<'_>) {
        self.theories.rows.relaxation.note_lesson(derivation.entries.len());
        self.core.bump_marked();
        self.core.analysis.clear();
        let (entries, degree) = (&derivation.entries, derivation.degree);
        let terms: Vec<(i64, Lit)> =
            entries.iter().map(|entry| (entry.weight, Var(entry.variable.0).is(entry.is_positive))).collect();
        let (trail, slack) = (&self.core.trail, derivation.slack());
        if slack < 0 {
            self.core.is_refuted = true;
            return;
        }
        let is_open = |lit: Lit| !trail.is_assigned(lit.var()) || trail.level_of(lit) > level;
        let implied = terms.iter().filter(|&&(weight, lit)| weight > slack && is_open(lit)).take(1);
        let lost = terms.iter().filter(|&&(_, lit)| !is_open(lit) && trail.is_false(lit));
        let mut clause: Vec<Lit> = implied.chain(lost).map(|&(_, lit)| lit).collect();
        let is_clause = clause.len() == terms.len() && terms.iter().all(|&(weight, _)| weight >= degree);
        if is_clause {
            clause.iter().for_each(|lit| _ = self.core.analysis.mark_new(lit.var(), Mark::Seen));
            self.core.minimize(&mut clause);
            self.core.analysis.clear();
            clause[1..].sort_unstable_by_key(|&lit| Reverse(self.core.trail.level_of(lit)));
        }
        let glue = self.core.glue(&clause, self.assumptions.len() as u32);
        self.core.note_conflict(glue);
        if let Some(tracer) = &self.core.tracer {
            tracer.report(StepKind::Learn, self.core.trail.level(), None, None, &clause);
        }
        self.exchange_clauses(&clause, glue);
        if is_clause {
            return self.assert_first(&clause, glue);
        }
        self.backtrack(level);
        self.theories.rows.learn(&terms, degree, glue, &mut self.core);
    }

    fn read_row(&mut self, row: RowId, until: u32, into: &mut Derivation) {
        let premise = self.theories.rows.premise(&self.core.trail);
        let (terms, degree) = self.theories.rows.consult(row, self.core.counts.conflicts);
        read(terms, degree, premise, &self.core.trail, into);
        self.mark_false(until, into);
    }

    fn read_clause(&mut self, mut clause: Vec<Lit>, into: &mut Derivation) {
        // A theory may give a literal twice.
        clause.sort_unstable();
        clause.dedup();
        let premise = self.theories.rows.premise(&self.core.trail);
        read(clause.into_iter().map(|lit| (1, lit)), 1, premise, &self.core.trail, into);
        self.mark_false(u32::MAX, into);
    }

    /// Marks the literals that were false before `until`, to be promoted as the causes of the conflict.
    fn mark_false(&mut self, until: u32, derivation: &Derivation) {
        for entry in &derivation.entries {
            if entry.assignment.is_false && entry.assignment.position < until {
                self.core.analysis.mark_new(Var(entry.variable.0), Mark::Seen);
            }
        }
    }
}

/// Leaves out facts. What follows from the premise alone counts as a fact, at the price of one term for the premise.
fn read(
    terms: impl Iterator<Item = (i64, Lit)>,
    degree: i64,
    premise: Option<Lit>,
    trail: &Trail,
    into: &mut Derivation,
) {
    into.degree = degree;
    let mut on_premise = 0;
    for (weight, lit) in terms {
        let assignment = assignment(trail, lit);
        if assignment.level > u32::from(premise.is_some()) {
            into.push(weight, Variable(lit.var().0), lit.is_positive(), assignment);
        } else if !assignment.is_false {
            into.degree -= weight;
        } else if assignment.level > 0 {
            on_premise += weight;
        }
    }
    if let Some(premise) = premise.filter(|_| on_premise > 0) {
        into.push(on_premise, Variable(premise.var().0), !premise.is_positive(), assignment(trail, !premise));
    }
}

impl Antecedents for Engine {
    fn has_inequalities(&self) -> bool {
        !self.theories.rows.is_empty()
    }

    fn read_conflict(&mut self, into: &mut Derivation) {
        if self.core.conflict.theory == Some(ROWS) {
            return self.read_row(self.theories.rows.violated, u32::MAX, into);
        }
        if let Some(clause) = self.core.conflict.clause {
            self.core.note_use(clause, self.assumptions.len() as u32);
        }
        self.read_clause(self.core.conflict.lits.clone(), into);
    }

    fn read_reason(&mut self, Variable(var): Variable, into: &mut Derivation) -> Result<(), Error> {
        let lit = Var(var).is(self.core.trail.is_true(Var(var).is(true)));
        match self.core.trail.reason(lit) {
            Reason::Theory(ROWS) | Reason::Explained(ROWS) => {
                self.read_row(self.core.tag(lit), self.core.trail.position_of(lit), into);
                return Ok(());
            }
            Reason::Clause(clause) => self.core.note_use(clause, self.assumptions.len() as u32),
            _ => self.explain(lit)?,
        }
        let mut clause: Vec<Lit> = vec![lit];
        self.core.for_each_antecedent(lit, |false_lit| clause.push(false_lit));
        self.read_clause(clause, into);
        Ok(())
    }
}
