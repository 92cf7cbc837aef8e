//! The grounder: from a theory and its facts to a circuit, at a cost that follows the joins.

mod assertions;
mod bounds;
mod certainty;
mod closure;
mod cycles;
mod defined;
mod domain;
mod extent;
mod fixpoint;
mod given;
mod instantiate;
mod integers;
mod join;
mod lazy;
mod plan;
mod problem;
mod table;

use std::mem;

use rustc_hash::FxHashMap;

use self::{defined::Defined, domain::Domain, extent::Extent, instantiate::Cache, table::Element};
use super::{
    TheoryError,
    logic::{Logic, Maximality, Symbol},
    profile::Timings,
    pulse::Pulse,
    syntax::Span,
};
use crate::{
    Error, Literal, Module, Relation,
    engine::Lit,
    modules::{Auxiliaries, Circuit, Signal},
};
pub use problem::ground;

/// Builds a part's module for the relations that a theory applies it to.
pub type Part<'a> = dyn Fn(&[Relation]) -> Result<Module, Error> + 'a;

/// While probing: any value that the facts do not decide, and so is its negation. It is no gate of the circuit.
const UNDECIDED: Signal = Signal(Lit(u32::MAX));

/// Why grounding stopped.
enum Halt {
    /// The allowance ran out, in this sentence if it is known.
    TooLarge(Option<Span>),
    Failed(TheoryError),
}

struct Grounder<'a> {
    logic: &'a Logic,
    domain: &'a Domain,
    parts: Vec<&'a Part<'a>>,
    /// By symbol.
    extents: Vec<Extent>,
    last_stamp: u64,
    /// By variable.
    assignment: Vec<Element>,
    circuit: Circuit,
    auxiliaries: Auxiliaries,
    /// The theory's, unless this grounding cannot use it.
    maximality: Option<&'a Maximality>,
    /// The outputs whose relations the caller gave.
    bound: Vec<(Symbol, &'a Relation)>,
    /// The tuples that a rival may have, but that the caller's relation lacks.
    excluded: Vec<Signal>,
    /// Literals that a user sees but that the facts make true.
    fixed: Vec<(Literal, Symbol)>,
    defined: Defined,
    /// The symbols of the innermost quantifier that is being grounded.
    nested: &'a [Symbol],
    /// Whether only constants matter, so that nothing is built.
    probing: bool,
    /// Whether signals change in place, so that nothing is cached.
    is_unsteady: bool,
    timings: Timings,
    /// The sentence of each second-order quantifier in the circuit.
    quantifiers: FxHashMap<Signal, Span>,
    /// The instances that a sentence may take, and how many the current one has left.
    limit: u64,
    allowance: u64,
    pulse: Pulse<'a>,
    /// Two for each node: one for probing.
    caches: Vec<Cache>,
    /// For each atom node, the row that it met last. That row or the next is often wanted, which saves a look-up.
    likely_rows: Vec<u32>,
    /// Stacks and a buffer that keep allocation out of the joins.
    operands: Vec<Signal>,
    shadowed: Vec<Element>,
    row: Vec<Element>,
}

impl<'a> Grounder<'a> {
    fn new(logic: &'a Logic, domain: &'a Domain, auxiliaries: Auxiliaries, limit: u64, pulse: Pulse<'a>) -> Self {
        let nodes = logic.formulas.all().len();
        Self {
            logic,
            domain,
            parts: Vec::new(),
            extents: vec![Extent::default(); logic.symbols.len()],
            last_stamp: 0,
            assignment: vec![0; logic.variable_count],
            circuit: Circuit::new(),
            auxiliaries,
            maximality: None,
            bound: Vec::new(),
            excluded: Vec::new(),
            fixed: Vec::new(),
            defined: Defined::default(),
            nested: &[],
            probing: false,
            is_unsteady: false,
            timings: Timings::default(),
            quantifiers: FxHashMap::default(),
            limit,
            allowance: limit,
            pulse,
            caches: (0..2 * nodes).map(|_| Cache::default()).collect(),
            likely_rows: vec![0; nodes],
            operands: Vec::new(),
            shadowed: Vec::new(),
            row: Vec::new(),
        }
    }

    fn install(&mut self, symbol: Symbol, extent: Extent) {
        self.last_stamp += 1;
        self.extents[symbol] = extent;
        self.extents[symbol].stamp = self.last_stamp;
    }

    fn probe<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let probing = mem::replace(&mut self.probing, true);
        let result = work(self);
        self.probing = probing;
        result
    }

    /// Counts one instance.
    #[inline]
    fn spend(&mut self) -> Result<(), Halt> {
        self.pulse.beat()?;
        let left = self.allowance.checked_sub(1).filter(|_| !self.circuit.is_full());
        self.allowance = left.ok_or(Halt::TooLarge(None))?;
        Ok(())
    }
}

fn is_constant(signal: Signal) -> bool {
    signal == Signal::TRUE || signal == Signal::FALSE
}

impl Halt {
    /// Blames a sentence, unless one inside it has the blame.
    fn in_sentence(self, span: Span) -> Self {
        if let Self::TooLarge(None) = self { Self::TooLarge(Some(span)) } else { self }
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error.into())
    }
}
