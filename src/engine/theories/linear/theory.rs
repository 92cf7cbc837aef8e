//! The theory of all rows: those of the problem, bounds on objectives, learnt ones, and their linear relaxation.

use super::{
    NAME,
    cuts::Words,
    decomposition::Decomposition,
    digits::split,
    learnt::Learnt,
    relaxation::Relaxation,
    rows::{Role, RowId, Rows, cancel},
};
use crate::{
    engine::{
        ir::Row,
        sat::{Core, Lit, Trail},
        theories::theory::{Event, Halt, Port, Theory, Turn},
    },
    error::Error,
    proof::step::Operation,
};

/// The methods that add a row need a trail without decisions.
#[derive(Clone, Default)]
pub(in crate::engine) struct Linear {
    rows: Rows,
    learnt: Learnt,
    decomposition: Decomposition,
    relaxation: Relaxation,
    /// Each selector that guards a bound, with the row of its latest.
    bounds: Vec<(Lit, RowId)>,
}

impl Linear {
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn charge(&mut self, work: u64) {
        self.relaxation.work += work;
    }

    /// Roughly, the multiplications that would have taken as long.
    pub fn work(&self) -> u64 {
        self.relaxation.work + 4 * self.rows.visits
    }

    /// The terms and the degree of each row that is not learnt.
    pub fn constraints(&self) -> impl Iterator<Item = Words> {
        self.rows.with_role(|role| role != Role::Learnt).map(|(id, _)| self.rows.words(id))
    }

    /// Adds a constraint for good. One that a new literal can always satisfy is no use to the relaxation.
    /// The row comes with its number in a certificate.
    pub fn add(&mut self, (row, number): (Row, u32), is_definition: bool, core: &mut Core) {
        let mut rows: Vec<Row> = vec![row];
        while let Some(mut row) = rows.pop() {
            let number: u32 = simplify(&mut row, number, core);
            if let Some(clauses) = row.as_clauses() {
                clauses.into_iter().for_each(|mut clause| core.add_consequence(&mut clause));
            } else if let Some((terms, degree)) = row.as_words() {
                let id: RowId = self.rows.attach(&terms, degree, core);
                self.enrol(id, if is_definition { Role::Definition } else { Role::Given }, number, core);
                self.relaxation.has_new_rows |= !is_definition;
            } else {
                rows.extend(split(&row, || core.new_var().is(true)).into_iter().rev());
            }
        }
    }

    fn enrol(&mut self, id: RowId, role: Role, number: u32, core: &mut Core) {
        (self.rows.rows[id as usize].role, self.rows.rows[id as usize].number) = (role, number);
        if let Some(log) = core.log.as_mut().filter(|log| log.has_cutting_planes) {
            log.rows.insert(self.rows.words(id), number);
        }
    }

    /// The number of a row in a certificate.
    pub fn number(&self, id: RowId) -> u32 {
        self.rows.rows[id as usize].number
    }

    /// The rows of the problem and the original clauses. `None` if they have too many terms.
    pub fn inequalities(&self, core: &Core, most: usize) -> Option<Vec<Words>> {
        self.rows.inequalities(None, core, most)
    }

    /// Adds a row that `selector` guards, in place of the last one for this selector, which it must imply. Gives it
    /// back if it does not fit machine words.
    pub fn tighten(&mut self, selector: Lit, mut row: Row, core: &mut Core) -> Option<Row> {
        let number: u32 = simplify(&mut row, core.log.as_ref().map_or(0, |log| log.bound), core);
        if row.total() < row.degree || row.degree <= 0 {
            self.add((row, number), false, core);
            return None;
        }
        let id: Option<RowId> = row.as_words().map(|(terms, degree)| self.rows.attach(&terms, degree, core));
        id.iter().for_each(|&id| self.enrol(id, Role::Bound, number, core));
        if let Some((new, &(_, old))) = id.zip(self.bounds.iter().find(|bound| bound.0 == selector)) {
            self.rows.rows[new as usize].explained = self.rows.rows[old as usize].explained;
        }
        self.drop_bound(selector);
        self.bounds.extend(id.map(|id| (selector, id)));
        id.into_iter().for_each(|id| self.decompose(id, core));
        self.relaxation.has_new_goal = true;
        id.is_none().then_some(row)
    }

