//! The store of inequalities whose sums fit a machine word.

use std::{cmp::Reverse, collections::BinaryHeap};

use rustc_hash::FxHashSet;

use crate::{
    engine::{
        sat::{Core, Lit, TheoryId, Trail, Var, name_of},
        theories::theory::Halt,
    },
    proof::step::Operation,
    structure::Number,
};

/// The theory to which the trail ascribes what a row implies. The literal's tag is the row.
pub(in crate::engine) const ROWS: TheoryId = TheoryId::MAX;

pub(super) type RowId = u32;

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub weight: i64,
    pub lit: Lit,
    pub is_watched: bool,
}

/// Has no terms while its place is free.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// Heaviest first.
    pub terms: Box<[Term]>,
    pub degree: i64,
    /// The sum of all weights less the degree.
    pub spare: i64,
    /// The slack below which the row may imply a literal.
    pub margin: i64,
    pub unwatched: u32,
    /// Until the next backtrack, the terms before the cursor need no second look.
    pub cursor: u32,
    pub cursor_epoch: u64,
    /// The number of the last conflict whose analysis read it.
    pub used_at: u64,
    /// The literals in its explanations and in those of the bounds that it replaced, less what totalizers have cost.
    pub explained: u64,
    pub is_decomposed: bool,
    pub role: Role,
    /// In a certificate.
    pub number: u32,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    #[default]
    Learnt,
    /// A constraint of the problem, which belongs in the relaxation.
    Given,
    /// A new literal can always satisfy it.
    Definition,
    /// The latest bound under a selector.
    Bound,
}

