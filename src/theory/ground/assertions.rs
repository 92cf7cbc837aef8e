//! Grounds the sentences of a block. An instance that is a clause over atoms needs no gates, and most instances are.

use std::{mem, time::Instant};

use super::{
    Grounder, Halt,
    instantiate::{FEW_INSTANCES, LOW_HEIGHT},
};
use crate::{
    engine::{Lists, Lit},
    modules::{Clauses, Signal},
    theory::{
        deeper,
        logic::{Formula, Node},
    },
};

/// The most literals that are repeated in the clause of each instance of an inner quantifier.
const REPEATED_LITERALS: usize = 3;

/// An instance of a quantifier with fewer tuples is too small to give its clauses a module of their own.
const SMALL_BLOCK: usize = 32;

/// What must all be true.
#[derive(Default)]
pub struct Assertions {
    /// Those that are not binary, over atoms and their negations.
    clauses: Lists<Lit>,
    /// The lower literal first.
    pairs: Vec<[Lit; 2]>,
    pub gates: Vec<Signal>,
    is_false: bool,
}

/// The clause that is being built: not all of the operands from `base` on are true.
#[derive(Clone, Copy)]
pub struct Clause {
    pub base: usize,
    /// How many variables it depends on. A part with fewer is shared by many instances, and so is worth a gate.
    pub variables: usize,
    pub is_distinct: bool,
}

impl Assertions {
    pub fn add_gate(&mut self, gate: Signal) {
        self.is_false |= gate == Signal::FALSE;
        self.gates.push(gate);
    }

    /// How much it holds, to [`truncate`](Self::truncate) it to after a failure.
    pub fn sizes(&self) -> [usize; 3] {
        [self.clauses.len(), self.pairs.len(), self.gates.len()]
    }

    pub fn truncate(&mut self, [clauses, pairs, gates]: [usize; 3]) {
        self.clauses.truncate(clauses);
        self.pairs.truncate(pairs);
        self.gates.truncate(gates);
    }

