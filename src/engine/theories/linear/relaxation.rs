//! The linear relaxation, after "Learn to Relax: Integrating 0-1 Integer Linear Programming with Pseudo-Boolean
//! Conflict-Driven Search".
//!
//! Propagation looks at one inequality at a time. Where not even fractions satisfy all of them, a linear program says
//! which multiples add up to one that is violated, and cutting planes go on from there. It works on credit, which
//! its own conflicts earn, so it costs little where it does not help.

use super::{
    program::{Program, Words},
    rows::{Row, RowId, Rows},
};
use crate::engine::{Engine, Halt, Lit, sat::Core};

/// How many conflicts a proof system must have learnt from before a program is set up.
const HEAD_START: u64 = if cfg!(debug_assertions) { 1 } else { 10 };
/// Credit is counted in multiplications. This much is there at first, and no more is ever saved up.
const MAX_CREDIT: u64 = 40_000_000;
/// What any conflict earns, and what each term of its lesson adds.
const INCOME: u64 = 10_000;
const INCOME_A_TERM: u64 = 300;
/// A conflict that the program finds pays for this many calls.
const CALLS_A_CONFLICT: u64 = 8;
/// The most terms in a program.
const MAX_TERMS: usize = 300_000;

#[derive(Clone, Default)]
pub(super) struct Relaxation {
    program: Option<Box<Program>>,
    /// Rows have been added since the program was set up.
    pub has_new_rows: bool,
    pub has_new_goal: bool,
    is_too_large: bool,
    lessons: u64,
    debt: u64,
    /// A moving average.
    work_a_call: u64,
}

impl Relaxation {
    /// The proof system has derived an inequality from a conflict.
    pub fn note_lesson(&mut self, terms: usize) {
        self.lessons += 1;
        self.debt = self.debt.saturating_sub(INCOME + INCOME_A_TERM * terms as u64);
    }
}

impl Engine {
    /// Call at a fixpoint of propagation. Returns true if a literal is implied.
    pub(in crate::engine) fn relax(&mut self) -> Result<bool, Halt> {
        let (rows, core, assumed) = (&mut self.theories.rows, &mut self.core, self.assumptions.len() as u32);
        let Relaxation { lessons, debt, is_too_large, .. } = rows.relaxation;
        if lessons < HEAD_START || debt >= MAX_CREDIT || is_too_large || core.trail.level() < assumed {
            return Ok(false);
        }
        rows.update_program(core);
        let relaxation = &mut rows.relaxation;
        let Some(program) = &mut relaxation.program else { return Ok(false) };
        if program.is_current(&core.trail) {
            relaxation.debt += program.take_work();
            return Ok(false);
        }
        let tightest = program.tightest(&core.trail, MAX_CREDIT / 4);
        let work = program.take_work();
        relaxation.debt += work;
        relaxation.work_a_call = (15 * relaxation.work_a_call + work) / 16;
        let slack = |(terms, degree): &Words| {
            terms.iter().filter(|term| !core.trail.is_false(term.1)).map(|term| term.0).sum::<i64>() - degree
        };
        if let Some((terms, degree)) = tightest.as_ref().filter(|words| slack(words) < 0) {
            relaxation.debt = relaxation.debt.saturating_sub(CALLS_A_CONFLICT * relaxation.work_a_call);
            return Err(rows.violate(terms, *degree, core));
        }
        for (var, value) in program.solution() {
            if !core.trail.is_assigned(var) {
                core.prefer(var.is(value > 0.5));
            }
        }
        let assigned = core.trail.lits().len();
        if let Some((terms, degree)) = tightest {
            let lost: Vec<Lit> = terms.iter().map(|term| term.1).filter(|&lit| core.trail.is_false(lit)).collect();
            rows.learn(&terms, degree, core.glue(&lost, assumed) + 1, core);
        }
        Ok(core.trail.lits().len() > assigned)
    }
}

impl Rows {
    fn update_program(&mut self, core: &mut Core) {
        let bound = self.selectors.iter().find_map(|&(_, bound)| bound);
        let goal = bound.filter(|_| self.relaxation.has_new_goal).map(|bound| self.words(bound));
        let Relaxation { program, has_new_rows, has_new_goal, .. } = &mut self.relaxation;
        *has_new_goal = false;
        let misses_goal = goal.is_some_and(|goal| !program.as_mut().is_some_and(|program| program.aim_at(&goal)));
        if std::mem::take(has_new_rows) || misses_goal {
            self.relaxation.debt += 50 * (self.rows.len() + core.var_count()) as u64;
            let Some(goal) = bound.or_else(|| self.likely_objective()) else { return };
            self.relaxation.program = self.program(goal, core).map(Box::new);
            self.relaxation.is_too_large = self.relaxation.program.is_none();
            self.relaxation.program.iter().flat_map(|program| program.vars()).for_each(|var| core.freeze(var));
        }
    }

    fn given(&self) -> impl Iterator<Item = (RowId, &Row)> {
        (0..).zip(&self.rows).filter(|(_, row)| row.is_given && !row.terms.is_empty())
    }

    /// Without a bound on an objective, the row that looks most like one is the goal.
    fn likely_objective(&self) -> Option<RowId> {
        let is_weighted = |row: &Row| row.terms.windows(2).any(|pair| pair[0].weight != pair[1].weight);
        self.given().max_by_key(|(_, row)| (is_weighted(row), row.terms.len(), row.degree)).map(|(id, _)| id)
    }

    /// `None` if it would be too large.
    fn program(&self, goal: RowId, core: &Core) -> Option<Program> {
        let rows = || self.given().filter(|&(id, _)| id != goal);
        let mut terms: usize = rows().map(|(_, row)| row.terms.len()).sum();
        core.for_each_original_clause(|clause| terms += clause.len());
        if terms > MAX_TERMS {
            return None;
        }
        let mut constraints: Vec<Words> = rows().map(|(id, _)| self.words(id)).collect();
        core.for_each_original_clause(|clause| constraints.push((clause.iter().map(|&lit| (1, lit)).collect(), 1)));
        Program::new(&self.words(goal), &constraints)
    }

    fn words(&self, id: RowId) -> Words {
        let row = &self.rows[id as usize];
        (row.terms.iter().map(|term| (term.weight, term.lit)).collect(), row.degree)
    }
}
