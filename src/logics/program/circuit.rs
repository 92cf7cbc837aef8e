//! A circuit of conjunctions and weighted sums, which merges what it finds to be equivalent or constant.
//!
//! Every step keeps the set of models, so facts, unsupported atoms, equal bodies and atoms with a single rule need no
//! code of their own.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{
    constraints::{Constraints, Terms},
    rules::Lit,
};

/// Gates come in the order of their dependencies, mostly, so few passes find nearly all. The engine finds the rest.
const MAX_PASSES: usize = 12;

/// `output` holds if all of a run of inputs do. A clause is a gate with a false output. A spent gate has no inputs.
#[derive(Clone, Copy)]
struct Gate {
    output: Lit,
    start: u32,
    len: u32,
}

/// `output` holds if the terms reach the bound.
struct Sum {
    output: Lit,
    terms: Terms,
    bound: i128,
}

pub struct Circuit {
    /// For each variable, an equivalent literal of a variable that is no higher.
    parents: Vec<Lit>,
    gates: Vec<Gate>,
    inputs: Vec<Lit>,
    sums: Vec<Sum>,
    /// Gates by the hash that their inputs had. An entry that is out of date just never matches.
    by_inputs: HashTable<(u32, u32)>,
    merges: usize,
    is_refuted: bool,
}

impl Gate {
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

impl Circuit {
    pub fn new(atoms: usize) -> Self {
        let (gates, inputs, sums, by_inputs) = Default::default();
        Self {
            parents: (0..=atoms).map(Lit::of).collect(),
            gates,
            inputs,
            sums,
            by_inputs,
            merges: 0,
            is_refuted: false,
        }
    }

    pub fn vars(&self) -> usize {
        self.parents.len()
    }

    /// What stands for `lit` and all that is equivalent to it. Call [`simplify`](Self::simplify) first.
    pub fn value(&self, lit: Lit) -> Lit {
        self.parents[lit.var()].is(lit.is_positive())
    }

    /// A literal for a conjunction.
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        self.name(|circuit, output| circuit.define(output, inputs))
    }

    /// A literal for "the terms reach the bound".
    pub fn at_least(&mut self, terms: Terms, bound: i128) -> Lit {
        self.name(|circuit, output| circuit.add_sum(Sum { output, terms, bound }))
    }

    /// Requires `output` to equal the conjunction of `inputs`.
    pub fn define(&mut self, output: Lit, inputs: impl IntoIterator<Item = Lit>) {
        let start = self.inputs.len();
        self.inputs.extend(inputs);
        let mut gate = Gate { output, start: start as u32, len: (self.inputs.len() - start) as u32 };
        self.substitute(&mut gate);
        gate = self.reduce(gate, self.gates.len());
        self.inputs.truncate(gate.range().end);
        self.gates.extend((gate.len > 0).then_some(gate));
    }

    /// Requires two literals to be equal.
    pub fn merge(&mut self, left: Lit, right: Lit) {
        let (left, right) = (self.find(left), self.find(right));
        let (low, high) = (left.min(right), left.max(right));
        if low.var() == high.var() {
            self.is_refuted |= low != high;
        } else {
            self.parents[high.var()] = low.is(high.is_positive());
            self.merges += 1;
        }
    }

    /// Lets each gate see the merges that came after it.
    pub fn simplify(&mut self) {
        for pass in 0..MAX_PASSES {
            let (merges, count) = (self.merges, self.gates.len());
            // Values flow from inputs to outputs, and now and then back.
            for index in (0..count).map(|step| if pass % 3 == 1 { count - 1 - step } else { step }) {
                let mut gate = self.gates[index];
                if gate.len > 0 && self.substitute(&mut gate) {
                    self.gates[index] = self.reduce(gate, index);
                }
            }
            std::mem::take(&mut self.sums).into_iter().for_each(|sum| self.add_sum(sum));
            if self.merges == merges {
                break;
            }
        }
        self.by_inputs = HashTable::new();
        (0..self.vars()).for_each(|var| self.parents[var] = self.value(self.parents[var]));
    }

    /// The constraints, and for each variable whether it is still part of the problem. A gate is left out if it only
    /// gives a value to a variable that nothing reads and that is not `needed`.
    pub fn constraints(&self, needed: impl IntoIterator<Item = Lit>) -> (Constraints, Vec<bool>) {
        let value = |&lit: &Lit| self.value(lit);
        let inputs = |gate: &Gate| self.inputs[gate.range()].iter().map(value);
        let gates = || self.gates.iter().filter(|gate| gate.len > 0);
        let in_gates = gates().flat_map(|gate| inputs(gate).chain([gate.output]));
        let in_sums = self.sums.iter().flat_map(|sum| sum.terms.iter().map(|term| term.1).chain([sum.output]));
        let mut uses: Vec<u32> = vec![0; self.vars()];
        in_gates.chain(in_sums).chain(needed).chain([Lit::TRUE]).for_each(|lit| uses[value(&lit).var()] += 1);

        let mut is_kept: Vec<bool> = (0..self.vars()).map(|var| self.parents[var].var() == var).collect();
        for gate in gates().rev() {
            let output = value(&gate.output).var();
            if uses[output] == 1 {
                is_kept[output] = false;
                inputs(gate).for_each(|input| uses[input.var()] -= 1);
            }
        }

        let mut constraints = Constraints::default();
        if self.is_refuted {
            constraints.clause([]);
        }
        for gate in gates().filter(|gate| is_kept[value(&gate.output).var()]) {
            let output = value(&gate.output);
            inputs(gate).for_each(|input| constraints.clause([!output, input]));
            constraints.clause(inputs(gate).map(|input| !input).chain([output]));
        }
        for Sum { output, terms, bound } in &self.sums {
            let signed = |sign: bool| terms.iter().map(|(weight, lit)| (*weight, value(lit).is(sign))).collect();
            constraints.inequality(value(output), signed(true), *bound);
            constraints.inequality(!value(output), signed(false), total(terms) - bound + 1);
        }
        (constraints, is_kept)
    }

