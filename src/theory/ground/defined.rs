//! Hidden relations that an equivalence defines, as in `!R: fires(R) <=> ...`. The formula is grounded once for both
//! directions, and where it is a single literal, the tuple is that literal and gets no atom.

use std::{mem, sync::Arc, time::Instant};

use super::{
    Extent, Grounder, Halt, UNDECIDED,
    assertions::{Assertions, Clause},
    table::Table,
};
use crate::{
    Atom,
    modules::Signal,
    theory::logic::{Equivalence, Formula, Node, Role, Symbol},
};

/// What defining has made.
#[derive(Default)]
pub struct Defined {
    /// Each with the atoms that are its own.
    pub symbols: Vec<(Symbol, Equivalence, Vec<Atom>)>,
    /// What ties those atoms to their formulas.
    pub ties: Assertions,
}

impl Grounder<'_> {
    /// Populates the outermost symbols, each defined one after those that it reads.
    pub(super) fn populate_outermost(&mut self, symbols: Vec<Symbol>) -> Result<(), Halt> {
        let (mut waiting, mut plain): (Vec<(Symbol, Equivalence)>, Vec<Symbol>) = Default::default();
        for symbol in symbols {
            let declaration = &self.logic.symbols[symbol];
            // The rivals of a maximal model copy some atoms and share others.
            let is_hidden: bool =
                declaration.role == Role::Quantified && !declaration.exposed && self.maximality.is_none();
            match self.logic.equivalence(symbol).filter(|_| is_hidden) {
                Some(equivalence) => waiting.push((symbol, equivalence)),
                None => plain.push(symbol),
            }
        }
        plain.into_iter().try_for_each(|symbol| self.populate(symbol))?;
        while !waiting.is_empty() {
            let is_ready = |(_, own): &(Symbol, Equivalence)| {
                let read: &[Symbol] = &self.logic.formulas.summary(own.formula).symbols;
                waiting.iter().all(|other| !read.contains(&other.0))
            };
            // A circle of definitions is broken by giving one of them atoms.
            let ready: Option<usize> = waiting.iter().position(is_ready);
            let (symbol, equivalence): (Symbol, Equivalence) = waiting.remove(ready.unwrap_or(0));
            if ready.is_some() {
                self.define(symbol, equivalence)?;
            }
            self.populate(symbol)?;
        }
        Ok(())
    }

    /// Asserts an outermost sentence. One that is half of a definition is still needed for the tuples that are decided.
    pub(super) fn assert_outermost(&mut self, sentence: Formula, to: &mut Assertions) -> Result<(), Halt> {
        let half = |(symbol, own, _): &(Symbol, Equivalence, _)| {
            [false, true]
                .into_iter()
                .find(|&value| own.sentences[usize::from(value)] == sentence)
                .map(|value| (*symbol, value))
        };
        let Some((symbol, value)) = self.defined.symbols.iter().find_map(half) else {
            return self.assert(sentence, to);
        };
        // The sentence holds of the others once they have the value that it would give them.
        let whole: Extent = mem::take(&mut self.extents[symbol]);
        let table: Arc<Table> = match value {
            true => Arc::clone(&whole.table),
            false => Arc::new(whole.table.filtered(|row| whole.signals[row] == Signal::TRUE)),
        };
        self.install(symbol, Extent::known(table));
        let outcome: Result<(), Halt> = self.assert(sentence, to);
        self.install(symbol, whole);
        outcome
    }

    /// Gives each undecided tuple its signal. If that takes too many instances, nothing changes.
    fn define(&mut self, symbol: Symbol, equivalence: Equivalence) -> Result<(), Halt> {
        let (start, base): (Instant, usize) = (Instant::now(), self.operands.len());
        let (mut ties, mut atoms): (Assertions, Vec<Atom>) = (mem::take(&mut self.defined.ties), Vec::new());
        let sizes: [usize; 3] = ties.sizes();
        self.allowance = self.limit;
        let signals = self.if_hopeful(!equivalence.sentences[0], |grounder| {
            grounder.signals_by(symbol, equivalence.formula, &mut ties, &mut atoms)
        });
        self.operands.truncate(base);
        self.timings.note(
            self.logic.formulas.summary(equivalence.sentences[0]).span,
            start,
            self.limit - self.allowance,
        );
        match signals {
            Ok(signals) => {
                let extent: &mut Extent = &mut self.extents[symbol];
                (extent.has_false, extent.signals) = (signals.contains(&Signal::FALSE), signals.into());
                self.defined.symbols.push((symbol, equivalence, atoms));
            }
            Err(Halt::TooLarge(_)) => ties.truncate(sizes),
            Err(halt) => return Err(halt),
        }
        self.defined.ties = ties;
        Ok(())
    }

    fn signals_by(
        &mut self,
        symbol: Symbol,
        formula: Formula,
        ties: &mut Assertions,
        atoms: &mut Vec<Atom>,
    ) -> Result<Vec<Signal>, Halt> {
        let (formulas, parameters) = (&self.logic.formulas, &self.logic.symbols[symbol].parameters);
        // Either the formula or its negation is a conjunction.
        let sign: bool = formula.is_negated() != matches!(formulas[formula], Node::And(_));
        let parts: Vec<Formula> = formulas.conjuncts(formula.negated_if(!sign));
        let (table, mut signals) = (Arc::clone(&self.extents[symbol].table), self.extents[symbol].signals.to_vec());
        let clause = Clause { base: self.operands.len(), variables: parameters.len(), is_distinct: true };
        for (row, signal) in table.rows().zip(&mut signals).filter(|(_, signal)| **signal == UNDECIDED) {
            self.spend()?;
            self.assign(parameters, row);
            let is_possible: bool = parts
                .iter()
                .try_fold(true, |so_far, &part| Ok::<bool, Halt>(so_far && self.add_operands(part, clause)?))?;
            let all: Signal = match self.operands[clause.base..] {
                _ if !is_possible => Signal::FALSE,
                [] => Signal::TRUE,
                [only] if self.circuit.as_literal(only).is_some() => only,
                _ => {
                    let atom: Atom = self.auxiliaries.fresh()?;
                    atoms.push(atom);
                    let name: Signal = self.circuit.unshared_atom(atom).is(sign);
                    self.tie(name, clause, ties);
                    name
                }
            };
            self.operands.truncate(clause.base);
            *signal = all.is(sign);
        }
        Ok(signals)
    }

    /// Makes a new literal equal to the conjunction of the clause's operands, and takes them off.
    fn tie(&mut self, name: Signal, clause: Clause, to: &mut Assertions) {
        let end: usize = self.operands.len();
        for index in clause.base..end {
            self.operands.extend([name, !self.operands[index]]);
            self.forbid_operands(end, Clause { base: end, ..clause }, to);
        }
        self.operands.push(!name);
        self.forbid_operands(clause.base, clause, to);
    }
}
