//! Grounds the sentences of a block. An instance that is a clause over atoms needs no gates, and most instances are.

use std::{mem, time::Instant};

use super::{Grounder, Halt};
use crate::{
    engine::Lit,
    modules::{Clauses, Signal},
    theory::{
        logic::{Formula, Node, Variable},
        with_stack,
    },
};

/// The most literals that are repeated in the clause of each instance of an inner quantifier.
const REPEATED_LITERALS: usize = 3;

/// An instance of a quantifier with fewer tuples is too small to give its clauses a module of their own.
const SMALL_BLOCK: usize = 32;

/// What must all be true.
#[derive(Default)]
pub struct Assertions {
    /// Atoms and their negations, with `Signal::FALSE` after each clause that is not binary.
    clauses: Vec<Signal>,
    /// The lower literal first.
    pairs: Vec<[Lit; 2]>,
    pub gates: Vec<Signal>,
    is_false: bool,
}

impl Assertions {
    pub fn add_gate(&mut self, gate: Signal) {
        self.is_false |= gate == Signal::FALSE;
        self.gates.push(gate);
    }

    /// Says that not all of the literals are true.
    fn forbid(&mut self, literals: &[Signal]) {
        if let [Signal(first), Signal(second)] = *literals {
            self.pairs.push([(!first).min(!second), (!first).max(!second)]);
        } else {
            self.clauses.extend(literals.iter().map(|&literal| !literal));
            self.clauses.push(Signal::FALSE);
        }
    }

    /// Two sentences, or two instances of a symmetric one, often give the same binary clause.
    fn drop_repeated_pairs(&mut self) {
        let size: usize = self.pairs.iter().map(|pair| pair[1].index() + 1).max().unwrap_or(0);
        if size > 16 * self.pairs.len() {
            self.pairs.sort_unstable();
            return self.pairs.dedup();
        }
        let (mut starts, mut highs): (Vec<u32>, Vec<Lit>) = (vec![0; size + 1], vec![Lit::TRUE; self.pairs.len()]);
        self.pairs.iter().for_each(|pair| starts[pair[0].index()] += 1);
        (0..size).for_each(|low| starts[low + 1] += starts[low]);
        for [low, high] in self.pairs.drain(..).rev() {
            starts[low.index()] -= 1;
            highs[starts[low.index()] as usize] = high;
        }
        let mut last_partner: Vec<Lit> = vec![Lit::TRUE; size];
        for (low, range) in (0..).map(Lit).zip(starts.windows(2)) {
            let highs = highs[range[0] as usize..range[1] as usize].iter();
            self.pairs.extend(
                highs.filter(|high| mem::replace(&mut last_partner[high.index()], low) != low).map(|&high| [low, high]),
            );
        }
    }
}

