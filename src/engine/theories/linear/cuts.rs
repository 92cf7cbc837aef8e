//! Cutting planes that a fractional solution violates: mixed-integer roundings and lifted covers.
//!
//! Fractions only choose among the derivations. Each is carried out in integers, so every cut is a consequence.

use rustc_hash::FxHashMap;

use crate::engine::{
    ir::Row,
    sat::{Lit, Var},
};

/// Positive weights with their literals, and a degree.
pub(in crate::engine) type Words = (Vec<(i64, Lit)>, i64);

const EPSILON: f64 = 1e-6;
/// A cut is divided down to weights of about this size.
const MAX_WEIGHT: i128 = 1 << 22;
const MAX_DIVISORS: usize = 8;
/// The most values in the table of a lifting.
const MAX_PROFIT: usize = 500;

/// A weight, a literal, and the value of its negation.
type Item = (i64, Lit, f64);

/// A natural number that has a value in the solution.
#[derive(Clone, Copy)]
pub(super) enum Unknown {
    Literal(Lit),
    /// By how much a constraint is exceeded.
    Surplus(usize),
}

/// The sum of `coefficient * unknown` is at least the degree. Each term also has the value of its unknown.
#[derive(Clone)]
pub(super) struct Base {
    pub terms: Vec<(i128, Unknown, f64)>,
    pub degree: i128,
}

impl Base {
    /// Writes each literal that is nearer to true as its negation.
    pub fn near_zero(mut self) -> Self {
        (0..self.terms.len()).for_each(|index| _ = self.terms[index].2 > 0.5 && self.negate(index));
        self
    }

    fn negate(&mut self, index: usize) -> bool {
        let (coefficient, Unknown::Literal(lit), value) = self.terms[index] else { return false };
        self.terms[index] = (-coefficient, Unknown::Literal(!lit), 1.0 - value);
        self.degree -= coefficient;
        true
    }

    /// The mixed-integer rounding of this inequality over a divisor, multiplied up to integers.
    pub fn rounded(&self, divisor: i128) -> Self {
        let rest: i128 = self.degree.rem_euclid(divisor);
        let round = |number: i128| rest * number.div_euclid(divisor) + rest.min(number.rem_euclid(divisor));
        let terms = self.terms.iter().map(|&(coefficient, unknown, value)| (round(coefficient), unknown, value));
        Self { terms: terms.collect(), degree: round(self.degree) }
    }

    /// The distance by which the solution violates the rounding.
    fn efficacy(&self, divisor: i128) -> f64 {
        let (divisor, rest): (f64, f64) = (divisor as f64, self.degree.rem_euclid(divisor) as f64 / divisor as f64);
        let round = |number: i128| {
            let quotient: f64 = number as i64 as f64 / divisor;
            rest * quotient.floor() + rest.min(quotient - quotient.floor())
        };
        let rounded = self.terms.iter().map(|term| (round(term.0), term.2));
        let (sum, norm) =
            rounded.fold((0.0, EPSILON), |(sum, norm), (one, value)| (sum + one * value, norm + one * one));
        (round(self.degree) - sum) / norm.sqrt()
    }

    /// The best that is found by the heuristic of "Aggregation and Mixed Integer Rounding to Solve MIPs".
    pub fn best_rounding(mut self) -> Option<Self> {
        let fractional: Vec<usize> =
            (0..self.terms.len()).filter(|&index| self.terms[index].2 > EPSILON).take(MAX_DIVISORS).collect();
        let best = |divisors: Vec<i128>| {
            let rated = divisors.into_iter().filter(|&divisor| divisor > 1).map(|one| (self.efficacy(one), one));
            rated.max_by(|one, other| one.0.total_cmp(&other.0))
        };
        let (_, divisor): (f64, i128) = best(fractional.iter().map(|&index| self.terms[index].0.abs()).collect())?;
        let (mut efficacy, divisor): (f64, i128) = best((0..4).map(|shift| divisor >> shift).collect())?;
        for index in fractional {
            self.negate(index);
            match self.efficacy(divisor) {
                better if better > efficacy => efficacy = better,
                _ => _ = self.negate(index),
            }
        }
        (efficacy > EPSILON).then(|| self.rounded(divisor))
    }