    /// Has `define` constrain a new variable, which is given back if it is merged at once.
    fn name(&mut self, define: impl FnOnce(&mut Self, Lit)) -> Lit {
        let output = Lit::of(self.vars());
        self.parents.push(output);
        define(self, output);
        let name = self.find(output);
        if name != output {
            self.parents.pop();
        }
        name
    }

    fn find(&mut self, mut lit: Lit) -> Lit {
        while self.value(lit) != lit {
            self.parents[lit.var()] = self.value(self.parents[lit.var()]);
            lit = self.value(lit);
        }
        lit
    }

    /// Returns whether the gate has changed.
    fn substitute(&mut self, gate: &mut Gate) -> bool {
        let output = self.find(gate.output);
        let mut is_changed = std::mem::replace(&mut gate.output, output) != output;
        for index in gate.range() {
            let input = self.find(self.inputs[index]);
            is_changed |= std::mem::replace(&mut self.inputs[index], input) != input;
        }
        is_changed
    }

    /// Normalises the gate that will be at `index`, or spends it on merges.
    fn reduce(&mut self, mut gate: Gate, index: usize) -> Gate {
        let inputs = &mut self.inputs[gate.range()];
        inputs.sort_unstable();
        let (mut len, mut last, mut is_false) = (0, Lit::TRUE, false);
        for read in 0..inputs.len() {
            let input = inputs[read];
            is_false |= input == !last;
            if input != last {
                (inputs[len], last) = (input, input);
                len += 1;
            }
        }
        gate.len = len as u32;
        let equal = match len {
            _ if is_false => Lit::FALSE,
            0 | 1 => last,
            _ if gate.output == Lit::TRUE => {
                gate.range().for_each(|index| self.merge(self.inputs[index], Lit::TRUE));
                Lit::TRUE
            }
            _ => match self.twin(gate, index) {
                Some(output) => output,
                None => return gate,
            },
        };
        self.merge(gate.output, equal);
        Gate { len: 0, ..gate }
    }

    /// The output of another gate with the same inputs. If there is none, this one can be found from now on.
    fn twin(&mut self, gate: Gate, index: usize) -> Option<Lit> {
        let inputs = &self.inputs[gate.range()];
        let hash = FxBuildHasher.hash_one(inputs) as u32;
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_twin = |&(other_hash, other): &(u32, u32)| {
            other_hash == hash && other as usize != index && self.inputs[self.gates[other as usize].range()] == *inputs
        };
        if let Some(&(_, other)) = self.by_inputs.find(widen(hash), is_twin) {
            return Some(self.gates[other as usize].output);
        }
        self.by_inputs.insert_unique(widen(hash), (hash, index as u32), |&(hash, _)| widen(hash));
        None
    }

    /// Normalises a sum, which may leave a constant, a conjunction or a disjunction.
    fn add_sum(&mut self, Sum { output, mut terms, mut bound }: Sum) {
        terms.iter_mut().for_each(|(_, lit)| *lit = self.find(*lit));
        terms.sort_unstable_by_key(|&(_, lit)| lit);
        let mut merged = Terms::with_capacity(terms.len());
        for same in terms.chunk_by(|a, b| a.1.var() == b.1.var()) {
            let weight = |sign: bool| same.iter().filter(|term| term.1.is_positive() == sign).map(|term| term.0).sum();
            let (var, positive, negative): (_, i128, i128) = (same[0].1.var(), weight(true), weight(false));
            bound -= if var == 0 { positive } else { positive.min(negative) };
            if var != 0 && positive != negative {
                merged.push(((positive - negative).abs(), Lit::of(var).is(positive > negative)));
            }
        }
        let (total, least) = (total(&merged), merged.iter().map(|term| term.0).min().unwrap_or(0));
        if bound <= 0 || bound > total {
            self.merge(output, Lit::TRUE.is(bound <= 0));
        } else if least >= bound {
            self.define(!output, merged.iter().map(|term| !term.1));
        } else if total - least < bound {
            self.define(output, merged.iter().map(|term| term.1));
        } else {
            self.sums.push(Sum { output, terms: merged, bound });
        }
    }
}

pub fn total(terms: &[(i128, Lit)]) -> i128 {
    terms.iter().map(|&(weight, _)| weight).sum()
}