impl Grounder<'_> {
    /// The body of a second-order quantifier.
    pub(super) fn block(&mut self, body: Formula) -> Result<Signal, Halt> {
        let tuples: usize = self.nested.iter().map(|&symbol| self.extents[symbol].table.len()).sum();
        if tuples < SMALL_BLOCK && !self.logic.formulas.summary(body).variables.is_empty() {
            return self.ground(body);
        }
        let mut all = Assertions::default();
        for sentence in self.logic.formulas.conjuncts(body) {
            self.assert(sentence, &mut all)?;
            if all.is_false {
                return Ok(Signal::FALSE);
            }
        }
        let clauses: Clauses = self.clauses(&mut all);
        all.gates.extend((!clauses.is_empty()).then(|| self.circuit.holds(clauses)));
        Ok(self.circuit.and(all.gates))
    }

    /// After a failure, nothing has been added.
    pub(super) fn assert(&mut self, sentence: Formula, to: &mut Assertions) -> Result<(), Halt> {
        let (start, allowance): (Instant, u64) = (Instant::now(), self.allowance);
        let [clauses, pairs, gates, base]: [usize; 4] =
            [to.clauses.len(), to.pairs.len(), to.gates.len(), self.operands.len()];
        let span = self.logic.formulas.summary(sentence).span;
        let outcome: Result<(), Halt> = match &self.logic.formulas[sentence] {
            Node::Exists(variables, body) if sentence.is_negated() => self
                .if_hopeful(!sentence, |grounder| grounder.forbid(!sentence, variables, *body, base, to))
                .map_err(|halt| halt.in_sentence(span)),
            _ => self.ground(sentence).map(|gate| to.add_gate(gate)),
        };
        if outcome.is_err() {
            to.clauses.truncate(clauses);
            to.gates.truncate(gates);
            to.pairs.truncate(pairs);
            self.operands.truncate(base);
        }
        self.timings.note(span, start, allowance.saturating_sub(self.allowance));
        outcome
    }

    pub(super) fn clauses(&self, assertions: &mut Assertions) -> Clauses {
        assertions.drop_repeated_pairs();
        let literal = |signal: Signal| self.circuit.as_literal(signal).expect("a clause is over atoms");
        let mut clauses: Clauses = assertions.pairs.iter().map(|pair| pair.map(|lit| literal(Signal(lit)))).collect();
        let others = assertions.clauses.split_inclusive(|&signal| signal == Signal::FALSE);
        clauses.extend(others.map(|clause| clause[..clause.len() - 1].iter().copied().map(literal)));
        clauses
    }

    /// Says that no instance of the body is true together with the operands from `base` on, which are literals.
    fn forbid(
        &mut self,
        quantifier: Formula,
        variables: &[Variable],
        body: Formula,
        base: usize,
        to: &mut Assertions,
    ) -> Result<(), Halt> {
        let (formulas, plan) = (&self.logic.formulas, self.cached_plan(quantifier, variables, body));
        // With fewer variables, an inner quantifier is shared by many instances, and so is worth a gate.
        let is_own = |part: Formula| formulas.summary(part).variables.len() == formulas.summary(body).variables.len();
        let (parts, inner) = match plan.rest.split_last().map(|(&last, others)| (last, &formulas[last], others)) {
            Some((last, Node::Exists(bound, matrix), others)) if !last.is_negated() && is_own(last) => {
                (others, Some((last, bound, *matrix)))
            }
            _ => (&plan.rest[..], None),
        };
        let (start, is_distinct): (usize, bool) = (self.operands.len(), self.has_distinct_instances(quantifier));
        let are_atoms: bool = parts.iter().all(|&part| matches!(formulas[part], Node::Atom(..) | Node::Compare(..)));
        let mut instance = |grounder: &mut Self| {
            for &part in parts {
                match grounder.ground(part)? {
                    Signal::FALSE => return Ok(true),
                    Signal::TRUE => {}
                    signal => grounder.operands.push(signal),
                }
            }
            if let Some((last, bound, matrix)) = inner {
                if grounder.operands.len() - base <= REPEATED_LITERALS && (are_atoms || grounder.are_literals(base)) {
                    return with_stack(|| grounder.forbid(last, bound, matrix, base, to)).map(|()| !to.is_false);
                }
                let signal: Signal = grounder.ground(last)?;
                grounder.operands.push(signal);
            }
            let operands = grounder.operands[base..].iter().copied();
            match operands.len() > 0 && (are_atoms && inner.is_none() || grounder.are_literals(base)) {
                true => to.forbid(&grounder.operands[base..]),
                false if is_distinct => to.add_gate(!grounder.circuit.unshared_and(operands)),
                false => to.add_gate(!grounder.circuit.and(operands)),
            }
            Ok(!to.is_false)
        };
        self.join(&plan, &mut |grounder| instance(grounder).inspect(|_| grounder.operands.truncate(start))).map(drop)
    }

    fn are_literals(&self, base: usize) -> bool {
        self.operands[base..].iter().all(|&signal| self.circuit.as_literal(signal).is_some())
    }
}
