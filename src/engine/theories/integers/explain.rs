//! Turns reasons that mention bounds into clauses. Each bound is explained only as far as it is needed.

use super::store::{Cause, Edge, Entry, Integers, Moment, NONE, SYNC};
use crate::engine::{
    ir::Bound,
    sat::{Lit, TheoryId, Trail},
};

/// An integer with so many literals gets no more for the sake of reasons: each costs time whenever a bound passes it.
const MAX_LITERALS: usize = 32;

/// What is to be explained.
#[derive(Clone, Copy)]
pub(crate) enum Goal {
    Lit(Lit),
    /// It may be weaker than the bound that was derived.
    Bound(Bound),
}

/// A reason: literals and bounds that are true.
#[derive(Clone, Default)]
pub(crate) struct Why {
    /// The negations of the literals.
    pub clause: Vec<Lit>,
    /// Each with whether it should get a literal.
    bounds: Vec<(Bound, bool)>,
}

impl Why {
    #[inline]
    pub fn lit(&mut self, lit: Lit) -> &mut Self {
        self.clause.extend((lit != Lit::TRUE).then_some(!lit));
        self
    }

    #[inline]
    pub fn bound(&mut self, bound: Bound) -> &mut Self {
        self.bounds.push((bound, false));
        self
    }

    /// Like [`bound`](Self::bound), for one that is worth learning about.
    #[inline]
    pub fn notable(&mut self, bound: Bound) -> &mut Self {
        self.bounds.push((bound, true));
        self
    }

    #[inline]
    pub(in crate::engine) fn has_bounds(&self) -> bool {
        !self.bounds.is_empty()
    }

    pub(in crate::engine) fn clear(&mut self) {
        self.clause.clear();
        self.bounds.clear();
    }
}

/// The trails as they were at some moment.
#[derive(Clone, Copy)]
pub(crate) struct Past<'a> {
    pub trail: &'a Trail,
    pub integers: &'a Integers,
    pub moment: Moment,
}

impl Past<'_> {
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.trail.is_true(lit) && self.trail.position_of(lit) < self.moment.position
    }

    #[inline]
    pub fn low(&self, view: Lit) -> i64 {
        self.integers.low_at(view, self.moment).0
    }

    /// Weakens the bound of a view by at most `slack`, as far as that leads to earlier entries.
    pub fn weakened(&self, view: Lit, slack: i128) -> i64 {
        self.integers.weakened(view, slack, self.moment)
    }
}

/// A bound that only its theory can explain: who, by which tag, which bound, and as of when.
pub(in crate::engine) type Step = (TheoryId, u32, Bound, Moment);

impl Integers {
    /// The bound at a moment, and the entries that have led to it.
    #[inline]
    fn low_at(&self, view: Lit, moment: Moment) -> (i64, &[u32]) {
        let history: &[u32] = &self.histories[view.index()];
        if history.last().is_none_or(|&last| last < moment.entries) {
            return (self.low(view), history);
        }
        let (earlier, later): (&[u32], &[u32]) =
            history.split_at(history.partition_point(|&index| index < moment.entries));
        (self.entries[later[0] as usize].before, earlier)
    }

    fn weakened(&self, view: Lit, slack: i128, moment: Moment) -> i64 {
        let ((low, history), before) = (self.low_at(view, moment), |&index: &u32| self.entries[index as usize].before);
        let is_needed = |index: &u32| i128::from(low) - i128::from(before(index)) > slack;
        if history.last().is_none_or(is_needed) { low } else { before(&history[history.partition_point(is_needed)]) }
    }

    /// Bounds under which an edge does not fit.
    pub(super) fn explain_excess(&mut self, Edge { from, to, gap, id, .. }: Edge, moment: Moment, why: &mut Why) {
        self.note_ground(NONE, Cause::Edge(id));
        let [early, late]: [(i64, &[u32]); 2] = [from, !to].map(|view| self.low_at(view, moment));
        // The slack goes to the later of the two, whose cause lies deeper in the search.
        let (kept, other): (Bound, Lit) =
            if early.1.last() < late.1.last() { (from.at_least(early.0), !to) } else { ((!to).at_least(late.0), from) };
        let least: i128 = 2 - i128::from(gap) - i128::from(kept.least);
        why.bound(kept).bound(other.at_least(least.max(self.root(other).into()) as i64));
    }

