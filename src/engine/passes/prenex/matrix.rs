//! A clause set under a prefix, with full occurrence lists. Every clause is kept universally reduced.
//!
//! There is no assignment: a unit is a clause like any other, and subsumption propagates it.

use super::{Effort, worklist::Worklist};
use crate::engine::ir::{Lit, Var, normalize};

pub(super) type ClauseId = u32;

#[derive(Clone, Copy)]
pub(super) struct Variable {
    /// Even levels are existential, odd ones universal.
    pub level: u32,
    /// Its name in the problem, unless it is new.
    pub source: Option<Var>,
    /// The formula must stay the same function of the frozen variables. They are all on level 0.
    pub is_frozen: bool,
    /// It belongs to a block outside the chain.
    pub is_free: bool,
}

#[derive(Clone, Copy)]
struct Span {
    start: usize,
    /// 0 once the clause is removed.
    len: u32,
    /// One bit for each variable, modulo 32.
    signature: u32,
}

#[derive(Clone, Default)]
pub(super) struct Matrix {
    pub vars: Vec<Variable>,
    lits: Vec<Lit>,
    spans: Vec<Span>,
    /// By literal. The lists may hold removed clauses; the counts do not.
    occurrences: Vec<Vec<ClauseId>>,
    counts: Vec<u32>,
    /// By literal; all false between uses.
    pub marks: Vec<bool>,
    /// The number of literals in all clauses.
    pub size: usize,
    pub is_false: bool,
    pub changes: u64,
    /// Clauses that are new or shorter, and so may subsume others.
    pub subsumers: Vec<ClauseId>,
    /// The variables of new clauses, which older ones may subsume.
    pub in_new_clauses: Worklist,
    pub to_eliminate: Worklist,
    pub to_block: Worklist,
    pub has_new_binaries: bool,
}

fn signature(lits: &[Lit]) -> u32 {
    lits.iter().fold(0, |bits, lit| bits | 1 << (lit.var().0 % 32))
}

impl Matrix {
    pub fn new() -> Self {
        let mut matrix = Self::default();
        matrix.new_var(Variable { level: 0, source: Some(Lit::TRUE.var()), is_frozen: true, is_free: true });
        matrix
    }

    pub fn new_var(&mut self, variable: Variable) -> Var {
        self.vars.push(variable);
        self.occurrences.extend([Vec::new(), Vec::new()]);
        self.counts.extend([0, 0]);
        self.marks.extend([false, false]);
        [&mut self.in_new_clauses, &mut self.to_eliminate, &mut self.to_block].into_iter().for_each(Worklist::new_var);
        Var(self.vars.len() as u32 - 1)
    }

    #[inline]
    pub fn level(&self, lit: Lit) -> u32 {
        self.vars[lit.var().index()].level
    }

    #[inline]
    pub fn is_universal(&self, lit: Lit) -> bool {
        self.level(lit) % 2 == 1
    }

    #[inline]
    pub fn is_frozen(&self, lit: Lit) -> bool {
        self.vars[lit.var().index()].is_frozen
    }

    #[inline]
    pub fn is_done(&self, effort: &Effort<'_>) -> bool {
        self.is_false || effort.is_spent()
    }

    #[inline]
    pub fn count(&self, lit: Lit) -> usize {
        self.counts[lit.index()] as usize
    }

    /// How often the variable occurs, in either sign.
    #[inline]
    pub fn uses(&self, var: Var) -> usize {
        self.count(var.is(true)) + self.count(var.is(false))
    }

    pub fn used_vars(&self) -> impl Iterator<Item = Var> {
        (0..self.vars.len() as u32).map(Var).filter(|&var| self.uses(var) > 0)
    }

    pub fn ids(&self) -> impl Iterator<Item = ClauseId> {
        (0..self.spans.len() as ClauseId).filter(|&id| self.spans[id as usize].len > 0)
    }

    /// Sorted, and empty if the clause was removed.
    #[inline]
    pub fn clause(&self, id: ClauseId) -> &[Lit] {
        let Span { start, len, .. } = self.spans[id as usize];
        &self.lits[start..start + len as usize]
    }

    /// False if some variable of `small` is surely not in `large`.
    #[inline]
    pub fn may_cover(&self, small: ClauseId, large: ClauseId) -> bool {
        let (small, large) = (self.spans[small as usize], self.spans[large as usize]);
        small.signature & !large.signature == 0 && small.len <= large.len
    }

    /// The level of the clause's innermost variable.
    pub fn depth(&self, id: ClauseId) -> u32 {
        self.clause(id).iter().map(|&lit| self.level(lit)).max().unwrap_or(0)
    }

    /// Replaces the contents of `ids` by the clauses that contain `lit`.
    pub fn collect_with(&mut self, lit: Lit, ids: &mut Vec<ClauseId>) {
        let list = &mut self.occurrences[lit.index()];
        if list.len() > self.counts[lit.index()] as usize {
            list.retain(|&id| self.spans[id as usize].len > 0);
        }
        ids.clone_from(list);
    }

    pub fn with(&self, lit: Lit) -> impl Iterator<Item = ClauseId> {
        self.occurrences[lit.index()].iter().copied().filter(|&id| self.spans[id as usize].len > 0)
    }

