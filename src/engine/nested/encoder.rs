//! Hands a growing circuit over the literals of an engine to that engine, as clauses.
//!
//! A gate reaches the engine only when a requirement depends on it, and only in the polarity in which it does
//! (Plaisted-Greenbaum). A *signal* is a literal of the circuit.

use rustc_hash::FxHashMap;

use crate::{
    engine::{
        ir::{Block, Circuit, Lists, Lit, Problem, Var, normalize},
        theories::{Lowered, Port},
    },
    proof::{
        Journal,
        step::{Name, TRUE},
    },
};

/// A disjunction up to this length gets no variable: it is written out where it is implied.
const MAX_INLINED: usize = 8;

#[derive(Clone, Copy, Default)]
struct State {
    /// The node's literal in the engine, once it has one.
    lit: Option<Lit>,
    reads_bound: bool,
    /// In a certificate.
    name: Name,
    /// By sign: whether the engine has the clauses for "this signal implies its meaning", and for the signal itself.
    is_defined: [bool; 2],
    is_required: [bool; 2],
}

#[derive(Clone)]
pub(super) struct Encoder {
    circuit: Circuit,
    /// By node.
    states: Vec<State>,
    leaves: FxHashMap<Var, Lit>,
    journal: Option<Journal>,
}

impl Encoder {
    pub fn new(journal: Option<Journal>) -> Self {
        let states: Vec<State> = vec![State { lit: Some(Lit::TRUE), name: TRUE, ..State::default() }];
        Self {
            circuit: Circuit::default(),
            states,
            leaves: [(Lit::TRUE.var(), Lit::TRUE)].into_iter().collect(),
            journal,
        }
    }

    pub fn size(&self) -> usize {
        self.circuit.size()
    }

    /// The signal of a literal of the engine.
    pub fn leaf(&mut self, lit: Lit, is_bound: bool, port: &Port<'_>) -> Lit {
        let signal: &Lit = self.leaves.entry(lit.var()).or_insert_with(|| {
            let name: Name = port.core.log.as_ref().map_or(0, |log| log.of(lit.var().is(true)));
            self.states.push(State { lit: Some(lit.var().is(true)), reads_bound: is_bound, name, ..State::default() });
            self.circuit.leaf(())
        });
        signal.is(lit.is_positive())
    }

    /// A new leaf, whose value the engine may choose.
    pub fn choice(&mut self, name: Name) -> Lit {
        self.states.push(State { name, ..State::default() });
        self.circuit.leaf(())
    }

    pub fn and(&mut self, signals: impl IntoIterator<Item = Lit>) -> Lit {
        let gate: Lit = self.circuit.and(signals);
        if self.circuit.nodes() > self.states.len() {
            let reads_bound: bool = self.circuit.inputs(gate.var()).iter().any(|&input| self.reads_bound(input));
            let inputs = self.circuit.inputs(gate.var()).iter().map(|&input| self.name(input));
            let name: Name = self.journal.as_ref().map_or(0, |journal| journal.and(inputs));
            self.states.push(State { reads_bound, name, ..State::default() });
        }
        gate
    }

    pub fn or(&mut self, signals: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(signals.into_iter().map(|signal| !signal))
    }

    pub fn name(&self, signal: Lit) -> Name {
        self.states[signal.var().index()].name * if signal.is_positive() { 1 } else { -1 }
    }

    pub fn reads_bound(&self, signal: Lit) -> bool {
        self.states[signal.var().index()].reads_bound
    }

    /// Makes the engine learn that the signal is true.
    pub fn require(&mut self, signal: Lit, port: &mut Port<'_>) {
        let mut clauses: Lists<Lit> = Lists::default();
        // Pairs of a condition and a signal that it implies.
        let mut open: Vec<(Lit, Lit)> = vec![(Lit::TRUE, signal)];
        while let Some((condition, signal)) = open.pop() {
            let (state, sign) = (&mut self.states[signal.var().index()], usize::from(signal.is_positive()));
            if state.is_required[sign] {
                continue;
            }
            state.is_required[sign] = condition == Lit::TRUE;
            let inputs: &[Lit] = self.circuit.inputs(signal.var());
            let is_inlined: bool = condition == Lit::TRUE
                || condition == signal
                || !signal.is_positive() && state.lit.is_none() && inputs.len() <= MAX_INLINED;
            let alternatives: Vec<Lit> = match (is_inlined && !inputs.is_empty(), signal.is_positive()) {
                (true, true) => {
                    open.extend(inputs.iter().map(|&input| (condition, input)));
                    continue;
                }
                (true, false) => inputs.iter().map(|&input| !input).collect(),
                (false, _) => vec![signal],
            };
            clauses.push(alternatives.iter().copied().chain([!condition]));
            for used in alternatives {
                let state: &mut State = &mut self.states[used.var().index()];
                state.lit.get_or_insert_with(|| {
                    let lit: Lit = port.fresh();
                    port.core.log.iter_mut().for_each(|log| log.name(lit, state.name));
                    lit
                });
                let is_defined: bool = std::mem::replace(&mut state.is_defined[usize::from(used.is_positive())], true);
                if !is_defined && !self.circuit.inputs(used.var()).is_empty() {
                    open.push((used, used));
                }
            }
        }
        self.hand_over(&clauses, port);
    }

    fn hand_over(&self, clauses: &Lists<Lit>, port: &mut Port<'_>) {
        let mut wires: Vec<Lit> = Vec::new();
        let mut numbers: FxHashMap<Var, Var> = [(Lit::TRUE.var(), Lit::TRUE.var())].into_iter().collect();
        let (mut root, mut clause): (Block, Vec<Lit>) = Default::default();
        for signals in clauses.iter() {
            clause.clear();
            for signal in signals {
                let number: &Var = numbers.entry(signal.var()).or_insert_with(|| {
                    wires.push(self.states[signal.var().index()].lit.expect("a signal that is used has a literal"));
                    Var(wires.len() as u32)
                });
                clause.push(number.is(signal.is_positive()));
            }
            if normalize(&mut clause) {
                root.clauses.push(clause.iter().copied());
            }
        }
        for clause in root.clauses.iter().filter(|_| self.journal.is_some()) {
            port.core.log_addition(&Vec::from_iter(
                clause.iter().map(|lit| wires[lit.var().index() - 1].is(lit.is_positive())),
            ));
        }
        if root.clauses.len() > 0 {
            port.count_learnt_module();
            let problem = Problem { vars: wires.len() as u32 + 1, shown: 0, root };
            port.learn_module(Lowered { problem, modules: [].into() }, wires);
        }
    }
}
