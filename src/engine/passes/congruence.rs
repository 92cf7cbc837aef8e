//! Congruence closure, after "Clausal Congruence Closure": gates of one kind over equal inputs have equal outputs.
//!
//! Each gate is built in a hashed circuit, over the representatives of its inputs, and again when those change.

use super::definitions::{COLUMNS, Definitions};
use crate::engine::ir::{Circuit, Lists, Lit, Var};

/// Classes of equivalent literals. `Lit::TRUE` represents its own.
pub(in crate::engine) struct Congruence {
    /// By variable: an equal literal that represents its class, and the next variable in the ring of that class.
    representatives: Vec<Lit>,
    next: Vec<Var>,
    sizes: Vec<u32>,
    /// The variables whose representatives have changed.
    moved: Vec<Var>,
    /// The outputs of gates that have turned out to be the same.
    pub twins: Vec<Var>,
    pub is_refuted: bool,
}

/// Takes two literals that have been found equal. Unit propagation shows it for any values of the third argument.
pub(in crate::engine) type Report<'a> = &'a mut dyn FnMut(Lit, Lit, &[Var]);

impl Congruence {
    pub fn new(vars: usize, definitions: &Definitions, report: Report<'_>) -> Self {
        let all = (0..vars as u32).map(Var);
        let mut this = Self {
            representatives: all.clone().map(|var| var.is(true)).collect(),
            next: all.collect(),
            sizes: vec![1; vars],
            moved: Vec::new(),
            twins: Vec::new(),
            is_refuted: false,
        };
        this.sizes[0] = u32::MAX;
        definitions.pairs.iter().for_each(|&[one, other]| this.merge(one, other, &[], report));
        if !definitions.outputs.is_empty() {
            this.close(definitions, report);
        }
        this
    }

    #[inline]
    pub fn representative(&self, lit: Lit) -> Lit {
        self.representatives[lit.var().index()].is(lit.is_positive())
    }

    fn close(&mut self, Definitions { outputs, inputs, .. }: &Definitions, report: Report<'_>) {
        let vars: usize = self.next.len();
        let mut circuit: Circuit = Circuit::default();
        (1..vars).for_each(|_| _ = circuit.leaf(()));
        // For each node after the leaves: the first gate that it was built for, and the literal that it equals.
        let mut owners: Vec<Option<(u32, Lit)>> = Vec::new();
        let (mut due, mut readers): (Vec<u32>, Option<Lists<u32>>) = ((0..outputs.len() as u32).collect(), None);
        while !due.is_empty() && !self.is_refuted {
            self.moved.clear();
            for gate in due.drain(..) {
                let ((output, table), own): ((Lit, Option<u8>), &[Lit]) =
                    (outputs[gate as usize], &inputs[gate as usize]);
                let node: Lit = match table {
                    None => circuit.and(own.iter().map(|&input| self.representative(input))),
                    Some(table) => expand(&mut circuit, table, [0, 1, 2].map(|index| self.representative(own[index]))),
                };
                owners.resize(circuit.nodes() - vars, None);
                let (twin, equal): (u32, Lit) = node.var().index().checked_sub(vars).map_or((gate, node), |index| {
                    let (twin, lit): (u32, Lit) = *owners[index].get_or_insert((gate, output.is(node.is_positive())));
                    (twin, lit.is(node.is_positive()))
                });
                if self.representative(output) != self.representative(equal) {
                    let tables = [gate, twin].into_iter().filter(|&one| outputs[one as usize].1.is_some());
                    let split = tables.flat_map(|one| &inputs[one as usize]).map(|&lit| self.representative(lit).var());
                    let mut split: Vec<Var> = split.filter(|&var| var != Lit::TRUE.var()).collect();
                    split.sort_unstable();
                    split.dedup();
                    self.twins.push(output.var());
                    self.merge(output, equal, &split, report);
                }
            }
            for var in &self.moved {
                let all =
                    inputs.iter().zip(0..).flat_map(|(lits, gate)| lits.iter().map(move |lit| (lit.var().0, gate)));
                due.extend(&readers.get_or_insert_with(|| Lists::grouped(vars, all.collect()))[var.index()]);
            }
            due.sort_unstable();
            due.dedup();
        }
    }

    /// The smaller class moves, so no variable moves often.
    fn merge(&mut self, one: Lit, other: Lit, split: &[Var], report: Report<'_>) {
        let mut roots: [Lit; 2] = [one, other].map(|lit| self.representative(lit));
        if roots[0] == roots[1] || self.is_refuted {
            return;
        }
        report(one, other, split);
        self.is_refuted = roots[0] == !roots[1];
        roots.sort_unstable_by_key(|root| (self.sizes[root.var().index()], std::cmp::Reverse(*root)));
        let ([small, large], mut member): ([Lit; 2], Var) = (roots, roots[0].var());
        for _ in 0..if self.is_refuted { 0 } else { self.sizes[small.var().index()] } {
            let representative: &mut Lit = &mut self.representatives[member.index()];
            *representative = large.is(*representative == small);
            self.moved.push(member);
            member = self.next[member.index()];
        }
        self.next.swap(small.var().index(), large.var().index());
        self.sizes[large.var().index()] =
            self.sizes[large.var().index()].saturating_add(self.sizes[small.var().index()]);
    }
}

/// The decision diagram of a truth table, in the order of the variables. Equal functions get the same node.
fn expand(circuit: &mut Circuit, table: u8, inputs: [Lit; 3]) -> Lit {
    let Some(first) = inputs.iter().map(|input| input.var()).filter(|&var| var != Lit::TRUE.var()).min() else {
        let rows = inputs.iter().zip(COLUMNS).map(|(&input, column)| if input == Lit::TRUE { column } else { !column });
        return Lit::TRUE.is(rows.fold(table, |all, rows| all & rows) != 0);
    };
    let [then, otherwise]: [Lit; 2] = [true, false].map(|value| {
        let given =
            inputs.map(|input| if input.var() == first { Lit::TRUE.is(input.is_positive() == value) } else { input });
        expand(circuit, table, given)
    });
    circuit.ite(first.is(true), then, otherwise)
}
