//! Totalizers, after "Efficient CNF Encoding of Boolean Cardinality Constraints": a tree of literals that count, in
//! unary, the weight of the true terms below them.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::engine::sat::{Core, Lit};

/// Its literals are made when they are first asked for.
#[derive(Clone)]
pub(super) struct Totalizer {
    terms: Vec<(i64, Lit)>,
    /// The weight before each term, and then that of all.
    sums: Vec<i64>,
    outputs: FxHashMap<(Node, i64), Lit>,
}

/// The start and the end of its terms.
type Node = (usize, usize);

fn halves((start, end): Node) -> [Node; 2] {
    [(start, start.midpoint(end)), (start.midpoint(end), end)]
}

impl Totalizer {
    /// There is a term, and all weights are positive.
    pub fn new(terms: Vec<(i64, Lit)>) -> Self {
        let mut sums: Vec<i64> = vec![0];
        terms.iter().for_each(|term| sums.push(sums[sums.len() - 1] + term.0));
        Self { terms, sums, outputs: FxHashMap::default() }
    }

    /// A literal that is true if the terms reach this weight. No decision may be on the trail.
    pub fn reaches(&mut self, weight: i64, core: &mut Core) -> Lit {
        self.output((0, self.terms.len()), weight, core)
    }

    /// About how many clauses [`reaches`](Self::reaches) would add. `None` if that is more than `most`.
    pub fn price(&self, weight: i64, most: u64) -> Option<u64> {
        let (mut clauses, mut nodes): (u64, Vec<Node>) = (0, vec![(0, self.terms.len())]);
        let total: i64 = self.weight(nodes[0]);
        while let Some(node) = nodes.pop() {
            if node.1 - node.0 > 1 {
                for own in (weight - (total - self.weight(node))).max(1)..=weight.min(self.weight(node)) {
                    let shares: RangeInclusive<i64> = self.shares(node, own);
                    let count: u64 = (shares.end() - shares.start() + 1) as u64;
                    clauses += if self.outputs.contains_key(&(node, own)) { 0 } else { count };
                    if clauses > most {
                        return None;
                    }
                }
                nodes.extend(halves(node));
            }
        }
        Some(clauses)
    }

    fn weight(&self, (start, end): Node) -> i64 {
        self.sums[end] - self.sums[start]
    }

    /// How much of a weight the first half can have, so that the second can have the rest.
    fn shares(&self, node: Node, weight: i64) -> RangeInclusive<i64> {
        let [left, right]: [i64; 2] = halves(node).map(|half| self.weight(half));
        (weight - right).max(0)..=weight.min(left)
    }

    fn output(&mut self, node: Node, weight: i64, core: &mut Core) -> Lit {
        if weight <= 0 || weight > self.weight(node) {
            return Lit::TRUE.is(weight <= 0);
        } else if node.1 - node.0 == 1 {
            return self.terms[node.0].1;
        } else if let Some(&known) = self.outputs.get(&(node, weight)) {
            return known;
        }
        let (own, [left, right]): (Lit, [Node; 2]) = (core.new_var().is(true), halves(node));
        self.outputs.insert((node, weight), own);
        core.freeze(own.var());
        for share in self.shares(node, weight) {
            let (one, other): (Lit, Lit) = (self.output(left, share, core), self.output(right, weight - share, core));
            core.add_clause(&mut vec![!one, !other, own]);
        }
        // Outputs that are in order propagate more.
        for lower in [weight - 1, weight] {
            if let [Some(&one), Some(&next)] = [lower, lower + 1].map(|weight| self.outputs.get(&(node, weight))) {
                core.add_clause(&mut vec![!next, one]);
            }
        }
        own
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn propagation_makes_an_output_true_just_if_its_weight_is_reached() {
        let (mut reached, mut missed) = (0, 0);
        for seed in 0..300 {
            let (mut rng, mut core) = (fastrand::Rng::with_seed(seed), Core::new(0, Default::default()));
            let terms = Vec::from_iter((0..rng.usize(1..9)).map(|_| (rng.i64(1..4), core.new_var().is(rng.bool()))));
            let mut totalizer = Totalizer::new(terms.clone());
            let outputs = [(); 3].map(|()| {
                let (weight, before) = (rng.i64(1..12), core.var_count());
                let price = totalizer.price(weight, u64::MAX).unwrap();
                assert!(price == 0 || totalizer.price(weight, price - 1).is_none(), "seed {seed}");
                let output = totalizer.reaches(weight, &mut core);
                assert!((core.var_count() - before) as u64 <= price, "seed {seed}");
                assert_eq!(totalizer.price(weight, 0), Some(0), "seed {seed}");
                (weight, output)
            });
            for _ in 0..8 {
                for &(_, lit) in &terms {
                    core.trail.decide(lit.is(rng.bool()));
                    assert!(core.propagate(), "seed {seed}");
                }
                let sum: i64 = terms.iter().filter(|term| core.trail.is_true(term.1)).map(|term| term.0).sum();
                for (weight, output) in outputs {
                    assert_eq!(core.trail.is_true(output), sum >= weight, "seed {seed}");
                    *if sum >= weight { &mut reached } else { &mut missed } += 1;
                }
                core.backtrack(0);
            }
        }
        assert!(reached > 1000 && missed > 1000, "{reached} {missed}");
    }
}
