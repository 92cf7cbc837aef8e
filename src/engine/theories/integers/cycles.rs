//! Cuts a cycle of linear constraints short, which would move its bounds step by step until they cross.
//!
//! Once a propagation has gone on for long, its latest steps are walked back as in conflict analysis. Their inequalities
//! are added up so that the moving bounds cancel. Any such sum is valid, so one that the bounds violate is a conflict.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Integers, Past, Sum, Term, Why,
    store::{Cause, Edge},
};
use crate::engine::sat::{Lit, TheoryId, Var};

/// With these, no sum over 64-bit values overflows.
const MAX_WEIGHT: i128 = 1 << 32;
const MAX_DEGREE: i128 = 1 << 120;
/// In calls of theories: at least so many are watched, and so many for each theory.
const MIN_WINDOW: u64 = 256;
const ROUNDS: u64 = 8;

/// Counts the calls of theories in one propagation. At each power of two, it watches a window of them.
#[derive(Clone, Default)]
pub(in crate::engine) struct Watch {
    calls: u64,
    /// The call with which the window ends, and its first entry.
    window: Option<(u64, usize)>,
}

impl Watch {
    pub fn is_open(&self) -> bool {
        self.window.is_some()
    }

    /// Returns the first entry of a window that has just ended.
    #[inline]
    pub fn count(&mut self, theories: usize, integers: &Integers) -> Option<usize> {
        self.calls += 1;
        if self.calls < MIN_WINDOW {
            return None;
        }
        let length: u64 = MIN_WINDOW.max(ROUNDS * theories as u64);
        if self.calls >= length && self.calls.is_power_of_two() && !self.is_open() {
            self.window = Some((self.calls + length, integers.entries.len()));
        }
        self.window.take_if(|window| window.0 == self.calls).map(|window| window.1)
    }
}

/// An inequality that holds if its guards do. Weights are those of positive literals, by whether they are views.
#[derive(Clone, Default)]
struct Combination {
    guards: BTreeSet<Lit>,
    weights: BTreeMap<(bool, Var), i128>,
    degree: i128,
}

impl Combination {
    fn of(Sum { guard, terms, degree }: &Sum) -> Self {
        let mut this = Self { guards: [*guard].into(), degree: *degree, ..Self::default() };
        for &Term { weight, lit, is_integer } in terms {
            let weight: i128 = if lit.is_positive() { weight.into() } else { -i128::from(weight) };
            *this.weights.entry((is_integer, lit.var())).or_default() += weight;
            this.degree += weight.min(0);
        }
        this
    }

    /// Negative if the opposite view has a weight.
    fn weight(&self, view: Lit) -> i128 {
        let weight: i128 = self.weights.get(&(true, view.var())).copied().unwrap_or(0);
        if view.is_positive() { weight } else { -weight }
    }

    /// Adds a multiple of the reason why `view` has risen, so that it cancels. `None` if the numbers grow too large.
    fn resolve(mut self, reason: Self, view: Lit) -> Option<Self> {
        let (own, theirs): (i128, i128) = (reason.weight(view), -self.weight(view));
        self.weights.values_mut().for_each(|weight| *weight *= own);
        reason.weights.into_iter().for_each(|(key, weight)| *self.weights.entry(key).or_default() += weight * theirs);
        self.weights.retain(|_, weight| *weight != 0);
        self.degree = self.degree.checked_mul(own)?.checked_add(reason.degree.checked_mul(theirs)?)?;
        let divisor: i128 = self.weights.values().fold(0, |divisor, weight| num_integer::gcd(divisor, *weight)).max(1);
        self.weights.values_mut().for_each(|weight| *weight /= divisor);
        self.degree = num_integer::div_ceil(self.degree, divisor);
        self.guards.extend(reason.guards);
        let fits: bool =
            self.weights.values().all(|weight| weight.abs() <= MAX_WEIGHT) && self.degree.abs() <= MAX_DEGREE;
        fits.then_some(self)
    }

    fn violation(&self, present: &Past<'_>) -> Option<Why> {
        let term = |(&(is_integer, var), &weight): (&(bool, Var), &i128)| Term {
            weight: weight.abs() as i64,
            lit: var.is(weight > 0),
            is_integer,
        };
        let degree: i128 = self.degree - self.weights.values().map(|&weight| weight.min(0)).sum::<i128>();
        let sum = Sum { guard: Lit::TRUE, terms: self.weights.iter().map(term).collect(), degree };
        let mut why: Why = sum.violation(present)?;
        self.guards.iter().for_each(|&guard| _ = why.lit(guard));
        Some(why)
    }
}

impl Integers {
    /// A conflict that follows from the entries from `first` on. `sum_of` gives the theories that are sums.
    pub(in crate::engine) fn refute_cycle<'a>(
        &self,
        first: usize,
        present: &Past<'_>,
        sum_of: impl Fn(TheoryId) -> Option<&'a Sum>,
    ) -> Option<Why> {
        // The view whose rise is being explained, and the inequality that does so.
        let (mut walk, mut steps): (Option<(Lit, Combination)>, u32) = (None, 0);
        for entry in self.entries.get(first..)?.iter().rev() {
            let view: Lit = entry.bound.lit;
            let is_next: bool = walk.as_ref().is_none_or(|(head, sum)| sum.weight(view) < 0 && view != !*head);
            let reason: Option<Combination> = is_next.then(|| self.inequality(entry.cause, &sum_of)).flatten();
            let Some(reason) = reason.filter(|reason| reason.weight(view) > 0) else { continue };
            steps += 1;
            // The walk may have started downstream of the cycle, so it starts afresh at each power of two.
            let kept: Option<(Lit, Combination)> = walk.take().filter(|_| steps < 4 || !steps.is_power_of_two());
            walk = kept.and_then(|(head, sum)| Some((head, sum.resolve(reason.clone(), view)?)));
            if let Some(why) = walk.as_ref().and_then(|(_, sum)| sum.violation(present)) {
                return Some(why);
            }
            walk = walk.filter(|(head, sum)| sum.weight(*head) > 0).or(Some((view, reason)));
        }
        None
    }

    fn inequality<'a>(&self, cause: Cause, sum_of: impl Fn(TheoryId) -> Option<&'a Sum>) -> Option<Combination> {
        match cause {
            Cause::Literal(_) => None,
            Cause::Theory(id, _) => sum_of(id).map(Combination::of),
            Cause::Edge(id) => {
                let Edge { guard, from, to, gap, .. } = self.edges[id as usize];
                let terms: Vec<Term> = [to, !from].map(|lit| Term { weight: 1, lit, is_integer: true }).into();
                Some(Combination::of(&Sum { guard, terms, degree: i128::from(gap) + 1 }))
            }
        }
        .filter(|reason| reason.weights.values().all(|weight| weight.abs() <= MAX_WEIGHT))
    }
}
