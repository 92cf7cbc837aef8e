//! Regroups the conjunctions of a circuit by the levels of their inputs.
//!
//! A conjunction over all levels sits at the innermost one, so each level would have to pass on a value from every level
//! before it. As a chain with one gate a level, it has each level pass on one value.

use crate::engine::{Circuit, Lit, Node, Var};

/// Adds gates for an equivalent of `output`, whose cone is `gates`. `levels` is by node, and grows with the circuit.
pub(super) fn regroup<T>(circuit: &mut Circuit<T>, output: Lit, gates: &[Lit], levels: &mut Vec<usize>) -> Lit {
    let mut gates: Vec<Var> = gates.iter().map(|gate| gate.var()).collect();
    gates.sort_unstable();
    gates.dedup();
    // A conjunction that is only an input of one other conjunction becomes part of that one.
    let mut reads: Vec<usize> = vec![0; circuit.nodes()];
    for &gate in &gates {
        let is_and = matches!(circuit.node(gate), Node::And(_));
        for input in circuit.inputs(gate) {
            let can_merge = is_and && input.is_positive() && matches!(circuit.node(input.var()), Node::And(_));
            reads[input.var().index()] += if can_merge { 1 } else { 2 };
        }
    }
    let is_merged = |var: Var| reads[var.index()] == 1;

    let mut images: Vec<Lit> = (0..circuit.nodes() as u32).map(|node| Var(node).is(true)).collect();
    for gate in gates.into_iter().filter(|&gate| !is_merged(gate)) {
        let image = |lit: Lit| images[lit.var().index()].is(lit.is_positive());
        images[gate.index()] = match circuit.node(gate) {
            Node::Leaf(_) => continue,
            Node::Ite([condition, then, otherwise]) => {
                let new = circuit.ite(image(condition), image(then), image(otherwise));
                add_level(circuit, levels);
                new
            }
            Node::And(own) => {
                let (mut open, mut inputs): (Vec<Lit>, Vec<(usize, Lit)>) = (own.to_vec(), Vec::new());
                while let Some(input) = open.pop() {
                    match is_merged(input.var()) {
                        true => open.extend(circuit.inputs(input.var())),
                        false => inputs.push((levels[image(input).var().index()], image(input))),
                    }
                }
                inputs.sort_unstable();
                inputs.chunk_by(|a, b| a.0 == b.0).fold(Lit::TRUE, |so_far, level| {
                    let new = circuit.and(level.iter().map(|input| input.1).chain([so_far]));
                    add_level(circuit, levels);
                    new
                })
            }
        };
    }
    images[output.var().index()].is(output.is_positive())
}

/// Notes the level of the latest gate, if it is new.
fn add_level<T>(circuit: &Circuit<T>, levels: &mut Vec<usize>) {
    if levels.len() < circuit.nodes() {
        let inputs = circuit.inputs(Var(levels.len() as u32));
        levels.push(inputs.iter().map(|input| levels[input.var().index()]).max().unwrap_or(0));
    }
}
