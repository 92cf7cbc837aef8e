//! `Circuit`: builds a formula gate by gate.

use std::{ops::Not, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    diagram::diagram,
    formula::Formula,
    leaves::{Gates, Leaf, Threshold, threshold},
};
use crate::{
    Atom, Error, Literal, Module, Number,
    engine::{Lit, Var},
};

/// Leaves room in 31 bits for the variables of an encoding.
const MAX_SIZE: usize = 1 << 30;

/// A formula under construction, over atoms and modules. Each call returns a [`Signal`] for later gates to read.
///
/// Equal gates are built once and constants are folded, so a subformula costs the same however often it is used.
///
/// ```
/// use modsys::{Vocabulary, modules::Circuit};
/// let bits = Vocabulary::new().numbered("bit", 4)?;
/// let mut circuit = Circuit::new();
/// let inputs: Vec<_> = bits.atoms().map(|bit| circuit.literal(bit)).collect();
/// let odd = inputs[1..].iter().fold(inputs[0], |parity, &bit| circuit.xor(parity, bit));
/// let several = circuit.at_least(inputs.iter().map(|&bit| (1, bit)), 2);
/// let output = circuit.and([!odd, several]);
/// assert_eq!(circuit.into_module(output)?.count_models()?, 7);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Circuit {
    gates: Gates,
    atoms: FxHashMap<Atom, Lit>,
    thresholds: FxHashMap<Arc<Threshold>, Lit>,
}

/// The output of a gate. Negate it with `!`. It means something only in the [`Circuit`] that gave it, and in later
/// clones of that one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signal(pub(crate) Lit);

impl Signal {
    /// Always true, in every circuit.
    pub const TRUE: Self = Self(Lit::TRUE);
    /// Always false, in every circuit.
    pub const FALSE: Self = Self(Lit::FALSE);

    /// The signal which says that this one has the given value.
    #[must_use]
    pub fn is(self, value: bool) -> Self {
        Self(self.0.is(value))
    }
}

impl Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl Circuit {
    /// A circuit without gates.
    pub fn new() -> Self {
        Self::default()
    }

    /// An atom or a literal is true.
    pub fn literal(&mut self, literal: impl Into<Literal>) -> Signal {
        let literal: Literal = literal.into();
        let leaf = self.atoms.entry(literal.atom()).or_insert_with(|| self.gates.leaf(Leaf::Atom(literal.atom())));
        Signal(leaf.is(literal.is_positive()))
    }

    /// A module holds. Each call makes a new gate. This is how a quantifier enters a circuit: as a projection.
    pub fn holds(&mut self, module: impl Into<Module>) -> Signal {
        Signal(self.gates.leaf(Leaf::Module(Box::new(module.into()))))
    }

    /// All inputs are true.
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        Signal(self.gates.and(inputs.into_iter().map(|input| input.0)))
    }

    /// Some input is true.
    pub fn or(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        Signal(self.gates.or(inputs.into_iter().map(|input| input.0)))
    }

    /// The two differ. Its negation is their equivalence.
    pub fn xor(&mut self, left: Signal, right: Signal) -> Signal {
        Signal(self.gates.xor(left.0, right.0))
    }

    /// The value of `then` where `condition` is true, and that of `otherwise` elsewhere.
    pub fn if_then_else(&mut self, condition: Signal, then: Signal, otherwise: Signal) -> Signal {
        Signal(self.gates.ite(condition.0, then.0, otherwise.0))
    }

    /// The weights of the true inputs add up to at least `bound`. Weights may be negative or of any size, and inputs
    /// may repeat. Its negation says that the sum is less.
    pub fn at_least(
        &mut self,
        terms: impl IntoIterator<Item = (impl Into<Number>, Signal)>,
        bound: impl Into<Number>,
    ) -> Signal {
        let terms = terms.into_iter().map(|(weight, input)| (weight.into(), input.0));
        Signal(threshold(&mut self.gates, terms, bound.into()).unwrap_or_else(|inequality| {
            let leaf = |threshold: &Arc<Threshold>| self.gates.leaf(Leaf::AtLeast(Arc::clone(threshold)));
            *self.thresholds.entry(Arc::new(Threshold(inequality))).or_insert_with_key(leaf)
        }))
    }

    /// The module of the structures in which `output` is true. Its scope has every atom that the circuit was given,
    /// whether or not `output` depends on it.
    ///
    /// Fails if the circuit is too large, or was given a signal that it cannot have made.
    pub fn into_module(self, output: Signal) -> Result<Module, Error> {
        if self.is_full() {
            return Err(Error::TooLarge { what: "gates and inputs of a circuit", limit: MAX_SIZE as u64 });
        }
        let gates = self.into_gates();
        let reads_ahead = |var: Var| gates.all_helpers(var.is(true)).any(|input| input.var() >= var);
        if output.0.var().index() >= gates.nodes() || (0..gates.nodes() as u32).map(Var).any(reads_ahead) {
            let fault = "was given a signal of another circuit".to_owned();
            return Err(Error::FaultyModule { module: "Circuit".to_owned(), fault });
        }
        Ok(Formula::new(gates, output.0).into())
    }
}

/// For the grounder, which builds millions of gates and knows which of them are new.
impl Circuit {
    /// Like [`literal`](Self::literal), for an atom that is given only once.
    pub(crate) fn unshared_atom(&mut self, atom: Atom) -> Signal {
        Signal(self.gates.leaf(Leaf::Atom(atom)))
    }

    pub(crate) fn unshared_and(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        Signal(self.gates.unshared_and(inputs.into_iter().map(|input| input.0)))
    }

    /// With `as_gates`, a sum whose decision diagram is narrow becomes that diagram.
    pub(crate) fn unshared_at_least(&mut self, terms: &[(i128, Signal)], bound: i128, as_gates: bool) -> Signal {
        let gate =
            threshold(&mut self.gates, terms.iter().map(|&(weight, input)| (weight.into(), input.0)), bound.into());
        Signal(gate.unwrap_or_else(|inequality| {
            let unfolded: Option<Lit> = as_gates.then(|| diagram(&mut self.gates, &inequality)).flatten();
            unfolded.unwrap_or_else(|| self.gates.leaf(Leaf::AtLeast(Arc::new(Threshold(inequality)))))
        }))
    }

    /// See [`Leaf::Exists`]. The circuit must then be taken by [`into_gates`](Self::into_gates).
    pub(crate) fn exists(&mut self, atoms: Vec<Atom>, body: Signal) -> Signal {
        if body.0.var() == Lit::TRUE.var() || atoms.is_empty() {
            return body;
        }
        Signal(self.gates.leaf(Leaf::Exists(Box::new((atoms, body.0)))))
    }

    #[inline]
    pub(crate) fn as_literal(&self, signal: Signal) -> Option<Literal> {
        Some(self.gates.atom(signal.0.var())?.is(signal.0.is_positive()))
    }

    pub(crate) fn is_full(&self) -> bool {
        self.gates.size() > MAX_SIZE
    }

    pub(crate) fn into_gates(mut self) -> Gates {
        self.gates.stop_sharing();
        self.gates
    }
}
