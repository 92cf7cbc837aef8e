//! Hands conflicts and reasons to a proof system, as inequalities.

use super::{
    sat::{Core, Lit, Mark, Reason, TheoryId, Trail, Var, name_of},
    theories::{Theories, cancel},
};
use crate::{
    error::Error,
    proof::{Antecedents, Assignment, Derivation, Variable, step::Operation},
};

const WORK_A_TERM: u64 = 20;

pub(super) struct Reader<'a> {
    pub core: &'a mut Core,
    pub theories: &'a mut Theories,
    /// The most terms that one inequality has had. The derivation is about as long, and each step passes over it.
    pub longest: usize,
}

fn assignment(trail: &Trail, lit: Lit) -> Assignment {
    if !trail.is_assigned(lit.var()) {
        return Assignment::NEVER;
    }
    Assignment { is_false: trail.is_false(lit), level: trail.level_of(lit), position: trail.position_of(lit) }
}

/// Leaves out facts. What follows from the premise alone counts as a fact, at the price of one term for the premise.
/// `terms` returns the degree. If it does not, nothing is read.
fn read(
    trail: &Trail,
    into: &mut Derivation,
    terms: impl FnOnce(&mut dyn FnMut(i64, Lit)) -> Option<i64>,
) -> Option<()> {
    let premise: Option<Lit> = trail.premise();
    let (mut given, mut on_premise): (i64, i64) = (0, 0);
    let degree: i64 = terms(&mut |weight, lit| {
        let assignment: Assignment = assignment(trail, lit);
        if assignment.level > u32::from(premise.is_some()) {
            into.push(weight, Variable(lit.var().0), lit.is_positive(), assignment);
            return;
        }
        into.operations.iter_mut().for_each(|operations| operations.push(cancel(weight.into(), lit, trail)));
        if !assignment.is_false {
            given += weight;
        } else if assignment.level > 0 {
            on_premise += weight;
        }
    })?;
    into.degree = degree - given;
    if let Some(premise) = premise.filter(|_| on_premise > 0) {
        into.push(on_premise, Variable(premise.var().0), !premise.is_positive(), assignment(trail, !premise));
    }
    Some(())
}

impl Reader<'_> {
    /// Returns false if the theory has no inequality under this tag.
    fn read_inequality(&mut self, theory: TheoryId, tag: u32, until: u32, into: &mut Derivation) -> bool {
        let (trail, conflicts): (&Trail, u64) = (&self.core.trail, self.core.counts.conflicts);
        if self.core.log.is_some() {
            into.operations = self.theories.row_number(theory, tag).map(|number| vec![Operation::Row(number)]);
        }
        let is_read: bool = read(trail, into, |term| self.theories.inequality(theory, tag, conflicts, term)).is_some();
        self.mark_false(until, into);
        is_read
    }

    fn read_clause(&mut self, mut clause: Vec<Lit>, into: &mut Derivation) {
        // A theory may give a literal twice.
        clause.sort_unstable();
        clause.dedup();
        if self.core.log.is_some() {
            into.operations = Some(vec![Operation::Clause(clause.iter().map(|&lit| name_of(lit)).collect())]);
        }
        read(&self.core.trail, into, |term| {
            clause.into_iter().for_each(|lit| term(1, lit));
            Some(1)
        });
        self.mark_false(u32::MAX, into);
    }

    /// Marks the literals that were false before `until`, to be promoted as the causes of the conflict.
    fn mark_false(&mut self, until: u32, derivation: &Derivation) {
        self.longest = self.longest.max(derivation.entries.len());
        self.theories.linear.charge(WORK_A_TERM * self.longest as u64);
        for entry in &derivation.entries {
            if entry.assignment.is_false && entry.assignment.position < until {
                self.core.analysis.mark_new(Var(entry.variable.0), Mark::Seen);
            }
        }
    }
}

impl Antecedents for Reader<'_> {
    fn has_inequalities(&self) -> bool {
        !self.theories.linear.is_empty()
    }

    fn read_conflict(&mut self, into: &mut Derivation) {
        let source: Option<(TheoryId, u32)> = self.core.conflict.theory.zip(self.core.conflict.tag);
        if source.is_some_and(|(theory, tag)| self.read_inequality(theory, tag, u32::MAX, into)) {
            return;
        }
        if let Some(clause) = self.core.conflict.clause {
            self.core.note_use(clause);
        }
        self.read_clause(self.core.conflict.lits.clone(), into);
    }

    fn read_reason(&mut self, Variable(var): Variable, into: &mut Derivation) -> Result<(), Error> {
        let lit: Lit = Var(var).is(self.core.trail.is_true(Var(var).is(true)));
        match self.core.trail.reason(lit) {
            Reason::Theory(theory) | Reason::Explained(theory) => {
                let (tag, until): (u32, u32) = (self.core.tag(lit), self.core.trail.position_of(lit));
                if self.read_inequality(theory, tag, until, into) {
                    return Ok(());
                }
                self.core.explain(lit, self.theories)?;
            }
            Reason::Clause(clause) => self.core.note_use(clause),
            Reason::Decision | Reason::Binary(_) => {}
        }
        let mut clause: Vec<Lit> = vec![lit];
        self.core.for_each_antecedent(lit, |false_lit| clause.push(false_lit));
        self.read_clause(clause, into);
        Ok(())
    }
}
