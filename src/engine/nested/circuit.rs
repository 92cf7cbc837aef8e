//! A growing and-inverter graph over the literals of an engine, in which equal gates are one.
//!
//! A gate reaches the engine only when a requirement depends on it, and only in the direction in which it does.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::engine::{
    Block, Port, Problem,
    sat::{Lists, Lit, Var, normalize},
};

/// A gate or a leaf, or its negation. `Lit::TRUE` is the constant here too.
pub(super) type Signal = Lit;

/// A disjunction up to this length gets no variable: it is written out where it is implied.
const MAX_INLINED: usize = 8;

#[derive(Clone, Copy, Default)]
struct Node {
    /// Its literal in the engine, once it has one.
    lit: Option<Lit>,
    reads_bound: bool,
    /// By sign: whether the engine has the clauses for "this signal implies its meaning", and for the signal itself.
    is_defined: [bool; 2],
    is_required: [bool; 2],
}

#[derive(Clone)]
pub(super) struct Circuit {
    nodes: Vec<Node>,
    /// By node: the signals of which it is the conjunction, negated. A leaf has none.
    clauses: Lists<Signal>,
    gates: HashTable<u32>,
    leaves: FxHashMap<Var, Signal>,
    /// How many signals the gates hold.
    pub size: usize,
}

impl Circuit {
    pub fn new() -> Self {
        let (nodes, clauses, gates, leaves) = Default::default();
        let mut circuit = Self { nodes, clauses, gates, leaves, size: 0 };
        circuit.leaf(Lit::TRUE, false);
        circuit
    }

    pub fn leaf(&mut self, lit: Lit, is_bound: bool) -> Signal {
        let known = self.leaves.get(&lit.var()).copied();
        let signal = known.unwrap_or_else(|| {
            self.push(&[], Node { lit: Some(lit.var().is(true)), reads_bound: is_bound, ..Node::default() })
        });
        self.leaves.insert(lit.var(), signal);
        signal.is(lit.is_positive())
    }

    /// A new leaf, whose value the engine may choose.
    pub fn choice(&mut self) -> Signal {
        self.push(&[], Node::default())
    }

    pub fn or(&mut self, signals: &mut Vec<Signal>) -> Signal {
        if !normalize(signals) {
            return Lit::TRUE;
        }
        if signals.len() < 2 {
            return signals.first().copied().unwrap_or(Lit::FALSE);
        }
        let hash = FxBuildHasher.hash_one(&signals[..]);
        if let Some(&node) = self.gates.find(hash, |&node| self.clauses[node as usize] == signals[..]) {
            return Var(node).is(false);
        }
        let reads_bound = signals.iter().any(|&signal| self.reads_bound(signal));
        let gate = self.push(signals, Node { reads_bound, ..Node::default() });
        self.gates.insert_unique(hash, gate.var().0, |&node| FxBuildHasher.hash_one(&self.clauses[node as usize]));
        !gate
    }

    pub fn and(&mut self, signals: &mut Vec<Signal>) -> Signal {
        signals.iter_mut().for_each(|signal| *signal = !*signal);
        !self.or(signals)
    }

    pub fn reads_bound(&self, signal: Signal) -> bool {
        self.nodes[signal.var().index()].reads_bound
    }

    /// Makes the engine learn that the signal is true.
    pub fn require(&mut self, signal: Signal, port: &mut Port<'_>) {
        let mut clauses: Lists<Signal> = Lists::default();
        // Pairs of a condition and a signal that it implies.
        let mut open: Vec<(Signal, Signal)> = vec![(Lit::TRUE, signal)];
        while let Some((condition, signal)) = open.pop() {
            let (node, sign) = (&mut self.nodes[signal.var().index()], usize::from(signal.is_positive()));
            if node.is_required[sign] {
                continue;
            }
            node.is_required[sign] = condition == Lit::TRUE;
            let parts = &self.clauses[signal.var().index()];
            let is_inlined = condition == Lit::TRUE
                || condition == signal
                || !signal.is_positive() && node.lit.is_none() && parts.len() <= MAX_INLINED;
            let alternatives = match (is_inlined && !parts.is_empty(), signal.is_positive()) {
                (true, true) => {
                    open.extend(parts.iter().map(|&part| (condition, !part)));
                    continue;
                }
                (true, false) => parts,
                (false, _) => &[signal][..],
            };
            clauses.push(alternatives.iter().copied().chain([!condition]));
            for &used in alternatives {
                let node = &mut self.nodes[used.var().index()];
                node.lit.get_or_insert_with(|| port.fresh());
                let is_defined = std::mem::replace(&mut node.is_defined[usize::from(used.is_positive())], true);
                if !is_defined && !self.clauses[used.var().index()].is_empty() {
                    open.push((used, used));
                }
            }
        }
        self.hand_over(&clauses, port);
    }

    fn hand_over(&self, clauses: &Lists<Signal>, port: &mut Port<'_>) {
        let mut wires: Vec<Lit> = Vec::new();
        let mut numbers: FxHashMap<Var, Var> = [(Lit::TRUE.var(), Lit::TRUE.var())].into_iter().collect();
        let mut root = Block::default();
        let mut clause: Vec<Lit> = Vec::new();
        for signals in clauses.iter() {
            clause.clear();
            for signal in signals {
                let number = numbers.entry(signal.var()).or_insert_with(|| {
                    wires
                        .push(self.nodes[signal.var().index()].lit.expect("a signal gets its literal when it is used"));
                    Var(wires.len() as u32)
                });
                clause.push(number.is(signal.is_positive()));
            }
            if normalize(&mut clause) {
                root.clauses.push(clause.iter().copied());
            }
        }
        if root.clauses.len() > 0 {
            port.count_learnt_module();
            port.learn_module(Problem { vars: wires.len() as u32 + 1, shown: 0, root }, wires);
        }
    }

    fn push(&mut self, clause: &[Signal], node: Node) -> Signal {
        self.nodes.push(node);
        self.clauses.push(clause.iter().copied());
        self.size += 1 + clause.len();
        Var(self.nodes.len() as u32 - 1).is(true)
    }
}
