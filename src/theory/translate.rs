//! Turns a circuit into an algebra expression.
//!
//! Each negated second-order quantifier is a block: the complement of a product, with the block's own atoms hidden.

use rustc_hash::FxHashMap;

use super::{deeper, pulse::Pulse};
use crate::{
    Error, Module,
    engine::{Lit, Var},
    modules::{Auxiliaries, Circuit, Encoder, Factors, Gates, Signal},
};

/// An equivalence needs a quantifier inside it twice, so nested ones double with each level. This bounds the clauses
/// that come of it, with a block counting as `BLOCK_SIZE` of them.
const REPETITION_LIMIT: u64 = 50_000_000;
const BLOCK_SIZE: u64 = 200;

pub struct Translator<'a> {
    gates: Gates,
    auxiliaries: &'a mut Auxiliaries,
    pulse: Pulse<'a>,
    /// The encoder's scratch table.
    uses: Vec<u8>,
    /// The negated quantifiers that are done, each with its size.
    nested: FxHashMap<Lit, (Module, u64)>,
    /// The size of all blocks so far, and of those among them that repeat an earlier one.
    size: u64,
    repeated: u64,
}

impl<'a> Translator<'a> {
    pub fn new(circuit: Circuit, auxiliaries: &'a mut Auxiliaries, pulse: Pulse<'a>) -> Self {
        let gates: Gates = circuit.into_gates();
        let (uses, nested) = (vec![0; 2 * gates.nodes()], FxHashMap::default());
        Self { gates, auxiliaries, pulse, uses, nested, size: 0, repeated: 0 }
    }

    /// The product of `factors` and of "all of `roots` are true".
    pub fn outermost(&mut self, factors: Factors, roots: &[Signal]) -> Result<Module, Error> {
        self.block(factors, &Vec::from_iter(roots.iter().map(|root| root.0)), true)
    }

    /// Each quantifier that was needed false, with the module which says so.
    pub fn negated_blocks(self) -> impl Iterator<Item = (Signal, Module)> + use<> {
        self.nested.into_iter().map(|(quantifier, (module, _))| (Signal(quantifier), module))
    }

    /// Only the outermost block gains nothing from being Horn.
    fn block(&mut self, mut factors: Factors, roots: &[Lit], is_outermost: bool) -> Result<Module, Error> {
        let atom_of = |var: Var| self.gates.atom(var).expect("the encoder names every other node");
        let mut to = factors.writer(self.auxiliaries, self.gates.nodes(), atom_of);
        let mut go_on = || self.pulse.beat();
        let left =
            Encoder::new(&self.gates, &mut self.uses, &mut to, is_outermost, &mut go_on).run(Lit::TRUE, roots)?;
        let refuted: Vec<_> = left.refuted.into_iter().map(|(guard, gate)| (to.guard(guard), gate)).collect();
        drop(to);
        factors.hidden.extend(left.hidden);
        for (guard, quantifier) in refuted {
            factors.add_module(guard, deeper(|| self.refutation(quantifier))?);
        }
        self.size += factors.clauses.len() as u64 + BLOCK_SIZE;
        Ok(factors.into_module())
    }

    fn refutation(&mut self, quantifier: Lit) -> Result<Module, Error> {
        if let Some((module, size)) = self.nested.get(&quantifier) {
            (self.size, self.repeated) = (self.size + size, self.repeated + size);
            let what = "clauses that nested equivalences between second-order formulas repeat";
            return (self.repeated <= REPETITION_LIMIT)
                .then(|| module.clone())
                .ok_or(Error::TooLarge { what, limit: REPETITION_LIMIT });
        }
        let before = self.size;
        let module = -self.block(Factors::default(), &[quantifier], false)?;
        self.nested.insert(quantifier, (module.clone(), self.size - before));
        Ok(module)
    }
}