    /// A consequence with small weights. `constraint` gives the inequality of a surplus.
    pub fn into_words<'a>(self, constraint: impl Fn(usize) -> &'a Words) -> Option<Words> {
        let (mut sums, mut degree): (FxHashMap<Lit, i128>, i128) = (FxHashMap::default(), self.degree);
        for (coefficient, unknown, _) in self.terms.into_iter().filter(|term| term.0 != 0) {
            let (terms, own): (&[(i64, Lit)], i64) = match unknown {
                Unknown::Literal(lit) => (&[(1, lit)], 0),
                Unknown::Surplus(index) => (&constraint(index).0, constraint(index).1),
            };
            degree += add_multiple(&mut sums, coefficient, terms, own);
        }
        degree -= sums.values().map(|&sum| sum.min(0)).sum::<i128>();
        let heaviest: i128 = sums.values().map(|sum| sum.abs().min(degree)).max().filter(|_| degree > 0)?;
        let (divisor, limit, mut terms): (i128, i128, Vec<(i64, Lit)>) =
            (heaviest / MAX_WEIGHT + 1, degree, Vec::new());
        for (lit, sum) in sums {
            let (weight, rounded): (i128, i128) =
                (sum.abs().min(limit), (sum.abs().min(limit) + divisor / 2) / divisor);
            degree -= (weight - rounded * divisor).max(0);
            terms.extend((rounded > 0).then_some((rounded as i64, lit.is(sum > 0))));
        }
        terms.sort_unstable_by_key(|term| term.1);
        (degree > 0).then(|| (terms, ((degree + divisor - 1) / divisor).min(i64::MAX.into()) as i64))
    }
}

/// Adds a multiple of an inequality to the coefficients of positive literals. Returns what that adds to their degree.
pub(super) fn add_multiple(sums: &mut FxHashMap<Lit, i128>, factor: i128, terms: &[(i64, Lit)], degree: i64) -> i128 {
    let mut degree: i128 = factor * i128::from(degree);
    for &(weight, lit) in terms {
        let weight: i128 = factor * i128::from(weight);
        *sums.entry(lit.var().is(true)).or_default() += if lit.is_positive() { weight } else { -weight };
        degree -= if lit.is_positive() { 0 } else { weight };
    }
    degree
}

/// The same inequality with one term for each variable. One that has no more than that stays as it is, since a
/// certificate knows it by its words. `None` if it is too large for a row.
pub(super) fn merged((terms, degree): Words) -> Option<Words> {
    let mut vars: Vec<Var> = terms.iter().map(|term| term.1.var()).collect();
    vars.sort_unstable();
    if vars.windows(2).all(|pair| pair[0] != pair[1]) {
        return Some((terms, degree));
    }
    let mut row: Row = Row::at_least(terms.into_iter().map(|(weight, lit)| (weight.into(), lit)), degree.into());
    row.terms.retain(|term| term.0 > 0);
    row.as_words()
}

/// After "Lifted Cover Inequalities for 0-1 Integer Programs: Computation". The negated literals are the items of a
/// knapsack.
pub(super) fn lifted_cover(terms: impl Iterator<Item = Item>, degree: i64) -> Option<Words> {
    let (packed, mut others): (Vec<Item>, Vec<Item>) = terms.partition(|item| item.2 > 1.0 - EPSILON);
    let mut room: i64 = others.iter().map(|item| item.0).sum::<i64>() - degree;
    others.sort_by(|one, other| other.2.total_cmp(&one.2).then(other.0.cmp(&one.0)));
    let mut sum: i64 = 0;
    let cover: usize = 1 + others.iter().position(|item| (sum += item.0, sum > room).1).filter(|_| room >= 0)?;
    // By profit: the least weight that brings it.
    let (mut lightest, mut cut): (Vec<i64>, Vec<(i64, Lit)>) = (vec![0], Vec::new());
    let mut add = |lightest: &mut Vec<i64>, (weight, lit, _): Item, profit: usize| {
        cut.extend((profit > 0).then_some((profit as i64, lit)));
        lightest.resize(lightest.len() + profit, i64::MAX);
        for total in (1..if profit > 0 { lightest.len() } else { 0 }).rev() {
            lightest[total] = lightest[total].min(lightest[total.saturating_sub(profit)].saturating_add(weight));
        }
        (lightest.len() <= MAX_PROFIT).then_some(())
    };
    let best = |lightest: &[i64], room: i64| lightest.partition_point(|&weight| weight <= room).saturating_sub(1);
    others.drain(..cover).try_for_each(|item| add(&mut lightest, item, 1))?;
    let mut bound: usize = best(&lightest, room);
    let (early, late): (Vec<_>, Vec<_>) = others.into_iter().partition(|item| item.2 > EPSILON && item.0 <= room);
    let steps = [(early, false), (packed, true), (late, false)];
    for (item, was_packed) in
        steps.into_iter().flat_map(|(items, kind)| items.into_iter().map(move |item| (item, kind)))
    {
        room += if was_packed { item.0 } else { 0 };
        let profit: usize = match was_packed {
            true => best(&lightest, room).saturating_sub(bound),
            false => bound.saturating_sub(best(&lightest, room - item.0)),
        };
        bound += if was_packed { profit } else { 0 };
        add(&mut lightest, item, profit)?;
    }
    let degree: i64 = cut.iter().map(|term| term.0).sum::<i64>() - bound as i64;
    (degree > 0).then_some((cut, degree))
}
