//! The game of a circuit: each gate sits at the outermost level that its inputs allow.
//!
//! The player of that level chooses the gate's value. A gate gets clauses only for the polarities in which it bears on
//! that player's goal (Plaisted-Greenbaum). The game's variables are the circuit's nodes.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cast, Game, Link, Part, cast::Role, regroup::regroup};
use crate::{
    Error,
    engine::{Circuit, Lit, Node, Var},
    formats::{Qcir, Quantifier, qcir::Leaf},
};

/// A quantifier gate is copied for each use, so nested ones can take exponential room.
const MAX_COPIES: u64 = 1 << 24;
/// Up to this many levels, passing values on costs little, and the gates stay as the file has them.
const MAX_PLAIN_LEVELS: usize = 64;

struct Builder<'a> {
    circuit: Cow<'a, Circuit<Leaf>>,
    /// For each quantifier gate, the part which says that its body can be made true.
    bodies: FxHashMap<Var, Body>,
}

struct Body {
    part: usize,
    free: Vec<u32>,
    /// The gates in it once every use is copied.
    size: u64,
}

/// What a literal depends on, without looking inside quantifier gates.
struct Cone {
    /// Each gate, with every sign in which it helps to make the literal true.
    gates: Vec<Lit>,
    /// The variables that are free in it, in ascending order.
    free: Vec<u32>,
    /// The size of the bodies of its quantifier gates.
    copies: u64,
}

impl TryFrom<&Qcir> for Game {
    type Error = Error;

    /// Fails if the quantifier gates unfold to more than 2^24 gates.
    fn try_from(qcir: &Qcir) -> Result<Self, Error> {
        Self::of_circuit(qcir, false).map(|(game, _)| game)
    }
}

impl Game {
    /// The cast is empty, unless the game is for a strategy.
    pub(super) fn of_circuit(qcir: &Qcir, is_for_strategy: bool) -> Result<(Self, Cast), Error> {
        let (mut prefix, mut output) = (qcir.prefix.clone(), qcir.output);
        let mut bound: FxHashSet<u32> = prefix.blocks().flat_map(|(_, block)| block).copied().collect();
        // Quantifier gates right at the output go on with the prefix.
        let mut later: Vec<(Quantifier, &[u32])> = Vec::new();
        while let Node::Leaf(Leaf::Exists(gate)) = qcir.circuit.node(output.var())
            && gate.0.iter().all(|variable| !bound.contains(variable))
        {
            bound.extend(&gate.0);
            later.push((if output.is_positive() { Quantifier::Exists } else { Quantifier::Forall }, &gate.0));
            output = gate.1.is(output.is_positive());
        }
        let mut builder = Builder { circuit: Cow::Borrowed(&qcir.circuit), bodies: FxHashMap::default() };
        let parts = builder.add_bodies(output)?;
        let Cone { mut gates, free, copies } = builder.cone(output);
        check_size(copies)?;
        prefix.bind_free(free.iter().copied().filter(|node| !bound.contains(node)).collect());

        let mut game = Self { parts, ..Self::new(0, &prefix) };
        let (blocks, matters) = (prefix.blocks().chain(later), |node: u32| free.binary_search(&node).is_ok());
        let levels = game.levels(blocks.clone(), matters);
        let mut parts = vec![Part::new(); levels.last().map_or(1, |last| last + 1)];
        let mut level_of: Vec<usize> = vec![0; qcir.circuit.nodes()];
        let mut variables: Vec<Role> = Vec::new();
        for (index, (quantifier, block)) in blocks.enumerate() {
            for &node in block {
                if let (true, Node::Leaf(&Leaf::Variable(name))) = (is_for_strategy, qcir.circuit.node(Var(node))) {
                    variables.push(Role { number: node, name: qcir.names.get(name).to_owned(), quantifier });
                }
                level_of[node as usize] = levels[index];
                match qcir.circuit.node(Var(node)) {
                    Node::Leaf(&Leaf::Variable(name)) if index == 0 && prefix.blocks().len() > 0 => {
                        game.add_move(node, qcir.names.get(name));
                    }
                    _ => parts[levels[index]].hidden.extend(matters(node).then_some(node)),
                }
            }
        }
        for gate in (0..qcir.circuit.nodes() as u32).map(Var) {
            let free = builder.bodies.get(&gate).into_iter().flat_map(|body| body.free.iter().copied());
            let inputs = qcir.circuit.inputs(gate).iter().map(|input| input.var().0).chain(free);
            level_of[gate.index()] =
                inputs.map(|node| level_of[node as usize]).fold(level_of[gate.index()], usize::max);
        }
        if parts.len() > MAX_PLAIN_LEVELS {
            output = regroup(builder.circuit.to_mut(), output, &gates, &mut level_of);
            gates = builder.cone(output).gates;
        }
        for gate in gates {
            let level = level_of[gate.var().index()];
            builder.define(gate.is(game.is_existential(level)), &mut parts[level]);
        }
        let last = parts.len() - 1;
        require(output.is(game.is_existential(last)), &mut parts[last]);
        parts.iter_mut().for_each(tidy_hidden);
        game.variable_count = builder.circuit.nodes() as u32 - 1;
        game.nest(parts);
        let circuit: Circuit<Leaf> = if is_for_strategy { builder.circuit.into_owned() } else { Circuit::default() };
        Ok((game, Cast { variables, circuit }))
    }
}