    pub fn drop_bound(&mut self, selector: Lit) {
        self.bounds.extract_if(.., |bound| bound.0 == selector).for_each(|(_, id)| self.rows.remove(id));
    }

    /// A proof system has derived an inequality of so many terms, which earns the relaxation some work.
    pub fn note_derivation(&mut self, terms: usize) {
        self.relaxation.note_derivation(terms);
    }

    pub fn has_derivations(&self) -> bool {
        self.relaxation.derivations > 0
    }

    /// Adds a row that the trail does not violate, and that may be forgotten again.
    pub fn learn(&mut self, row: (&[(i64, Lit)], i64, u32), glue: u32, core: &mut Core) {
        self.learnt.add(row, glue, &mut self.rows, core);
    }

    /// Adds clauses for the rows that conflicts read most.
    pub fn decompose_busy_rows(&mut self, core: &mut Core) {
        (0..self.rows.rows.len() as RowId).for_each(|id| self.decompose(id, core));
    }

    fn decompose(&mut self, id: RowId, core: &mut Core) {
        // The clauses would take the row's place in cutting planes and in a trace. A certificate has no rule for them.
        if !self.has_derivations() && core.tracer.is_none() && core.log.is_none() {
            self.decomposition.offer(id, &mut self.rows, core);
        }
    }

    /// Call at a fixpoint of all theories. Returns true if a literal is implied.
    #[inline]
    pub fn relax(&mut self, core: &mut Core) -> Result<bool, Halt> {
        if !self.relaxation.is_due(core) {
            return Ok(false);
        }
        let bound: Option<RowId> = self.bounds.first().map(|bound| bound.1);
        self.relaxation.run(bound, &mut self.rows, &mut self.learnt, core)
    }

    /// Reaches the common fixpoint of the rows and the clauses. Returns false on a conflict.
    pub fn propagate_with_clauses(&mut self, core: &mut Core) -> bool {
        while core.propagate() {
            match self.rows.propagate(core) {
                Ok(true) => {}
                outcome => return outcome.is_ok(),
            }
        }
        false
    }
}

/// Simplifies a row by the facts. Returns its number in a certificate from then on.
fn simplify(row: &mut Row, number: u32, core: &mut Core) -> u32 {
    let before: Option<Row> = core.logged().filter(|log| log.has_cutting_planes).map(|_| row.clone());
    let divisor: i64 = row.simplify(|lit| core.trail.is_true(lit));
    let Some((before, log)) = before.filter(|before| before != row).zip(core.log.as_ref()) else { return number };
    let fixed = before.terms.into_iter().filter(|(weight, lit)| *weight > 0 && core.trail.is_assigned(lit.var()));
    let mut operations: Vec<Operation> = vec![Operation::Row(number)];
    operations.extend(fixed.map(|(weight, lit)| cancel(weight, lit, &core.trail)));
    operations.extend([Operation::Saturate, Operation::Divide(divisor.into())]);
    log.sum(operations)
}

/// The tag of a literal or a conflict is its row.
impl Theory for Linear {
    fn name(&self) -> String {
        NAME.to_owned()
    }

    fn turn(&self) -> Turn {
        Turn::Horn
    }

    fn attach(&mut self, _: &mut Port<'_>) {}

    #[inline]
    fn propagate(&mut self, _: &[Event], port: &mut Port<'_>) -> Result<(), Halt> {
        self.rows.propagate(port.core).map(drop)
    }

    fn backtrack(&mut self, kept: usize) {
        self.rows.backtrack(kept);
        self.relaxation.backtrack(kept);
    }

    fn explain(&mut self, tag: u32, lit: Lit, trail: &Trail, clause: &mut Vec<Lit>) -> Result<(), Error> {
        self.rows.explain(tag, Some(lit), trail, clause);
        Ok(())
    }

    fn inequality(&mut self, tag: u32, conflicts: u64, term: &mut dyn FnMut(i64, Lit)) -> Option<i64> {
        let row = &mut self.rows.rows[tag as usize];
        row.used_at = conflicts;
        row.terms.iter().for_each(|each| term(each.weight, each.lit));
        Some(row.degree)
    }
}
