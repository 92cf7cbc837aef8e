//! Turns a circuit into an algebra expression.
//!
//! Each negated second-order quantifier is a block: the complement of a product, with the block's own atoms hidden.
//! Within a block, gates become the clauses that one would write by hand. A gate gets an auxiliary atom only if it is
//! shared or if multiplying it out would repeat too much, and the atom implies the gate but not the reverse. So a
//! block that is Horn as a formula is Horn as clauses.

mod sums;

use std::{iter, mem};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    auxiliary::Auxiliaries,
    circuit::{Circuit, Gate, Special, Wire},
    pulse::Pulse,
    with_stack,
};
use crate::{Atom, Error, Literal, Module, modules::Clauses};

/// An equivalence needs a quantifier inside it twice, so nested ones double with each level. This bounds the clauses
/// that come of it, with a block counting as `BLOCK_SIZE` of them.
const REPETITION_LIMIT: u64 = 50_000_000;
const BLOCK_SIZE: u64 = 200;

pub struct Translator<'a> {
    circuit: &'a Circuit,
    auxiliaries: &'a mut Auxiliaries,
    pulse: Pulse<'a>,
    /// By wire: how often the current block needs it true, up to 2.
    uses: Vec<u8>,
    /// The negated quantifiers that are done, each with its size.
    nested: FxHashMap<Wire, (Module, u64)>,
    /// The size of all blocks so far, and of those among them that repeat an earlier one.
    size: u64,
    repeated: u64,
}

/// The parts of one block.
#[derive(Default)]
pub struct Block {
    pub clauses: Clauses,
    pub modules: Vec<Module>,
    pub hidden: Vec<Atom>,
    /// Whether one atom may name a gate and its negation. That propagates more, but is not Horn.
    two_way: bool,
    /// For some wires, a literal that implies it.
    names: FxHashMap<Wire, Literal>,
    undefined: Vec<(Literal, Wire)>,
    /// Shared wires that hold outright.
    asserted: FxHashSet<Wire>,
    /// Negated quantifiers, each with the literals that would excuse it.
    inner: Vec<(Vec<Literal>, Wire)>,
    /// The clause being built: what is being required need only hold if all of these are false.
    unless: Vec<Literal>,
}

impl Block {
    pub fn outermost() -> Self {
        Self { two_way: true, ..Self::default() }
    }

    fn add(&mut self, module: Module) {
        if self.unless.is_empty() {
            return self.modules.push(module);
        }
        let mut excuse = Clauses::new();
        excuse.add(&self.unless);
        self.modules.push(Module::from(excuse) + module);
    }
}

impl<'a> Translator<'a> {
    pub fn new(circuit: &'a Circuit, auxiliaries: &'a mut Auxiliaries, pulse: Pulse<'a>) -> Self {
        Self {
            circuit,
            auxiliaries,
            pulse,
            uses: vec![0; circuit.wire_count()],
            nested: FxHashMap::default(),
            size: 0,
            repeated: 0,
        }
    }

    /// The module of a block in which each wire holds, unless its literal does.
    pub fn translate(&mut self, mut block: Block, roots: &[(Option<Literal>, Wire)]) -> Result<Module, Error> {
        self.count_uses(roots, |uses| (uses + 1).min(2), 0);
        for &(excuse, wire) in roots {
            block.unless.extend(excuse);
            self.require(&mut block, wire)?;
            block.unless.clear();
        }
        while let Some((name, wire)) = block.undefined.pop() {
            block.unless.push(!name);
            self.expand(&mut block, wire)?;
            block.unless.clear();
        }
        self.count_uses(roots, |_| 0, 1);
        for (unless, wire) in mem::take(&mut block.inner) {
            let module = with_stack(|| self.refutation(wire))?;
            block.unless = unless;
            block.add(module);
        }
        self.size += block.clauses.len() as u64 + BLOCK_SIZE;
        let product = Module::product(iter::once(Module::from(block.clauses)).chain(block.modules));
        Ok(if block.hidden.is_empty() { product } else { product.hide(block.hidden) })
    }

    fn refutation(&mut self, wire: Wire) -> Result<Module, Error> {
        if let Some((module, size)) = self.nested.get(&wire) {
            (self.size, self.repeated) = (self.size + size, self.repeated + size);
            let what = "clauses that nested equivalences between second-order formulas repeat";
            return (self.repeated <= REPETITION_LIMIT)
                .then(|| module.clone())
                .ok_or(Error::TooLarge { what, limit: REPETITION_LIMIT });
        }
        let before = self.size;
        let module = -self.translate(Block::default(), &[(None, !wire)])?;
        self.nested.insert(wire, (module.clone(), self.size - before));
        Ok(module)
    }

