//! An inequality as a decision diagram of monotone gates, each of which says "the terms from here on come to this much".

use std::cmp::Reverse;

use super::leaves::Gates;
use crate::{engine::Lit, structure::InequalityOver};

/// The most gates for each term.
const WIDTH: usize = 64;

/// `None` if it is too wide. The weights must be positive.
pub(super) fn diagram(gates: &mut Gates, inequality: &InequalityOver<Lit>) -> Option<Lit> {
    let terms = inequality.terms.iter().map(|(weight, lit)| Some((weight.to_i64()?.into(), *lit)));
    let (mut terms, degree): (Vec<(i128, Lit)>, i128) =
        (terms.collect::<Option<_>>()?, inequality.degree.to_i64()?.into());
    terms.sort_by_key(|&(weight, _)| Reverse(weight));
    // Before each term: the amounts that may be wanted, and that it and the later ones may or may not reach.
    let (mut layers, mut left): (Vec<Vec<i128>>, i128) = (vec![vec![degree]], terms.iter().map(|term| term.0).sum());
    let mut budget: usize = WIDTH * terms.len();
    for (at, &(weight, _)) in terms.iter().enumerate() {
        left -= weight;
        let mut next: Vec<i128> = layers[at].iter().flat_map(|&amount| [amount - weight, amount]).collect();
        next.retain(|amount| (1..=left).contains(amount));
        next.sort_unstable();
        next.dedup();
        budget = budget.checked_sub(next.len())?;
        layers.push(next);
    }
    let mut later: Vec<Lit> = Vec::new();
    for (at, &(weight, lit)) in terms.iter().enumerate().rev() {
        let reach = |amount: i128| {
            layers[at + 1].binary_search(&amount).map_or(Lit::TRUE.is(amount <= 0), |found| later[found])
        };
        let gate = |&amount: &i128| {
            let with_it: Lit = gates.and([lit, reach(amount - weight)]);
            gates.or([with_it, reach(amount)])
        };
        later = layers[at].iter().map(gate).collect();
    }
    later.pop()
}
