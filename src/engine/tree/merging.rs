//! Clique merging: binary clauses which say "at most one" of a group become one inequality. It says as much in 0 and 1,
//! and far more in fractions.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::engine::{
    sat::{Lists, Lit},
    theories::Words,
};

/// The neighbours that may be looked at, for each binary clause.
const STEPS_A_CLAUSE: usize = 200;

/// Returns the work.
pub(super) fn merge_cliques(constraints: &mut Vec<Words>) -> u64 {
    let as_pair = |(terms, degree): &Words| match terms[..] {
        [(first, one), (second, other)] if first.min(second) >= *degree => Some([one.min(other), one.max(other)]),
        _ => None,
    };
    let mut pairs: Vec<[Lit; 2]> = constraints.iter().filter_map(as_pair).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let size: usize = pairs.iter().map(|pair| pair[1].index() + 1).max().unwrap_or(0);
    // Each list is sorted, since the pairs are.
    let neighbours: Lists<Lit> = Lists::grouped(size, pairs.iter().flat_map(|&[a, b]| [(a.0, b), (b.0, a)]).collect());
    let (mut covered, mut is_common): (FxHashSet<[Lit; 2]>, Vec<bool>) = (FxHashSet::default(), vec![false; size]);
    let (mut cliques, mut steps): (Vec<Words>, usize) = (Vec::new(), 0);
    for pair in &pairs {
        if covered.contains(pair) || steps > STEPS_A_CLAUSE * pairs.len() {
            continue;
        }
        let excludes = |one: Lit, other: &Lit| neighbours[one.index()].binary_search(other).is_ok();
        let mut clique: Vec<Lit> = pair.to_vec();
        clique.sort_by_key(|lit| neighbours[lit.index()].len());
        let mut common: Vec<Lit> = neighbours[clique[0].index()].to_vec();
        steps += 4 * common.len() + 1;
        common.retain(|lit| excludes(clique[1], lit));
        // Those that go with most of the others are taken first.
        common.iter().for_each(|lit| is_common[lit.index()] = true);
        steps += common.iter().map(|lit| neighbours[lit.index()].len()).sum::<usize>();
        common.sort_by_cached_key(|lit| {
            Reverse(neighbours[lit.index()].iter().filter(|one| is_common[one.index()]).count())
        });
        for lit in common {
            is_common[lit.index()] = false;
            if clique[2..].iter().all(|&member| excludes(member, &lit)) {
                clique.push(lit);
            }
        }
        if clique.len() > 2 {
            clique.sort_unstable();
            steps += 4 * clique.len().pow(2);
            for (index, &one) in clique.iter().enumerate() {
                covered.extend(clique[index + 1..].iter().map(|&other| [one, other]));
            }
            cliques.push((clique.iter().map(|&lit| (1, lit)).collect(), clique.len() as i64 - 1));
        }
    }
    constraints.retain(|words| as_pair(words).is_none_or(|pair| !covered.contains(&pair)));
    constraints.extend(cliques);
    2 * steps as u64
}
