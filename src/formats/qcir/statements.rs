//! The statements of a QCIR file, in which a gate may be read before its line.

use crate::{
    engine::{Circuit, Lit},
    formats::{Quantifier, names::Names, prefix::Prefix, rows::Rows},
};

/// Variables and gates are the nodes, numbered as their names are.
pub(super) struct Statements {
    pub names: Names,
    /// Without the variables that are free but not declared so.
    pub prefix: Prefix,
    pub output: Lit,
    /// By node; `None` for a variable.
    pub gates: Vec<Option<Gate>>,
    pub inputs: Rows<Lit>,
    /// Every gate, after the gates that it reads.
    pub order: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    And,
    Or,
    Xor,
    Ite,
    /// Its inputs are the variables that it binds, and then its body.
    Quantified(Quantifier),
}

#[derive(Clone, Copy)]
pub(super) struct Gate {
    pub operator: Operator,
    pub row: u32,
}

#[derive(Clone, Debug)]
pub(in crate::formats) enum Leaf {
    /// With the number of its name.
    Variable(u32),
    /// Some values of the variables make the body true. They shadow any outer binding.
    Exists(Box<(Vec<u32>, Lit)>),
}

impl Statements {
    /// A gate's operator and inputs; `None` for a variable.
    pub fn gate(&self, node: u32) -> Option<(Operator, &[Lit])> {
        self.gates[node as usize].map(|gate| (gate.operator, self.inputs.row(gate.row as usize)))
    }

    /// The circuit, with the prefix and the output in its numbering.
    pub fn build(&self) -> (Circuit<Leaf>, Prefix, Lit) {
        let mut circuit: Circuit<Leaf> = Circuit::default();
        let variable = |(gate, name): (&Option<Gate>, u32)| match gate {
            None => circuit.leaf(Leaf::Variable(name)),
            Some(_) => Lit::FALSE,
        };
        let mut built: Vec<Lit> = self.gates.iter().zip(0..).map(variable).collect();
        for (gate, (operator, inputs)) in self.order.iter().filter_map(|&gate| Some((gate, self.gate(gate)?))) {
            let of = |input: &Lit| built[input.var().index()].is(input.is_positive());
            built[gate as usize] = match operator {
                Operator::And => circuit.and(inputs.iter().map(of)),
                Operator::Or => circuit.or(inputs.iter().map(of)),
                Operator::Xor => circuit.xor(of(&inputs[0]), of(&inputs[1])),
                Operator::Ite => circuit.ite(of(&inputs[0]), of(&inputs[1]), of(&inputs[2])),
                Operator::Quantified(quantifier) => {
                    let (bound, body) = (&inputs[..inputs.len() - 1], of(&inputs[inputs.len() - 1]));
                    let (bound, sign) = (bound.iter().map(|input| of(input).var().0), quantifier == Quantifier::Exists);
                    match body {
                        Lit::TRUE | Lit::FALSE => body,
                        _ => circuit.leaf(Leaf::Exists(Box::new((bound.collect(), body.is(sign))))).is(sign),
                    }
                }
            };
        }
        circuit.stop_sharing();
        let mut prefix = Prefix::default();
        for (quantifier, block) in self.prefix.blocks() {
            block.iter().for_each(|&name| prefix.push(quantifier, built[name as usize].var().0));
        }
        (circuit, prefix, built[self.output.var().index()].is(self.output.is_positive()))
    }
}