impl Row {
    fn new(terms: &[(i64, Lit)], degree: i64) -> Self {
        let mut terms: Box<[Term]> =
            terms.iter().map(|&(weight, lit)| Term { weight, lit, is_watched: false }).collect();
        terms.sort_by_key(|term| (Reverse(term.weight), term.lit));
        Self { spare: terms.iter().map(|term| term.weight).sum::<i64>() - degree, terms, degree, ..Self::default() }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Watch {
    pub weight: i64,
    pub row: RowId,
    pub index: u32,
}

#[derive(Clone, Default)]
pub(super) struct Rows {
    pub(super) rows: Vec<Row>,
    /// By row: the watched weight that is not seen to be false, less the degree and the margin. While this is
    /// negative, every literal that is not watched is false.
    pub(super) excess: Vec<i64>,
    /// By literal: the rows to tell when it turns false.
    pub(super) watches: Vec<Vec<Watch>>,
    /// The part of the trail that the rows have seen.
    pub(super) seen: Vec<Lit>,
    /// Counts the backtracks.
    pub(super) epoch: u64,
    /// A row without watches, which is kept only for the analysis of its conflict.
    passing: Option<RowId>,
    pub(super) free: Vec<RowId>,
    /// The variables of totalizers, whose clauses say nothing that the rows do not.
    pub(super) counters: FxHashSet<Var>,
    /// The watches that have been visited.
    pub(super) visits: u64,
}

impl Rows {
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn with_role(&self, is_wanted: impl Fn(Role) -> bool) -> impl Iterator<Item = (RowId, &Row)> {
        (0..).zip(&self.rows).filter(move |(_, row)| is_wanted(row.role) && !row.terms.is_empty())
    }

    pub fn words(&self, id: RowId) -> (Vec<(i64, Lit)>, i64) {
        let row: &Row = &self.rows[id as usize];
        (row.terms.iter().map(|term| (term.weight, term.lit)).collect(), row.degree)
    }

    /// Stores an inequality that the trail does not violate, and assigns what it implies. Its weights are positive.
    pub fn attach(&mut self, terms: &[(i64, Lit)], degree: i64, core: &mut Core) -> RowId {
        if self.is_empty() {
            self.seen = core.trail.lits().to_vec();
        }
        let Row { mut terms, spare, .. } = Row::new(terms, degree);
        terms.iter().for_each(|term| core.freeze(term.lit.var()));
        let is_selector = |lit: Lit| core.trail.selectors.contains(&!lit);
        let margin = terms.iter().find(|term| !is_selector(term.lit)).or(terms.first()).map_or(0, |term| term.weight);
        let unwatched = choose_watches(&mut terms, degree + margin, &core.trail);
        let id = self.free_place();
        let highest = terms.iter().map(|term| term.lit.index()).max().unwrap_or(0);
        self.watches.resize_with(self.watches.len().max(highest + 1), Vec::new);
        let mut excess = -degree - margin;
        for (&Term { weight, lit, .. }, index) in terms.iter().zip(0..).filter(|(term, _)| term.is_watched) {
            self.watches[lit.index()].push(Watch { weight, row: id, index });
            if !core.trail.is_false(lit) || core.trail.position_of(lit) as usize >= self.seen.len() {
                excess += weight;
            }
        }
        self.excess[id as usize] = excess;
        let lost: i64 = terms.iter().filter(|term| core.trail.is_false(term.lit)).map(|term| term.weight).sum();
        self.rows[id as usize] = Row { terms, degree, spare, margin, unwatched, ..Row::default() };
        self.rows[id as usize].imply(id, spare - lost, core);
        self.rows[id as usize].cursor = 0;
        id
    }

    /// Reports an inequality that the trail violates as a conflict, without keeping it.
    pub fn violate(&mut self, terms: &[(i64, Lit)], degree: i64, number: u32, core: &mut Core) -> Halt {
        let id = self.passing.unwrap_or_else(|| self.free_place());
        self.passing = Some(id);
        self.rows[id as usize] = Row { number, ..Row::new(terms, degree) };
        self.conflict(id, core)
    }

    /// Reports a row that the trail violates.
    pub(super) fn conflict(&mut self, id: RowId, core: &mut Core) -> Halt {
        core.conflict.set(&[], None, Some(ROWS));
        core.conflict.tag = Some(id);
        self.explain(id, None, &core.trail, &mut core.conflict.lits);
        Halt::Conflict
    }

    fn free_place(&mut self) -> RowId {
        self.free.pop().unwrap_or_else(|| {
            self.rows.push(Row::default());
            self.excess.push(0);
            self.rows.len() as RowId - 1
        })
    }

    /// Drops a row that is the reason of nothing but facts.
    pub fn remove(&mut self, id: RowId) {
        for term in std::mem::take(&mut self.rows[id as usize]).terms.iter().filter(|term| term.is_watched) {
            self.watches[term.lit.index()].retain(|watch| watch.row != id);
        }
        self.free.push(id);
    }

    /// Appends false literals that form a clause with `implied`; without it, a clause of their own.
    pub fn explain(&mut self, id: RowId, implied: Option<Lit>, trail: &Trail, clause: &mut Vec<Lit>) {
        let row: &mut Row = &mut self.rows[id as usize];
        let position: u32 = implied.map_or(u32::MAX, |lit| trail.position_of(lit));
        let premise: Option<Lit> = trail.premise();
        let (mut spare, mut needs_premise): (i64, bool) = (row.spare, false);
        // Rows are long, so one pass lists the places of the terms that matter. It has no branch to mispredict.
        let (start, mut end): (usize, usize) = (clause.len(), clause.len());
        clause.resize(start + row.terms.len(), Lit::TRUE);
        for (term, place) in row.terms.iter().zip(0..) {
            clause[end] = Lit(place);
            end += usize::from(trail.is_false(term.lit) | (Some(term.lit) == implied));
        }
        let mut causes: usize = start;
        for index in start..end {
            let Term { weight, lit, .. } = row.terms[clause[index].index()];
            if Some(lit) == implied {
                spare -= weight;
            } else if trail.position_of(lit) >= position {
                continue;
            } else if trail.level_of(lit) <= u32::from(premise.is_some()) && trail.level() > 0 {
                (spare, needs_premise) = (spare - weight, needs_premise || trail.level_of(lit) > 0);
            } else {
                (clause[causes], causes) = (clause[index], causes + 1);
            }
        }
        end = start;
        while end < causes && spare >= 0 {
            let Term { weight, lit, .. } = row.terms[clause[end].index()];
            (clause[end], spare, end) = (lit, spare - weight, end + 1);
        }
        row.explained += (end - start) as u64;
        clause.truncate(end);
        clause.extend(premise.filter(|_| needs_premise).map(|premise| !premise));
    }
}

/// Takes a term out of a row, whose literal has its value without a decision.
pub(in crate::engine) fn cancel(weight: Number, lit: Lit, trail: &Trail) -> Operation {
    (if trail.is_true(lit) { Operation::Axiom } else { Operation::Fact })(weight, name_of(!lit))
}

/// Marks terms of at least the `needed` weight: those that are not false, and then those that turned false last.
/// Returns how many are left.
fn choose_watches(terms: &mut [Term], mut needed: i64, trail: &Trail) -> u32 {
    let is_false = |index: &usize| trail.is_false(terms[*index].lit);
    let open = (0..terms.len()).filter(|index| !is_false(index));
    let mut lost: BinaryHeap<(u32, usize)> =
        (0..terms.len()).filter(is_false).map(|index| (trail.position_of(terms[index].lit), index)).collect();
    let order = open.chain(std::iter::from_fn(|| lost.pop().map(|latest| latest.1)));
    let is_needed = |&index: &usize| {
        needed -= terms[index].weight;
        needed + terms[index].weight > 0
    };
    // Moving watches does not pay where there are few places to move them to.
    let most: usize = 7 * terms.len() / 10;
    let mut watched: Vec<usize> = order.take_while(is_needed).take(most + 1).collect();
    if watched.len() > most {
        watched = (0..terms.len()).collect();
    }
    watched.iter().for_each(|&index| terms[index].is_watched = true);
    (terms.len() - watched.len()) as u32
}
