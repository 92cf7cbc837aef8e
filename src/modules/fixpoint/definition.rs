//! Rules over numbered atoms: what they can derive, and where they loop.

use petgraph::{algo::kosaraju_scc, graph::DiGraph};

use super::rules::{Rules, Written};
use crate::{Atom, IntoAtoms, Literal, Polarity, Scope};

#[derive(Debug)]
pub(super) struct Rule {
    pub head: usize,
    /// Without repetitions, and without the head.
    pub premises: Vec<usize>,
    /// All literals, those of the premises included.
    pub body: Vec<Literal>,
}

#[derive(Debug)]
pub(super) struct Definition {
    /// The defined atoms, sorted. Heads and premises are positions in this list.
    pub atoms: Vec<Atom>,
    /// Sorted by head.
    pub rules: Vec<Rule>,
    /// Where the rules of each atom start, and where the last ones end.
    starts: Vec<usize>,
    /// With the polarities of "every true atom is founded".
    pub scope: Scope,
}

impl Definition {
    pub fn new(Rules { mut defined, written }: Rules) -> Self {
        defined.extend(written.iter().map(|rule| rule.head));
        let atoms = defined.into_atoms();
        let read = written.iter().flat_map(|rule| &rule.body);
        let read = read.map(|literal| (literal.atom(), Polarity::towards(literal.is_positive())));
        let scope = read.chain(atoms.iter().map(|&atom| (atom, Polarity::NEGATIVE))).collect();
        let number = |atom: Atom| atoms.binary_search(&atom).ok();
        let numbered = written.into_iter().filter_map(|Written { head, body, conditions_from }| {
            let positive = body[..conditions_from].iter().filter(|literal| literal.is_positive());
            let mut premises: Vec<usize> = positive.filter_map(|literal| number(literal.atom())).collect();
            premises.sort_unstable();
            premises.dedup();
            // A rule that needs its own head derives nothing.
            let head = number(head).filter(|head| !premises.contains(head))?;
            Some(Rule { head, premises, body })
        });
        let mut rules: Vec<Rule> = numbered.collect();
        rules.sort_by_key(|rule| rule.head);
        let starts = (0..=atoms.len()).map(|atom| rules.partition_point(|rule| rule.head < atom)).collect();
        Self { atoms, rules, starts, scope }
    }

    pub fn rules_of(&self, atom: usize) -> std::ops::Range<usize> {
        self.starts[atom]..self.starts[atom + 1]
    }

    /// Which atoms the usable rules derive.
    pub fn derivable(&self, is_usable: impl Fn(&Rule) -> bool) -> Vec<bool> {
        let mut missing: Vec<usize> = self.rules.iter().map(|rule| rule.premises.len()).collect();
        let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); self.atoms.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            rule.premises.iter().for_each(|&premise| waiting[premise].push(index));
        }
        let mut ready: Vec<usize> = (0..missing.len()).filter(|&index| missing[index] == 0).collect();
        let mut is_derived = vec![false; self.atoms.len()];
        while let Some(rule) = ready.pop().map(|index| &self.rules[index]) {
            if is_derived[rule.head] || !is_usable(rule) {
                continue;
            }
            is_derived[rule.head] = true;
            for &index in &waiting[rule.head] {
                missing[index] -= 1;
                ready.extend((missing[index] == 0).then_some(index));
            }
        }
        is_derived
    }

    /// The strongly connected components of "has the premise", each sorted.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut graph: DiGraph<(), (), usize> = DiGraph::default();
        self.atoms.iter().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(self.rules.iter().flat_map(|rule| rule.premises.iter().map(|&to| (rule.head, to))));
        // petgraph's Tarjan recurses, and a chain of rules may be long.
        let components = kosaraju_scc(&graph).into_iter().map(|nodes| {
            let mut atoms: Vec<usize> = nodes.into_iter().map(|node| node.index()).collect();
            atoms.sort_unstable();
            atoms
        });
        components.collect()
    }
}
