//! Ground formulas as a shared circuit, whose gates fold constants as they are built.

use std::{hash::BuildHasher, ops::Not};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::{Atom, Module};

/// The output of a gate, or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(u32);

#[derive(Clone, Copy)]
pub enum Gate<'a> {
    Atom(Atom),
    And(&'a [Wire]),
    Special(&'a Special),
}

pub enum Special {
    Exists(Vec<Atom>, Wire),
    /// The weights, all positive, of the true wires reach the bound.
    AtLeast(Vec<(i128, Wire)>, i128),
    Module(Module),
}

/// A gate in little memory: there may be millions.
#[derive(Clone, Copy)]
enum Packed {
    Atom(Atom),
    And(u32, u32),
    Special(u32),
}

pub struct Circuit {
    gates: Vec<Packed>,
    inputs: Vec<Wire>,
    specials: Vec<Special>,
    conjunctions: HashTable<(u32, Wire)>,
}

impl Wire {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);
    /// Any value that the facts do not decide. Gates pass it on, so asking only for constants builds nothing.
    pub const UNDECIDED: Self = Self(2);

    /// Its position among all wires.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn is_constant(self) -> bool {
        self <= Self::FALSE
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    fn is_undecided(self) -> bool {
        self.0 & !1 == Self::UNDECIDED.0
    }
}

impl From<bool> for Wire {
    fn from(value: bool) -> Self {
        Self::FALSE.negated_if(value)
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl Circuit {
    pub fn new() -> Self {
        Self {
            gates: vec![Packed::And(0, 0); 2],
            inputs: Vec::new(),
            specials: Vec::new(),
            conjunctions: HashTable::new(),
        }
    }

    pub fn wire_count(&self) -> usize {
        2 * self.gates.len()
    }

    pub fn gate(&self, wire: Wire) -> Gate<'_> {
        match self.gates[wire.code() / 2] {
            Packed::Atom(atom) => Gate::Atom(atom),
            Packed::And(start, end) => Gate::And(&self.inputs[start as usize..end as usize]),
            Packed::Special(index) => Gate::Special(&self.specials[index as usize]),
        }
    }

    pub fn atom(&mut self, atom: Atom) -> Wire {
        self.push(Packed::Atom(atom))
    }

    pub fn and(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        let start = self.inputs.len();
        if let Some(wire) = self.fold(wires) {
            return wire;
        }
        let own = &self.inputs[start..];
        let hash = FxBuildHasher.hash_one(own) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let same = |&(theirs, wire): &(u32, Wire)| {
            theirs == hash && matches!(self.gate(wire), Gate::And(inputs) if inputs == own)
        };
        if let Some(&(_, wire)) = self.conjunctions.find(spread(hash), same) {
            self.inputs.truncate(start);
            return wire;
        }
        let wire = self.push(Packed::And(start as u32, self.inputs.len() as u32));
        self.conjunctions.insert_unique(spread(hash), (hash, wire), |&(hash, _)| spread(hash));
        wire
    }

    /// A conjunction that is unlikely to recur, and so is not worth looking up.
    pub fn unshared_and(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        let start = self.inputs.len();
        self.fold(wires).unwrap_or_else(|| self.push(Packed::And(start as u32, self.inputs.len() as u32)))
    }

    /// The conjunction, if it needs no gate. Otherwise its inputs are left at the end of the list.
    fn fold(&mut self, wires: impl IntoIterator<Item = Wire>) -> Option<Wire> {
        let start = self.inputs.len();
        self.inputs.extend(wires.into_iter().filter(|&wire| wire != Wire::TRUE));
        let own = &mut self.inputs[start..];
        own.sort_unstable();
        let length = dedup(own);
        let folded = match own[..length] {
            [] => Some(Wire::TRUE),
            [only] | [only @ Wire::FALSE, ..] => Some(only),
            [first, ..] if first.is_undecided() => Some(Wire::UNDECIDED),
            _ => own[..length].windows(2).any(|pair| pair[0] == !pair[1]).then_some(Wire::FALSE),
        };
        self.inputs.truncate(if folded.is_some() { start } else { start + length });
        folded
    }

    pub fn at_least(&mut self, terms: impl IntoIterator<Item = (i128, Wire)>, mut bound: i128) -> Wire {
        let mut open = Vec::new();
        for (weight, wire) in terms {
            // w * x equals w + |w| * ~x for a negative w.
            bound -= weight.min(0);
            match (weight.abs(), wire.negated_if(weight < 0)) {
                (0, _) | (_, Wire::FALSE) => {}
                (weight, Wire::TRUE) => bound -= weight,
                term => open.push(term),
            }
        }
        let total: i128 = open.iter().map(|(weight, _)| weight).sum();
        let wires = open.iter().map(|&(_, wire)| wire);
        match open.iter().map(|&(weight, _)| weight).min() {
            _ if bound <= 0 || total < bound => (bound <= 0).into(),
            _ if wires.clone().any(Wire::is_undecided) => Wire::UNDECIDED,
            Some(least) if least >= bound => !self.and(wires.map(Wire::not)),
            Some(least) if total - least < bound => self.and(wires),
            _ => self.special(Special::AtLeast(open, bound)),
        }
    }

    pub fn exists(&mut self, atoms: Vec<Atom>, body: Wire) -> Wire {
        if body.is_constant() || atoms.is_empty() { body } else { self.special(Special::Exists(atoms, body)) }
    }

    pub fn special(&mut self, special: Special) -> Wire {
        self.specials.push(special);
        self.push(Packed::Special(self.specials.len() as u32 - 1))
    }

    /// Whether the 32 bits of a wire or of a position among the inputs are about to run out.
    pub fn is_full(&self) -> bool {
        self.gates.len().max(self.inputs.len()) > 1 << 30
    }

    /// Frees the table that finds equal gates.
    pub fn stop_sharing(&mut self) {
        self.conjunctions = HashTable::new();
    }

    fn push(&mut self, gate: Packed) -> Wire {
        self.gates.push(gate);
        Wire(2 * (self.gates.len() as u32 - 1))
    }
}

/// Moves the distinct elements of a sorted slice to its front, and counts them.
fn dedup(wires: &mut [Wire]) -> usize {
    let mut length = wires.len().min(1);
    for next in 1..wires.len() {
        if wires[next] != wires[length - 1] {
            wires[length] = wires[next];
            length += 1;
        }
    }
    length
}
