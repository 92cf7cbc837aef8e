//! The game of a circuit: each gate sits at the outermost level that its inputs allow.
//!
//! The player of that level chooses the gate's value, and is only kept from the lie that would help: a gate is
//! defined in the directions in which it bears on that player's goal.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Game, Link, Part};
use crate::{
    Error,
    formats::{
        Qcir, Quantifier,
        qcir::{Operator, Wire},
    },
};

/// A quantifier gate is copied for each use, so nested ones can take exponential room.
const MAX_COPIES: u64 = 1 << 24;

struct Builder<'a> {
    circuit: &'a Qcir,
    /// For each quantifier gate, the part which says that its player can win its body.
    bodies: FxHashMap<u32, Body>,
}

struct Body {
    part: usize,
    free: Vec<u32>,
    /// The gates in it once every use is copied.
    size: u64,
}

/// What a wire depends on, without looking inside quantifier gates.
struct Cone {
    /// Each gate, with every sign in which it helps to make the wire true.
    gates: Vec<Wire>,
    /// The variables that are free in it, in ascending order.
    free: Vec<u32>,
    /// The size of the bodies of its quantifier gates.
    copies: u64,
}

impl TryFrom<&Qcir> for Game {
    type Error = Error;

    /// Fails if the quantifier gates unfold to more than 2^24 gates.
    fn try_from(circuit: &Qcir) -> Result<Self, Error> {
        let mut builder = Builder { circuit, bodies: FxHashMap::default() };
        let parts = builder.add_bodies()?;
        let cone = builder.cone(circuit.output);
        check_size(cone.copies)?;
        let mut prefix = circuit.prefix.clone();
        let bound: FxHashSet<u32> = prefix.blocks().flat_map(|(_, block)| block).copied().collect();
        prefix.bind_free(cone.free.iter().copied().filter(|node| !bound.contains(node)).collect());

        let mut game = Self { parts, ..Self::new(circuit.names.len(), &prefix) };
        let matters = |node: u32| cone.free.binary_search(&node).is_ok();
        let levels = game.levels(&prefix, matters);
        let mut parts = vec![Part::new(); levels.last().map_or(1, |last| last + 1)];
        let mut level_of = vec![0; circuit.names.len()];
        for (index, (_, block)) in prefix.blocks().enumerate() {
            for &node in block {
                level_of[node as usize] = levels[index];
                if index == 0 {
                    game.add_move(node + 1, circuit.names.get(node));
                } else if matters(node) {
                    parts[levels[index]].hidden.push(node + 1);
                }
            }
        }
        for &gate in &circuit.order {
            let level = |node: u32| level_of[node as usize];
            let innermost = match builder.bodies.get(&gate) {
                Some(body) => body.free.iter().copied().map(level).max(),
                None => circuit.gate(gate).and_then(|(_, inputs)| inputs.iter().map(|wire| level(wire.node())).max()),
            };
            level_of[gate as usize] = innermost.unwrap_or(0);
        }
        for &wire in &cone.gates {
            let level = level_of[wire.node() as usize];
            builder.define(wire.signed(game.is_existential(level)), &mut parts[level]);
        }
        let last = parts.len() - 1;
        parts[last].add([literal(circuit.output.signed(game.is_existential(last)))]);
        parts.iter_mut().for_each(tidy_hidden);
        game.nest(parts);
        Ok(game)
    }
}

impl Builder<'_> {
    /// A part for each quantifier gate that the output depends on.
    fn add_bodies(&mut self) -> Result<Vec<Part>, Error> {
        let circuit = self.circuit;
        let mut live = vec![false; circuit.names.len()];
        live[circuit.output.node() as usize] = true;
        for &gate in circuit.order.iter().rev() {
            if let Some((_, inputs)) = circuit.gate(gate).filter(|_| live[gate as usize]) {
                inputs.iter().for_each(|wire| live[wire.node() as usize] = true);
            }
        }
        let (mut parts, mut work) = (Vec::new(), 0);
        for &gate in circuit.order.iter().filter(|&&gate| live[gate as usize]) {
            let Some((Operator::Quantified(quantifier), [bound @ .., body])) = circuit.gate(gate) else { continue };
            let goal = body.signed(quantifier == Quantifier::Exists);
            let Cone { gates, mut free, copies } = self.cone(goal);
            let size = 1 + gates.len() as u64 + copies;
            work += (gates.len() + free.len()) as u64;
            check_size(size.max(work))?;
            let mut part = Part::new();
            part.hidden.extend(bound.iter().map(|wire| wire.node() + 1));
            gates.iter().for_each(|&wire| self.define(wire, &mut part));
            part.add([literal(goal)]);
            tidy_hidden(&mut part);
            free.retain(|node| part.hidden.binary_search(&(node + 1)).is_err());
            self.bodies.insert(gate, Body { part: parts.len(), free, size });
            parts.push(part);
        }
        Ok(parts)
    }

    fn cone(&self, root: Wire) -> Cone {
        let mut cone = Cone { gates: Vec::new(), free: Vec::new(), copies: 0 };
        let (mut seen, mut stack) = (FxHashSet::default(), vec![root]);
        while let Some(wire) = stack.pop() {
            if !seen.insert(wire) {
                continue;
            }
            let Some((operator, inputs)) = self.circuit.gate(wire.node()) else {
                cone.free.push(wire.node());
                continue;
            };
            cone.gates.push(wire);
            let in_both_signs = match operator {
                Operator::And | Operator::Or => 0,
                Operator::Ite => 1,
                Operator::Xor => 2,
                Operator::Quantified(_) => {
                    let body = &self.bodies[&wire.node()];
                    stack.extend(body.free.iter().map(|&node| Wire::new(node, true)));
                    cone.copies += body.size;
                    continue;
                }
            };
            stack.extend(inputs.iter().map(|input| input.signed(wire.is_positive())));
            stack.extend(inputs[..in_both_signs].iter().map(|input| input.signed(!wire.is_positive())));
        }
        cone.free.sort_unstable();
        cone.free.dedup();
        cone
    }

    /// Says that a gate's wire, with its sign, is only true where its inputs make it so.
    fn define(&self, wire: Wire, part: &mut Part) {
        let Some((operator, inputs)) = self.circuit.gate(wire.node()) else { return };
        let (unless, positive) = (-literal(wire), wire.is_positive());
        let signed = |input: &Wire| literal(input.signed(positive));
        part.hidden.push(wire.node() + 1);
        match operator {
            Operator::And | Operator::Or if (operator == Operator::And) == positive => {
                inputs.iter().for_each(|input| part.add([unless, signed(input)]));
            }
            Operator::And | Operator::Or => part.add([unless].into_iter().chain(inputs.iter().map(signed))),
            Operator::Xor => {
                part.add([unless, literal(inputs[0]), signed(&inputs[1])]);
                part.add([unless, -literal(inputs[0]), -signed(&inputs[1])]);
            }
            Operator::Ite => {
                part.add([unless, -literal(inputs[0]), signed(&inputs[1])]);
                part.add([unless, literal(inputs[0]), signed(&inputs[2])]);
            }
            Operator::Quantified(quantifier) => part.links.push(Link {
                guard: Some(literal(wire)),
                part: self.bodies[&wire.node()].part,
                holds: (quantifier == Quantifier::Exists) == positive,
            }),
        }
    }
}

fn literal(wire: Wire) -> i32 {
    (wire.node() as i32 + 1) * if wire.is_positive() { 1 } else { -1 }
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
