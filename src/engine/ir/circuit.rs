//! A circuit in which equal gates are one (structural hashing), and constants are folded as it is built.
//!
//! A node is a variable, and comes after its inputs. Node 0 is the constant, so `Lit::TRUE` keeps its meaning.

use std::{hash::BuildHasher, ops::Range};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Lit, Var};

/// Each leaf holds a `T`, which means nothing to the circuit.
#[derive(Clone, Debug)]
pub(crate) struct Circuit<T = ()> {
    nodes: Vec<Entry>,
    inputs: Vec<Lit>,
    leaves: Vec<T>,
    /// The gates, each after the hash that it had. An entry that is out of date just never matches.
    table: HashTable<(u32, Var)>,
}

pub(crate) enum Node<'a, T> {
    Leaf(&'a T),
    /// The inputs are sorted, and there are at least two. The constant has none.
    And(&'a [Lit]),
    /// If the first, then the second, and else the third.
    Ite([Lit; 3]),
}

/// A node in little memory: there may be millions.
#[derive(Clone, Copy, Debug)]
struct Entry {
    /// A position among the inputs, or among the leaves.
    start: u32,
    /// The length of a conjunction, or `LEAF` or `ITE`.
    kind: u32,
}

const LEAF: u32 = u32::MAX;
const ITE: u32 = u32::MAX - 1;

impl Entry {
    #[inline]
    fn inputs(self) -> Range<usize> {
        let start = self.start as usize;
        match self.kind {
            LEAF => 0..0,
            ITE => start..start + 3,
            len => start..start + len as usize,
        }
    }
}

impl<T> Default for Circuit<T> {
    fn default() -> Self {
        let nodes: Vec<Entry> = vec![Entry { start: 0, kind: 0 }];
        Self { nodes, inputs: Vec::new(), leaves: Vec::new(), table: HashTable::new() }
    }
}

impl<T> Circuit<T> {
    /// One more than the highest node.
    pub fn nodes(&self) -> usize {
        self.nodes.len()
    }

    /// The nodes and their inputs. Callers keep it below 2^31.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.inputs.len()
    }

    #[inline]
    pub fn node(&self, var: Var) -> Node<'_, T> {
        let Entry { start, kind } = self.nodes[var.index()];
        match kind {
            LEAF => Node::Leaf(&self.leaves[start as usize]),
            ITE => Node::Ite([0, 1, 2].map(|offset| self.inputs[start as usize + offset])),
            len => Node::And(&self.inputs[start as usize..][..len as usize]),
        }
    }

    /// A leaf has none.
    #[inline]
    pub fn inputs(&self, var: Var) -> &[Lit] {
        &self.inputs[self.nodes[var.index()].inputs()]
    }

    /// The inputs of a gate, each in every sign in which it helps to make `lit` true.
    pub fn helpers(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let inputs = self.inputs(lit.var());
        let condition = (self.nodes[lit.var().index()].kind == ITE).then(|| inputs[0].is(!lit.is_positive()));
        inputs.iter().map(move |input| input.is(lit.is_positive())).chain(condition)
    }

    /// A new leaf, which equals no other.
    pub fn leaf(&mut self, content: T) -> Lit {
        self.leaves.push(content);
        self.push(Entry { start: self.leaves.len() as u32 - 1, kind: LEAF })
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        self.conjunction(inputs).map(|entry| self.share(entry)).unwrap_or_else(|folded| folded)
    }

    /// A conjunction that is unlikely to recur, and so is not worth looking up.
    pub fn unshared_and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        self.conjunction(inputs).map(|entry| self.push(entry)).unwrap_or_else(|folded| folded)
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(inputs.into_iter().map(|input| !input))
    }

    pub fn xor(&mut self, left: Lit, right: Lit) -> Lit {
        self.ite(left, !right, right)
    }

    pub fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if !condition.is_positive() {
            return self.ite(!condition, otherwise, then);
        }
        // Each branch knows the condition.
        let given = |lit: Lit, value: bool| match lit.var() == condition.var() && condition != Lit::TRUE {
            true => Lit::TRUE.is(lit.is_positive() == value),
            false => lit,
        };
        match (given(then, true), given(otherwise, false)) {
            (then, otherwise) if condition == Lit::TRUE || then == otherwise => then,
            (Lit::TRUE, otherwise) => self.or([condition, otherwise]),
            (Lit::FALSE, otherwise) => self.and([!condition, otherwise]),
            (then, Lit::TRUE) => self.or([!condition, then]),
            (then, Lit::FALSE) => self.and([condition, then]),
            // An exclusive or is the same gate either way round.
            (then, otherwise) if then == !otherwise && then.var() < condition.var() => {
                self.ite(then, condition, !condition)
            }
            (then, otherwise) => {
                let (start, sign) = (self.inputs.len() as u32, then.is_positive());
                self.inputs.extend([condition, then.is(sign), otherwise.is(sign)]);
                self.share(Entry { start, kind: ITE }).is(sign)
            }
        }
    }

    /// Replaces each input of a conjunction by a literal of a node that is no higher. Returns what the gate now equals
    /// if that is something else, in which case the gate is left without inputs and must not be read again.
    pub fn substitute(&mut self, var: Var, mut replace: impl FnMut(Lit) -> Lit) -> Option<Lit> {
        let mut entry = self.nodes[var.index()];
        let mut is_changed = false;
        for input in &mut self.inputs[entry.inputs()] {
            let new = replace(*input);
            is_changed |= std::mem::replace(input, new) != new;
        }
        if !is_changed {
            return None;
        }
        // The gate must not find itself.
        self.nodes[var.index()].kind = 0;
        let equal = match fold(&mut self.inputs[entry.inputs()]) {
            Ok(len) => {
                entry.kind = len;
                self.find_or_enter(entry, var).map(|twin| twin.is(true))
            }
            Err(folded) => Some(folded),
        };
        if equal.is_none() {
            self.nodes[var.index()] = entry;
        }
        equal
    }

    /// Frees the table that finds equal gates.
    pub fn stop_sharing(&mut self) {
        self.table = HashTable::new();
    }

    /// Leaves the inputs of a new conjunction at the end of the list. The error is its value if it needs no gate.
    fn conjunction(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Result<Entry, Lit> {
        let start = self.inputs.len();
        self.inputs.extend(inputs);
        let folded = fold(&mut self.inputs[start..]);
        self.inputs.truncate(start + folded.unwrap_or(0) as usize);
        folded.map(|len| Entry { start: start as u32, kind: len })
    }

    /// The gate whose inputs are at the end of the list.
    fn share(&mut self, entry: Entry) -> Lit {
        let Some(twin) = self.find_or_enter(entry, Var(self.nodes.len() as u32)) else { return self.push(entry) };
        self.inputs.truncate(entry.start as usize);
        twin.is(true)
    }

    /// An equal gate. If there is none, this one can be found as `var` from now on.
    fn find_or_enter(&mut self, entry: Entry, var: Var) -> Option<Var> {
        let own = &self.inputs[entry.inputs()];
        let hash = FxBuildHasher.hash_one(own) as u32;
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_twin = |&(theirs, other): &(u32, Var)| {
            theirs == hash && self.nodes[other.index()].kind == entry.kind && self.inputs(other) == own
        };
        let twin = self.table.find(widen(hash), is_twin).map(|&(_, twin)| twin);
        if twin.is_none() {
            self.table.insert_unique(widen(hash), (hash, var), |&(hash, _)| widen(hash));
        }
        twin
    }

    fn push(&mut self, entry: Entry) -> Lit {
        self.nodes.push(entry);
        Var(self.nodes.len() as u32 - 1).is(true)
    }
}