    /// Updates the count of every wire that a block needs. `fresh` is the least count of a wire not yet visited.
    fn count_uses(&mut self, roots: &[(Option<Literal>, Wire)], update: fn(u8) -> u8, fresh: u8) {
        let mut stack: Vec<_> = roots.iter().map(|&(_, wire)| wire).collect();
        while let Some(wire) = stack.pop() {
            let before = self.uses[wire.code()];
            self.uses[wire.code()] = update(before);
            if before.min(1) != fresh {
                continue;
            }
            let negated = wire.is_negated();
            match self.circuit.gate(wire) {
                Gate::And(inputs) => stack.extend(inputs.iter().map(|input| input.negated_if(negated))),
                Gate::Special(Special::Exists(_, body)) if !negated => stack.push(*body),
                // A sum names its terms, which then count as shared.
                Gate::Special(Special::AtLeast(terms, _)) => {
                    stack.extend(terms.iter().flat_map(|(_, term)| [term.negated_if(negated); 2]));
                }
                Gate::Atom(_) | Gate::Special(_) => {}
            }
        }
    }

    fn require(&mut self, block: &mut Block, wire: Wire) -> Result<(), Error> {
        if self.uses[wire.code()] < 2 || wire.is_constant() {
            self.expand(block, wire)
        } else if !block.unless.is_empty() {
            self.require_by_name(block, wire)
        } else if block.asserted.insert(wire) {
            self.expand(block, wire)
        } else {
            Ok(())
        }
    }

    fn require_by_name(&mut self, block: &mut Block, wire: Wire) -> Result<(), Error> {
        let name = self.name(block, wire)?;
        block.clauses.add(block.unless.iter().copied().chain([name]));
        Ok(())
    }

    /// Requires a wire by way of its gate's inputs.
    fn expand(&mut self, block: &mut Block, wire: Wire) -> Result<(), Error> {
        self.pulse.beat()?;
        let excuses = block.unless.len();
        with_stack(|| match (self.circuit.gate(wire), wire.is_negated()) {
            (Gate::Atom(_), _) => self.require_by_name(block, wire),
            (Gate::And(inputs), false) if excuses > 3 && excuses * inputs.len() > 32 => {
                self.require_by_name(block, wire)
            }
            (Gate::And(inputs), false) => inputs.iter().try_for_each(|&input| self.require(block, input)),
            (Gate::And(negated), true) => self.require_one(block, negated),
            (Gate::Special(Special::Exists(atoms, body)), false) => {
                block.hidden.extend(atoms);
                self.require(block, *body)
            }
            (Gate::Special(Special::Exists(..)), true) => {
                block.inner.push((block.unless.clone(), wire));
                Ok(())
            }
            (Gate::Special(Special::AtLeast(terms, bound)), negated) => self.require_sum(block, terms, *bound, negated),
            (Gate::Special(Special::Module(module)), negated) => {
                block.add(if negated { -module.clone() } else { module.clone() });
                Ok(())
            }
        })
    }

    /// Requires that one of the wires is false.
    fn require_one(&mut self, block: &mut Block, negated: &[Wire]) -> Result<(), Error> {
        let (excuses, mut compound) = (block.unless.len(), Vec::new());
        self.gather(block, negated, &mut compound)?;
        if let [only] = compound[..] {
            self.expand(block, only)?;
        } else {
            for wire in compound {
                let name = self.name(block, wire)?;
                block.unless.push(name);
            }
            block.clauses.add(&block.unless);
        }
        block.unless.truncate(excuses);
        Ok(())
    }

    /// Sorts the cases of a disjunction into literals and the gates that nothing else needs.
    fn gather(&mut self, block: &mut Block, negated: &[Wire], compound: &mut Vec<Wire>) -> Result<(), Error> {
        for case in negated.iter().map(|&wire| !wire) {
            match (self.circuit.gate(case), self.uses[case.code()]) {
                (Gate::Atom(_), _) | (_, 2) => {
                    let name = self.name(block, case)?;
                    block.unless.push(name);
                }
                (Gate::And(inner), _) if case.is_negated() => with_stack(|| self.gather(block, inner, compound))?,
                _ => compound.push(case),
            }
        }
        Ok(())
    }

    /// A literal that implies the wire.
    fn name(&mut self, block: &mut Block, wire: Wire) -> Result<Literal, Error> {
        if let Gate::Atom(atom) = self.circuit.gate(wire) {
            return Ok(atom.is(!wire.is_negated()));
        }
        if let Some(&name) = block.names.get(&wire) {
            return Ok(name);
        }
        let name = match block.names.get(&!wire) {
            Some(&opposite) if block.two_way => !opposite,
            _ => {
                let atom = self.auxiliaries.fresh()?;
                block.hidden.push(atom);
                atom.is(!wire.is_negated())
            }
        };
        block.names.insert(wire, name);
        block.undefined.push((name, wire));
        Ok(name)
    }
}