    pub fn set_marks(&mut self, id: ClauseId, value: bool) {
        let Span { start, len, .. } = self.spans[id as usize];
        self.lits[start..start + len as usize].iter().for_each(|lit| self.marks[lit.index()] = value);
    }

    pub fn add(&mut self, clause: &mut Vec<Lit>) {
        if !normalize(clause) {
            return;
        }
        let innermost = self.innermost_existential(clause);
        clause.retain(|&lit| self.level(lit) <= innermost);
        self.is_false |= clause.is_empty();
        let id = self.spans.len() as ClauseId;
        self.spans.push(Span { start: self.lits.len(), len: clause.len() as u32, signature: signature(clause) });
        self.lits.extend_from_slice(clause);
        for &lit in clause.iter() {
            self.occurrences[lit.index()].push(id);
            self.counts[lit.index()] += 1;
            self.in_new_clauses.insert(lit.var());
            self.touch(lit.var());
        }
        self.size += clause.len();
        self.note_subsumer(id);
    }

    pub fn remove(&mut self, id: ClauseId) {
        for index in 0..self.clause(id).len() {
            let lit = self.clause(id)[index];
            self.counts[lit.index()] -= 1;
            self.touch(lit.var());
        }
        self.size -= std::mem::take(&mut self.spans[id as usize].len) as usize;
        self.changes += 1;
    }

    /// Takes a literal out of a clause, and with it the universal ones that it alone came after.
    pub fn strengthen(&mut self, id: ClauseId, lit: Lit, effort: &mut Effort<'_>) {
        let mut clause = self.clause(id).to_vec();
        clause.retain(|&other| other != lit);
        let innermost = self.innermost_existential(&clause);
        let reduced: Vec<Lit> = clause.extract_if(.., |&mut other| self.level(other) > innermost).collect();
        for dropped in reduced.into_iter().chain([lit]) {
            let list = &mut self.occurrences[dropped.index()];
            let position = list.iter().rposition(|&other| other == id).expect("a literal lists all its clauses");
            effort.spend(clause.len() + (list.len() - position) / 4);
            list.swap_remove(position);
            self.counts[dropped.index()] -= 1;
            self.size -= 1;
            self.touch(dropped.var());
        }
        clause.iter().for_each(|lit| self.to_eliminate.insert(lit.var()));
        let span = &mut self.spans[id as usize];
        (span.len, span.signature) = (clause.len() as u32, signature(&clause));
        self.lits[span.start..][..clause.len()].copy_from_slice(&clause);
        self.is_false |= clause.is_empty();
        self.note_subsumer(id);
    }

    /// Renumbers the levels so that those with nothing between them become one.
    pub fn merge_levels(&mut self, effort: &mut Effort<'_>) {
        effort.spend(self.vars.len());
        let used: Vec<Var> = self.used_vars().collect();
        let mut is_used = vec![false; self.vars.iter().map(|var| var.level as usize + 1).max().unwrap_or(0)];
        used.iter().for_each(|var| is_used[self.vars[var.index()].level as usize] = true);
        let mut level = 0;
        let renumber = |(old, is_used): (u32, bool)| {
            level += u32::from(is_used && old % 2 != level % 2);
            level
        };
        let levels: Vec<u32> = (0..).zip(is_used).map(renumber).collect();
        let mut has_moved = false;
        for var in &used {
            let level = &mut self.vars[var.index()].level;
            has_moved |= std::mem::replace(level, levels[*level as usize]) != *level;
        }
        if has_moved {
            self.changes += 1;
            used.into_iter().for_each(|var| self.touch(var));
        }
    }

    /// Renumbers the clauses, once most of the room is taken by removed ones.
    pub fn collect_garbage(&mut self) {
        if self.lits.len() <= 2 * self.size {
            return;
        }
        let mut is_subsumer = vec![false; self.spans.len()];
        self.subsumers.drain(..).for_each(|id| is_subsumer[id as usize] = true);
        self.occurrences.iter_mut().for_each(Vec::clear);
        let (mut kept, mut end) = (0, 0);
        for (old, is_subsumer) in is_subsumer.into_iter().enumerate() {
            let span = self.spans[old];
            if span.len > 0 {
                self.lits.copy_within(span.start..span.start + span.len as usize, end);
                self.lits[end..][..span.len as usize].iter().for_each(|lit| self.occurrences[lit.index()].push(kept));
                self.spans[kept as usize] = Span { start: end, ..span };
                self.subsumers.extend(is_subsumer.then_some(kept));
                (kept, end) = (kept + 1, end + span.len as usize);
            }
        }
        self.spans.truncate(kept as usize);
        self.lits.truncate(end);
    }

    fn innermost_existential(&self, clause: &[Lit]) -> u32 {
        clause.iter().filter(|&&lit| !self.is_universal(lit)).map(|&lit| self.level(lit)).max().unwrap_or(0)
    }

    fn note_subsumer(&mut self, id: ClauseId) {
        self.subsumers.push(id);
        self.has_new_binaries |= self.clause(id).len() == 2;
        self.changes += 1;
    }

    #[inline]
    fn touch(&mut self, var: Var) {
        self.to_eliminate.insert(var);
        self.to_block.insert(var);
    }
}