/// Moves the distinct inputs of a conjunction to the front, sorted, and counts them. The error is the conjunction's
/// value if it needs no gate.
fn fold(inputs: &mut [Lit]) -> Result<u32, Lit> {
    inputs.sort_unstable();
    let (mut len, mut last) = (0, Lit::TRUE);
    for read in 0..inputs.len() {
        let input = inputs[read];
        if input == !last {
            return Err(Lit::FALSE);
        } else if input != last {
            (inputs[len], last) = (input, input);
            len += 1;
        }
    }
    if len < 2 { Err(last) } else { Ok(len as u32) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The truth table of a literal, where each leaf holds its own.
    fn table(circuit: &Circuit<u8>, lit: Lit) -> u8 {
        let of = |lit: &Lit| table(circuit, *lit);
        let positive = match circuit.node(lit.var()) {
            Node::Leaf(&rows) => rows,
            Node::And(inputs) => inputs.iter().fold(!0, |all, input| all & of(input)),
            Node::Ite([condition, then, otherwise]) => of(&condition) & of(&then) | !of(&condition) & of(&otherwise),
        };
        if lit.is_positive() { positive } else { !positive }
    }

    #[test]
    fn every_gate_over_three_leaves_has_its_truth_table_and_is_built_once() {
        let mut circuit = Circuit::default();
        let leaves = [0xAA, 0xCC, 0xF0].map(|rows| circuit.leaf(rows));
        let lits = Vec::from_iter([Lit::TRUE].into_iter().chain(leaves).flat_map(|lit| [lit, !lit]));
        for [a, b, c] in (0..512).map(|code| [code & 7, code >> 3 & 7, code >> 6].map(|index| lits[index])) {
            let [x, y, z] = [a, b, c].map(|lit| table(&circuit, lit));
            let gates = [circuit.and([a, b, c]), circuit.or([a, b]), circuit.xor(a, b), circuit.ite(a, b, c)];
            assert_eq!(gates.map(|gate| table(&circuit, gate)), [x & y & z, x | y, x ^ y, x & y | !x & z]);
            let again =
                [circuit.and([c, a, b, a]), !circuit.and([!b, !a]), !circuit.xor(b, !a), !circuit.ite(!a, !c, !b)];
            assert_eq!(gates, again, "{a:?} {b:?} {c:?}");
        }
    }

    #[test]
    fn substitution_folds_a_gate_or_finds_its_twin() {
        let mut circuit = Circuit::default();
        let [a, b, c, d] = [(); 4].map(|()| circuit.leaf(()));
        let gates = [[a, c], [a, d], [!c, d], [b, d]].map(|inputs| circuit.and(inputs));
        let equal = gates.map(|gate| circuit.substitute(gate.var(), |lit| if lit == d { c } else { lit }));
        assert_eq!(equal, [None, Some(gates[0]), Some(Lit::FALSE), None]);
        assert_eq!(circuit.and([c, b]), gates[3]);
    }
}