    /// Says that not all of the literals are true.
    fn forbid(&mut self, literals: &[Signal]) {
        if let [Signal(first), Signal(second)] = *literals {
            self.pairs.extend((first != !second).then(|| [(!first).min(!second), (!first).max(!second)]));
        } else {
            self.clauses.push(literals.iter().map(|&literal| !literal.0));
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
        let clauses: Option<Clauses> = self.clauses(&mut all);
        all.gates.extend(clauses.map(|clauses| self.circuit.holds(clauses)));
        Ok(self.circuit.and(all.gates))
    }

    /// After a failure, nothing has been added.
    pub(super) fn assert(&mut self, sentence: Formula, to: &mut Assertions) -> Result<(), Halt> {
        let (start, allowance): (Instant, u64) = (Instant::now(), self.allowance);
        let (sizes, base): ([usize; 3], usize) = (to.sizes(), self.operands.len());
        let span = self.logic.formulas.summary(sentence).span;
        let outcome: Result<(), Halt> = match &self.logic.formulas[sentence] {
            Node::Exists(..) if sentence.is_negated() => {
                let clause = Clause { base, variables: 0, is_distinct: self.has_distinct_instances(sentence) };
                self.if_hopeful(!sentence, |grounder| grounder.unfold(!sentence, clause, to))
                    .map_err(|halt| halt.in_sentence(span))
            }
            _ => self.ground(sentence).map(|gate| to.add_gate(gate)),
        };
        if outcome.is_err() {
            to.truncate(sizes);
            self.operands.truncate(base);
        }
        self.timings.note(span, start, allowance.saturating_sub(self.allowance));
        outcome
    }

    /// Takes the clauses, if there are any.
    pub(super) fn clauses(&self, assertions: &mut Assertions) -> Option<Clauses> {
        assertions.drop_repeated_pairs();
        let (pairs, others) = (mem::take(&mut assertions.pairs), mem::take(&mut assertions.clauses));
        let meaning = |lit: Lit| self.circuit.as_literal(Signal(lit)).expect("a clause is over atoms");
        let mut clauses: Clauses = pairs.into_iter().map(|pair| pair.map(meaning)).collect();
        clauses.extend(others.iter().map(|clause| clause.iter().copied().map(meaning)));
        (!clauses.is_empty()).then_some(clauses)
    }

    /// Says that a compound formula is not true together with the operands of the clause, which are literals.
    fn unfold(&mut self, formula: Formula, clause: Clause, to: &mut Assertions) -> Result<(), Halt> {
        let formulas = &self.logic.formulas;
        match &formulas[formula] {
            Node::Exists(variables, body) => {
                let plan = self.cached_plan(formula, variables, *body);
                let clause = Clause { variables: formulas.summary(*body).variables.len(), ..clause };
                self.join(&plan, &mut |grounder| grounder.forbid(&plan.rest, clause, to).map(|()| !to.is_false))
                    .map(drop)
            }
            Node::And(parts) if formula.is_negated() => {
                parts.iter().try_for_each(|&part| self.forbid(&[!part], clause, to))
            }
            Node::And(parts) => self.forbid(parts, clause, to),
            _ => unreachable!("only connectives and quantifiers are unfolded"),
        }
    }

    /// Says that the parts and the operands of the clause are not all true.
    fn forbid(&mut self, parts: &[Formula], clause: Clause, to: &mut Assertions) -> Result<(), Halt> {
        let (start, Clause { base, .. }): (usize, Clause) = (self.operands.len(), clause);
        for (position, &part) in parts.iter().enumerate() {
            if position + 1 == parts.len()
                && self.may_unfold(part, clause)
                && self.operands.len() - base <= REPEATED_LITERALS
                && self.are_literals(start)
            {
                match self.logic.formulas.summary(part).height {
                    ..=LOW_HEIGHT => self.unfold(part, clause, to),
                    _ => deeper(|| self.unfold(part, clause, to)),
                }?;
            } else if self.add_operands(part, clause)? {
                continue;
            }
            self.operands.truncate(start);
            return Ok(());
        }
        self.forbid_operands(start, clause, to);
        Ok(())
    }

    /// Says that the operands of the clause are not all true, and takes off those from `start` on. The others are literals.
    #[inline(always)]
    pub(super) fn forbid_operands(&mut self, start: usize, clause: Clause, to: &mut Assertions) {
        let operands = self.operands[clause.base..].iter().copied();
        match operands.len() > 0 && self.are_literals(start) {
            true => to.forbid(&self.operands[clause.base..]),
            false if clause.is_distinct => to.add_gate(!self.circuit.unshared_and(operands)),
            false => to.add_gate(!self.circuit.and(operands)),
        }
        self.operands.truncate(start);
    }

    #[inline(always)]
    fn may_unfold(&self, part: Formula, clause: Clause) -> bool {
        let is_compound: bool = match self.logic.formulas[part] {
            Node::Exists(..) => !part.is_negated(),
            Node::And(_) => true,
            _ => false,
        };
        is_compound && self.is_unshared(part, clause)
    }

    #[inline(always)]
    fn is_unshared(&self, part: Formula, clause: Clause) -> bool {
        let summary = self.logic.formulas.summary(part);
        summary.variables.len() == clause.variables && (summary.parents < 2 || self.is_light(part))
    }

    /// A universal quantifier adds each of its instances, unless it is worth a gate. Returns false if the part is.
    #[inline(always)]
    pub(super) fn add_operands(&mut self, part: Formula, clause: Clause) -> Result<bool, Halt> {
        let add = |grounder: &mut Self, signal: Signal| {
            if signal != Signal::TRUE {
                grounder.operands.push(signal);
            }
            signal != Signal::FALSE
        };
        if let Node::Exists(variables, body) = &self.logic.formulas[part]
            && part.is_negated()
            && self.is_light(part)
        {
            let plan = self.cached_plan(part, variables, *body);
            if plan.most(&self.assignment).is_some_and(|most| most <= FEW_INSTANCES) || self.is_unshared(part, clause) {
                return self.join(&plan, &mut |grounder| grounder.all(&plan.rest).map(|signal| add(grounder, !signal)));
            }
        }
        self.ground(part).map(|signal| add(self, signal))
    }

    fn are_literals(&self, base: usize) -> bool {
        self.operands[base..].iter().all(|&signal| self.circuit.as_literal(signal).is_some())
    }
}
