//! The linear relaxation, after "Learn to Relax: Integrating 0-1 Integer Linear Programming with Pseudo-Boolean
//! Conflict-Driven Search".
//!
//! Propagation looks at one inequality at a time. Where not even fractions satisfy all of them, a linear program says
//! which multiples add up to one that is violated, and cutting planes go on from there. It works on credit, which
//! its own conflicts earn, so it costs little where it does not help.

use super::{
    cuts::Words,
    learnt::Learnt,
    program::Program,
    rows::{Role, Row, RowId, Rows},
};
use crate::engine::{
    sat::{Core, Lit},
    theories::theory::Halt,
};

/// How many conflicts a proof system must have learnt from before a program is set up.
const HEAD_START: u64 = 10;
/// Credit is counted in multiplications. This much is there at first, and no more is ever saved up.
const MAX_CREDIT: u64 = 40_000_000;
/// What any conflict earns, and what each term of the learnt constraint adds.
const INCOME: u64 = 10_000;
const INCOME_A_TERM: u64 = 300;
/// About what each of those terms has cost.
const WORK_A_TERM: u64 = 40;
/// A conflict that the program finds pays for this many calls.
const CALLS_A_CONFLICT: u64 = 3;
/// The most terms and variables in a program.
const MAX_TERMS: usize = 300_000;
const MAX_UNKNOWNS: usize = 20_000;

#[derive(Clone, Default)]
pub(super) struct Relaxation {
    program: Option<Box<Program>>,
    /// Rows have been added since the program was set up.
    pub has_new_rows: bool,
    pub has_new_goal: bool,
    is_too_large: bool,
    pub derivations: u64,
    /// The credit that is used up.
    spent: u64,
    /// That of all programs and derivations so far.
    pub work: u64,
    /// How many literals of the trail agree with the program's solution, if no backtrack has undone any of them.
    agreed: Option<usize>,
    /// A moving average.
    work_a_call: u64,
}

impl Relaxation {
    /// The proof system has derived an inequality from a conflict.
    pub fn note_derivation(&mut self, terms: usize) {
        (self.derivations, self.work) = (self.derivations + 1, self.work + WORK_A_TERM * terms as u64);
        self.spent = self.spent.saturating_sub(INCOME + INCOME_A_TERM * terms as u64);
    }

    #[inline]
    pub fn is_due(&self, core: &Core) -> bool {
        let has_credit: bool = self.derivations >= core.schedule.pick(HEAD_START, 1) && self.spent < MAX_CREDIT;
        has_credit && !self.is_too_large && core.trail.level() >= core.assumed()
    }

    /// Only the first `kept` literals of the trail remain.
    pub fn backtrack(&mut self, kept: usize) {
        self.agreed.take_if(|agreed| *agreed > kept);
    }

    /// Returns true if a literal is implied. `bound` is the row that bounds an objective.
    pub fn run(
        &mut self,
        bound: Option<RowId>,
        rows: &mut Rows,
        learnt: &mut Learnt,
        core: &mut Core,
    ) -> Result<bool, Halt> {
        self.update_program(bound, rows, core);
        let Some(program) = &mut self.program else { return Ok(false) };
        if program.is_current(&core.trail, self.agreed.take()) {
            (self.spent, self.agreed) = (self.spent + program.take_work(), Some(core.trail.lits().len()));
            return Ok(false);
        }
        core.log_facts();
        let (tightest, number): (Option<Words>, Option<u32>) =
            program.tightest(&core.trail, core.log.as_deref(), MAX_CREDIT / 4).unzip();
        let number: u32 = number.unwrap_or_default();
        let work = program.take_work();
        (self.spent, self.work) = (self.spent + work, self.work + work);
        self.work_a_call = (15 * self.work_a_call + work) / 16;
        let slack = |(terms, degree): &Words| {
            terms.iter().filter(|term| !core.trail.is_false(term.1)).map(|term| term.0).sum::<i64>() - degree
        };
        if let Some((terms, degree)) = tightest.as_ref().filter(|words| slack(words) < 0) {
            self.spent = self.spent.saturating_sub(CALLS_A_CONFLICT * self.work_a_call);
            core.log.iter_mut().for_each(|log| log.keep_row_in_passing(number));
            return Err(rows.violate(terms, *degree, number, core));
        }
        for (var, value) in program.solution() {
            if !core.trail.is_assigned(var) {
                core.prefer(var.is(value > 0.5));
            }
        }
        let assigned = core.trail.lits().len();
        if let Some((terms, degree)) = tightest {
            let lost: Vec<Lit> = terms.iter().map(|term| term.1).filter(|&lit| core.trail.is_false(lit)).collect();
            learnt.add((&terms, degree, number), core.glue(&lost) + 1, rows, core);
        }
        Ok(core.trail.lits().len() > assigned)
    }

    fn update_program(&mut self, bound: Option<RowId>, rows: &Rows, core: &mut Core) {
        let has_new_goal: bool = std::mem::take(&mut self.has_new_goal);
        let goal: Option<Words> = bound.filter(|_| has_new_goal).map(|bound| rows.words(bound));
        let misses_goal: bool =
            goal.is_some_and(|goal| !self.program.as_mut().is_some_and(|program| program.aim_at(&goal)));
        if std::mem::take(&mut self.has_new_rows) || misses_goal {
            self.spent += 50 * (rows.rows.len() + core.var_count()) as u64;
            let Some(goal) = bound.or_else(|| rows.likely_objective()) else { return };
            self.program = rows
                .inequalities(Some(goal), core, MAX_TERMS)
                .and_then(|all| Program::new(&rows.words(goal), all))
                .filter(|program| program.vars().count() <= MAX_UNKNOWNS)
                .map(Box::new);
            self.is_too_large = self.program.is_none();
            self.program.iter().flat_map(|program| program.vars()).for_each(|var| core.freeze(var));
        }
    }
}

impl Rows {
    fn given(&self) -> impl Iterator<Item = (RowId, &Row)> {
        self.with_role(|role| role == Role::Given)
    }

    /// Without a bound on an objective, the row that looks most like one is the goal.
    fn likely_objective(&self) -> Option<RowId> {
        let is_weighted = |row: &Row| row.terms.windows(2).any(|pair| pair[0].weight != pair[1].weight);
        self.given().max_by_key(|(_, row)| (is_weighted(row), row.terms.len(), row.degree)).map(|(id, _)| id)
    }

    /// `None` if they have too many terms.
    pub fn inequalities(&self, except: Option<RowId>, core: &Core, most: usize) -> Option<Vec<Words>> {
        let rows = || self.given().filter(|&(id, _)| Some(id) != except);
        let mut terms: usize = rows().map(|(_, row)| row.terms.len()).sum();
        let is_own =
            |clause: &[Lit]| self.counters.is_empty() || clause.iter().all(|lit| !self.counters.contains(&lit.var()));
        core.for_each_original_clause(|clause| terms += if is_own(clause) { clause.len() } else { 0 });
        if terms > most {
            return None;
        }
        let mut constraints: Vec<Words> = rows().map(|(id, _)| self.words(id)).collect();
        core.for_each_original_clause(|clause| {
            constraints.extend(is_own(clause).then(|| (clause.iter().map(|&lit| (1, lit)).collect(), 1)));
        });
        Some(constraints)
    }
}