impl Builder<'_> {
    /// A part for each quantifier gate that the output depends on.
    fn add_bodies(&mut self, output: Lit) -> Result<Vec<Part>, Error> {
        let mut is_live: Vec<bool> = vec![false; self.circuit.nodes()];
        is_live[output.var().index()] = true;
        let mut quantifiers: Vec<(Var, &[u32], Lit)> = Vec::new();
        for var in (0..=output.var().0).rev().map(Var) {
            match self.circuit.node(var) {
                _ if !is_live[var.index()] => {}
                Node::Leaf(Leaf::Exists(gate)) => {
                    is_live[gate.1.var().index()] = true;
                    quantifiers.push((var, &gate.0, gate.1));
                }
                _ => self.circuit.inputs(var).iter().for_each(|input| is_live[input.var().index()] = true),
            }
        }
        let (mut parts, mut work) = (Vec::new(), 0);
        for (var, bound, body) in quantifiers.into_iter().rev() {
            let Cone { gates, mut free, copies } = self.cone(body);
            let size = 1 + gates.len() as u64 + copies;
            work += (gates.len() + free.len()) as u64;
            check_size(size.max(work))?;
            let mut part = Part { hidden: bound.to_vec(), ..Part::new() };
            gates.iter().for_each(|&gate| self.define(gate, &mut part));
            require(body, &mut part);
            tidy_hidden(&mut part);
            free.retain(|node| part.hidden.binary_search(node).is_err());
            self.bodies.insert(var, Body { part: parts.len(), free, size });
            parts.push(part);
        }
        Ok(parts)
    }

    fn cone(&self, root: Lit) -> Cone {
        let mut cone = Cone { gates: Vec::new(), free: Vec::new(), copies: 0 };
        let (mut seen, mut stack) = (FxHashSet::from_iter([Lit::TRUE, Lit::FALSE]), vec![root]);
        while let Some(lit) = stack.pop() {
            match self.circuit.node(lit.var()) {
                _ if !seen.insert(lit) => {}
                Node::Leaf(Leaf::Variable(_)) => cone.free.push(lit.var().0),
                Node::Leaf(Leaf::Exists(_)) => {
                    let body = &self.bodies[&lit.var()];
                    cone.free.extend(body.free.iter().filter(|&&node| seen.insert(Var(node).is(true))));
                    cone.copies += body.size;
                    cone.gates.push(lit);
                }
                Node::And(_) | Node::Ite(_) => {
                    stack.extend(self.circuit.helpers(lit));
                    cone.gates.push(lit);
                }
            }
        }
        cone.free.sort_unstable();
        cone.free.dedup();
        cone
    }

    /// Says that a gate, with its sign, is only true where its inputs make it so.
    fn define(&self, gate: Lit, part: &mut Part) {
        let (unless, sign) = (number(!gate), gate.is_positive());
        part.hidden.push(gate.var().0);
        match self.circuit.node(gate.var()) {
            Node::And(inputs) if sign => inputs.iter().for_each(|&input| part.add([unless, number(input)])),
            Node::And(inputs) => part.add([unless].into_iter().chain(inputs.iter().map(|&input| number(!input)))),
            Node::Ite([condition, then, otherwise]) => {
                part.add([unless, number(!condition), number(then.is(sign))]);
                part.add([unless, number(condition), number(otherwise.is(sign))]);
            }
            Node::Leaf(_) => {
                part.links.push(Link { guard: Some(number(gate)), part: self.bodies[&gate.var()].part, holds: sign });
            }
        }
    }
}

fn number(lit: Lit) -> i32 {
    lit.var().0 as i32 * if lit.is_positive() { 1 } else { -1 }
}

fn require(goal: Lit, part: &mut Part) {
    if goal != Lit::TRUE {
        part.add((goal != Lit::FALSE).then(|| number(goal)));
    }
}

fn tidy_hidden(part: &mut Part) {
    part.hidden.sort_unstable();
    part.hidden.dedup();
}

fn check_size(size: u64) -> Result<(), Error> {
    if size > MAX_COPIES {
        Err(Error::TooLarge { what: "gates under quantifier gates", limit: MAX_COPIES })
    } else {
        Ok(())
    }
}
