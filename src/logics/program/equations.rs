//! Equations between the literals of a circuit, solved by merging what is found to be equivalent or constant.
//!
//! Every step keeps the set of models, so facts, unsupported atoms, equal bodies and atoms with a single rule need no
//! code of their own. A clause is a conjunction that equals false.

use crate::{
    Error, Number,
    engine::{Circuit, Lit, Var},
    modules::{Sink, threshold},
    structure::InequalityOver,
};

/// Gates come in the order of their dependencies, mostly, so few passes find nearly all. The engine finds the rest.
const MAX_PASSES: usize = 12;

/// Each node of the circuit is a variable. The first leaves are the atoms.
pub struct Equations {
    circuit: Circuit,
    classes: Classes,
    /// Each with the leaf that is true just if it holds.
    sums: Vec<(Lit, InequalityOver<Lit>)>,
    merges: usize,
    is_refuted: bool,
}

/// For each variable, an equivalent literal of a variable that is no higher.
pub struct Classes(Vec<Lit>);

impl Classes {
    pub fn parent(&self, lit: Lit) -> Lit {
        self.0[lit.var().index()].is(lit.is_positive())
    }

    fn find(&mut self, mut lit: Lit) -> Lit {
        while self.parent(lit) != lit {
            self.0[lit.var().index()] = self.parent(self.0[lit.var().index()]);
            lit = self.parent(lit);
        }
        lit
    }
}

impl Equations {
    pub fn new(atoms: usize) -> Self {
        let mut circuit = Circuit::default();
        let classes = Classes([Lit::TRUE].into_iter().chain((0..atoms).map(|_| circuit.leaf(()))).collect());
        Self { circuit, classes, sums: Vec::new(), merges: 0, is_refuted: false }
    }

    pub fn vars(&self) -> usize {
        self.circuit.nodes()
    }

    /// What stands for `lit` and all that is equivalent to it. Call [`simplify`](Self::simplify) first.
    pub fn value(&self, lit: Lit) -> Lit {
        self.classes.parent(lit)
    }

    /// A literal for a conjunction.
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let gate = self.circuit.and(inputs.into_iter().map(|input| self.classes.find(input)));
        self.class_of(gate)
    }

    /// A literal for "the terms reach the bound".
    pub fn at_least(&mut self, terms: impl IntoIterator<Item = (Number, Lit)>, bound: Number) -> Lit {
        self.sum(None, terms, bound)
    }

    /// Requires `output` to equal the conjunction of `inputs`.
    pub fn define(&mut self, output: Lit, inputs: impl IntoIterator<Item = Lit>) {
        let gate = self.and(inputs);
        self.merge(output, gate);
    }

    /// Requires two literals to be equal. A gate that this makes true passes that on to its inputs.
    pub fn merge(&mut self, left: Lit, right: Lit) {
        self.join(left, right);
        self.assert_inputs(right.var());
    }

    /// Lets each gate see the merges that came after it.
    pub fn simplify(&mut self) {
        for pass in 0..MAX_PASSES {
            let (merges, count) = (self.merges, self.vars() as u32);
            // Values flow from inputs to outputs, and now and then back.
            for gate in (0..count).map(|step| Var(if pass % 3 == 1 { count - 1 - step } else { step })) {
                self.assert_inputs(gate);
                if let Some(equal) = self.circuit.substitute(gate, |input| self.classes.find(input)) {
                    self.join(gate.is(true), equal);
                }
            }
            for (leaf, sum) in std::mem::take(&mut self.sums) {
                if sum.terms.iter().all(|term| self.classes.parent(term.1) == term.1) {
                    self.sums.push((leaf, sum));
                } else {
                    let equal = self.sum(Some(leaf), sum.terms, sum.degree);
                    self.merge(leaf, equal);
                }
            }
            if self.merges == merges {
                break;
            }
        }
        self.circuit.stop_sharing();
        (0..self.vars()).for_each(|var| self.classes.0[var] = self.value(self.classes.0[var]));
    }

    /// Writes the constraints, and tells for each variable whether it is still part of the problem. A gate is left out
    /// if it only gives a value to a variable that nothing reads and that is not `needed`.
    pub fn write(&self, needed: impl IntoIterator<Item = Lit>, to: &mut impl Sink) -> Result<Vec<bool>, Error> {
        let inputs = |gate: Var| self.circuit.inputs(gate).iter().map(|&input| self.value(input));
        let output = |gate: Var| self.value(gate.is(true));
        let gates = || (0..self.vars() as u32).map(Var).filter(|&gate| inputs(gate).len() > 0);
        let in_gates = gates().flat_map(|gate| inputs(gate).chain([output(gate)]));
        let in_sums = self.sums.iter().flat_map(|(leaf, sum)| sum.terms.iter().map(|term| term.1).chain([*leaf]));
        let mut uses: Vec<u32> = vec![0; self.vars()];
        in_gates
            .chain(in_sums)
            .chain(needed)
            .chain([Lit::TRUE])
            .for_each(|lit| uses[self.value(lit).var().index()] += 1);

        let mut is_kept: Vec<bool> = (0..self.vars() as u32).map(|var| output(Var(var)).var().0 == var).collect();
        for gate in gates().rev() {
            let var = output(gate).var().index();
            if uses[var] == 1 {
                is_kept[var] = false;
                inputs(gate).for_each(|input| uses[input.var().index()] -= 1);
            }
        }
        drop(uses);

        to.clause([Lit::TRUE.is(!self.is_refuted)])?;
        for gate in gates().filter(|&gate| is_kept[output(gate).var().index()]) {
            inputs(gate).try_for_each(|input| to.clause([!output(gate), input]))?;
            to.clause(inputs(gate).map(|input| !input).chain([output(gate)]))?;
        }
        for (leaf, sum) in &self.sums {
            let sum = sum.map(|lit| self.value(lit));
            let negated = sum.negated();
            to.inequality(self.value(*leaf), sum)?;
            to.inequality(!self.value(*leaf), negated)?;
        }
        Ok(is_kept)
    }

    pub fn into_classes(self) -> Classes {
        self.classes
    }

    /// A sum that is no simpler gate gets `leaf`, or a new one.
    fn sum(&mut self, leaf: Option<Lit>, terms: impl IntoIterator<Item = (Number, Lit)>, bound: Number) -> Lit {
        let terms = terms.into_iter().map(|(weight, lit)| (weight, self.classes.find(lit)));
        let gate = threshold(&mut self.circuit, terms, bound).unwrap_or_else(|sum| {
            let leaf = leaf.unwrap_or_else(|| self.circuit.leaf(()));
            self.sums.push((leaf, sum));
            leaf
        });
        self.class_of(gate)
    }

    /// The node may be new.
    fn class_of(&mut self, lit: Lit) -> Lit {
        if self.classes.0.len() < self.vars() {
            self.classes.0.push(lit.var().is(true));
        }
        self.classes.find(lit)
    }

    fn assert_inputs(&mut self, gate: Var) {
        let count = self.circuit.inputs(gate).len();
        if count > 0 && self.classes.find(gate.is(true)) == Lit::TRUE {
            (0..count).for_each(|position| self.join(self.circuit.inputs(gate)[position], Lit::TRUE));
        }
    }

    fn join(&mut self, left: Lit, right: Lit) {
        let (left, right) = (self.classes.find(left), self.classes.find(right));
        let (low, high) = (left.min(right), left.max(right));
        if low.var() == high.var() {
            self.is_refuted |= low != high;
        } else {
            self.classes.0[high.var().index()] = low.is(high.is_positive());
            self.merges += 1;
        }
    }
}