    /// The reason of a literal that the bounds have implied.
    pub(in crate::engine) fn explain(&mut self, tag: u32, lit: Lit, moment: Moment, why: &mut Why) {
        match self.meaning(lit).filter(|_| tag == SYNC) {
            Some(bound) => _ = why.bound(bound),
            None => self.explain_excess(self.edges[tag as usize], moment, why),
        }
    }

    /// A step that has made no entry comes last, as `NONE`.
    #[inline]
    pub(super) fn note_ground(&mut self, entry: u32, cause: Cause) {
        if self.grounds.is_some() {
            let ground: Option<(u32, TheoryId)> = self.author(cause).map(|theory| (entry, theory));
            self.grounds.iter_mut().for_each(|grounds| grounds.extend(ground));
        }
    }

    /// The theories behind the last explanation, in the order in which they ran.
    pub(in crate::engine) fn take_grounds(&mut self) -> impl Iterator<Item = TheoryId> + use<> {
        let mut grounds: Vec<(u32, TheoryId)> = self.grounds.as_mut().map(std::mem::take).unwrap_or_default();
        grounds.sort_unstable();
        grounds.dedup_by(|one, other| one.0 == other.0 && one.0 != NONE);
        grounds.into_iter().map(|ground| ground.1)
    }

    pub(in crate::engine) fn start_explanation(&mut self) {
        self.explanations += 1;
    }

    /// Replaces the bounds of a reason by literals from before `until`, up to one that needs its theory.
    pub(in crate::engine) fn expand(&mut self, why: &mut Why, until: u32, trail: &Trail) -> Option<Step> {
        let premise: Option<Lit> = trail.premise().filter(|_| until as usize > trail.len_at(1));
        while let Some((mut bound, is_notable)) = why.bounds.pop() {
            let mut is_wanted: bool = is_notable;
            while bound.least > self.root(bound.lit) {
                let index: u32 = self.first_entry(bound);
                let entry: &mut Entry = &mut self.entries[index as usize];
                if entry.visit.0 == self.explanations && entry.visit.1 >= bound.least {
                    break;
                }
                entry.visit = (self.explanations, bound.least);
                let (reached, position, cause): (i64, u32, Cause) = (entry.bound.least, entry.position, entry.cause);
                if let Some(premise) = premise.filter(|_| position as usize <= trail.len_at(1)) {
                    why.lit(premise);
                    break;
                }
                let weakest: Option<(i64, Lit)> =
                    self.literals_from(bound).next().filter(|literal| literal.0 <= reached);
                if std::mem::take(&mut is_wanted)
                    && weakest.is_none()
                    && self.integers[bound.lit.var().index()].literals.len() < MAX_LITERALS
                {
                    self.wanted.push(bound);
                }
                let usable = weakest.filter(|&(_, lit)| trail.is_true(lit) && trail.position_of(lit) < until);
                if usable.is_none() {
                    self.note_ground(index, cause);
                }
                match (usable, cause) {
                    (Some((_, lit)), _) | (None, Cause::Literal(lit)) => {
                        why.lit(lit);
                        break;
                    }
                    (None, Cause::Edge(id)) => {
                        let Edge { guard, from, gap, .. } = self.edges[id as usize];
                        why.lit(guard);
                        bound = from.at_least(bound.least.saturating_sub(gap));
                    }
                    (None, Cause::Theory(theory, tag)) => {
                        return Some((theory, tag, bound, Moment { position, entries: index }));
                    }
                }
            }
        }
        None
    }

    /// See [`LazyReasons::drop_weaker_bounds`](crate::engine::sat::LazyReasons::drop_weaker_bounds).
    pub(in crate::engine) fn drop_weaker_bounds(&self, learnt: &mut Vec<Lit>) {
        let mut bounds: Vec<Bound> = learnt.iter().filter_map(|&lit| self.meaning(!lit)).collect();
        bounds.sort_unstable();
        if bounds.windows(2).any(|pair| pair[0].lit == pair[1].lit) {
            let is_weaker = |own: Bound| {
                bounds.get(bounds.partition_point(|&other| other <= own)).is_some_and(|next| next.lit == own.lit)
            };
            let first: Lit = learnt[0];
            learnt.retain(|&lit| lit == first || !self.meaning(!lit).is_some_and(is_weaker));
        }
    }

    /// The first entry that reaches a true bound.
    #[inline]
    fn first_entry(&self, bound: Bound) -> u32 {
        debug_assert!(self.low(bound.lit) >= bound.least, "a reason is true");
        let history: &[u32] = &self.histories[bound.lit.index()];
        history[history.partition_point(|&index| self.entries[index as usize].bound.least < bound.least)]
    }
}
