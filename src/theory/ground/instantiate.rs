//! Turns a formula, under an assignment to its free variables, into a signal.

use std::{mem, rc::Rc, sync::Arc};

use super::{Grounder, Halt, UNDECIDED, extent::Coverage, is_constant, plan::Plan, table::Table};
use crate::theory::{
    TheoryError, deeper,
    logic::{Formula, Node, Operand, Role, Sum, Symbol, Term, Variable},
    syntax::{Advice, Comparison},
};
use crate::{
    Literal, Module,
    modules::{DecideFirst, Signal, TryFirst},
};

/// A quantifier with no more instances, and no higher, is grounded again sooner than it is looked up.
pub(super) const FEW_INSTANCES: usize = 4;
pub(super) const LOW_HEIGHT: usize = 6;

/// What is remembered about one node, for as long as its symbols keep their extents.
#[derive(Default)]
pub struct Cache {
    stamp: u64,
    /// One more than the latest stamp of any extent when that was last looked at.
    checked: u64,
    plan: Option<Rc<Plan>>,
    /// The values of its free variables for which it was grounded, and the results.
    instances: Table,
    signals: Vec<Signal>,
}

impl<'a> Grounder<'a> {
    #[inline(always)]
    pub(super) fn ground(&mut self, formula: Formula) -> Result<Signal, Halt> {
        match &self.logic.formulas[formula] {
            Node::Atom(symbol, terms) => Ok(self.atom(formula, *symbol, terms)?.is(!formula.is_negated())),
            _ => self.compound(formula),
        }
    }

    fn compound(&mut self, formula: Formula) -> Result<Signal, Halt> {
        let formulas = &self.logic.formulas;
        let signal = match &formulas[formula] {
            Node::Compare(left, comparison, right) => Signal::TRUE.is(self.compare(left, *comparison, right)),
            Node::And(parts) if formulas.summary(formula).height < 4 => self.all(parts)?,
            Node::And(parts) if formulas.summary(formula).parents < 2 => deeper(|| self.all(parts))?,
            Node::Exists(variables, body) => {
                self.quantifier(formula.negated_if(formula.is_negated()), variables, *body)?
            }
            _ => self.remembered(formula.negated_if(formula.is_negated()))?,
        };
        Ok(signal.is(!formula.is_negated()))
    }

    #[inline(always)]
    fn quantifier(&mut self, formula: Formula, variables: &[Variable], body: Formula) -> Result<Signal, Halt> {
        let plan: Rc<Plan> = self.cached_plan(formula, variables, body);
        match plan.most(&self.assignment) {
            Some(0) => Ok(Signal::FALSE),
            Some(..=FEW_INSTANCES) if self.is_light(formula) => self.any(formula, &plan),
            _ => self.remembered(formula),
        }
    }

    /// Whether grounding it again gives the same signal, at a cost that its shared parts cannot multiply by much.
    #[inline(always)]
    pub(super) fn is_light(&self, formula: Formula) -> bool {
        let summary = self.logic.formulas.summary(formula);
        summary.height <= LOW_HEIGHT && !summary.second_order
    }

    fn remembered(&mut self, formula: Formula) -> Result<Signal, Halt> {
        deeper(|| if self.is_unsteady { self.spend().and_then(|()| self.node(formula)) } else { self.shared(formula) })
    }

    /// Grounds a node, not its negation, once for each assignment to its own free variables.
    fn shared(&mut self, formula: Formula) -> Result<Signal, Halt> {
        let formulas = &self.logic.formulas;
        let free = &formulas.summary(formula).variables;
        let slot = self.cache_slot(formula);
        self.values_of(free);
        if let Some(position) = self.caches[slot].instances.find(&self.row) {
            return Ok(self.caches[slot].signals[position]);
        }
        let signal: Signal = self.node(formula)?;
        self.values_of(free);
        let cache = &mut self.caches[slot];
        cache.instances.insert(&self.row);
        cache.signals.push(signal);
        Ok(signal)
    }

    fn node(&mut self, formula: Formula) -> Result<Signal, Halt> {
        let formulas = &self.logic.formulas;
        match &formulas[formula] {
            Node::And(parts) => self.all(parts),
            Node::Exists(variables, body) if formulas.summary(formula).variables.is_empty() && !self.probing => {
                let plan: Rc<Plan> = self.cached_plan(formula, variables, *body);
                self.if_hopeful(formula, |grounder| grounder.any(formula, &plan))
            }
            Node::Exists(variables, body) => {
                let plan: Rc<Plan> = self.cached_plan(formula, variables, *body);
                self.any(formula, &plan)
            }
            Node::Total(sums, comparison, bound) => self.total(sums, *comparison, bound, self.is_like_a_body(formula)),
            Node::Advice(..) if self.probing => Ok(Signal::TRUE),
            _ if self.probing => Ok(UNDECIDED),
            Node::Advice(advice, symbol) => Ok(self.advice(*advice, *symbol)),
            Node::Linear(sums, comparison, sides) => self.linear_comparison(sums, *comparison, sides),
            Node::ExistsRelations(symbols, body) => self.exists_relations(formula, symbols, *body),
            Node::Part(part, symbols) => self.part(formula, *part, symbols),
            Node::Atom(..) | Node::Compare(..) | Node::Undecided => Ok(UNDECIDED),
        }
    }

    /// Where a node's cache is, after emptying it if it is out of date.
    fn cache_slot(&mut self, formula: Formula) -> usize {
        let slot = 2 * formula.index() + usize::from(self.probing);
        if self.caches[slot].checked <= self.last_stamp {
            let summary = self.logic.formulas.summary(formula);
            let stamp = 1 + summary.symbols.iter().map(|&symbol| self.extents[symbol].stamp).max().unwrap_or(0);
            if self.caches[slot].stamp != stamp {
                self.caches[slot] = Cache { stamp, instances: Table::new(summary.variables.len()), ..Cache::default() };
            }
            self.caches[slot].checked = self.last_stamp + 1;
        }
        slot
    }

    /// The plan for a quantifier's variables.
    #[inline(always)]
    pub(super) fn cached_plan(&mut self, quantifier: Formula, variables: &[Variable], body: Formula) -> Rc<Plan> {
        match &self.caches[2 * quantifier.index() + usize::from(self.probing)] {
            Cache { checked, plan: Some(plan), .. } if *checked > self.last_stamp => Rc::clone(plan),
            _ => self.renewed_plan(quantifier, variables, body),
        }
    }

    #[cold]
    fn renewed_plan(&mut self, quantifier: Formula, variables: &[Variable], body: Formula) -> Rc<Plan> {
        let slot = self.cache_slot(quantifier);
        let plan = self.caches[slot].plan.take();
        let plan = plan.unwrap_or_else(|| self.plan(variables, &self.logic.formulas.conjuncts(body)).into());
        Rc::clone(self.caches[slot].plan.insert(plan))
    }

    /// Puts the elements that the terms name in `self.row`, and tells whether they all name one.
    #[inline]
    pub(super) fn load_row(&mut self, terms: &[Term]) -> bool {
        self.row.clear();
        terms
            .iter()
            .all(|term| self.domain.element(term, &self.assignment).map(|element| self.row.push(element)).is_some())
    }

    #[inline(always)]
    fn atom(&mut self, formula: Formula, symbol: Symbol, terms: &[Term]) -> Result<Signal, Halt> {
        let extent = &self.extents[symbol];
        let ([Term::Variable(variable)], Coverage::Closed) = (terms, extent.coverage) else {
            return self.any_atom(formula, symbol, terms);
        };
        let signal = extent.table.find(&[self.assignment[*variable]]).map_or(Signal::FALSE, |row| extent.signals[row]);
        Ok(if self.probing && !is_constant(signal) { UNDECIDED } else { signal })
    }

    fn any_atom(&mut self, formula: Formula, symbol: Symbol, terms: &[Term]) -> Result<Signal, Halt> {
        if !self.load_row(terms) {
            return Ok(Signal::FALSE);
        }
        let extent = &mut self.extents[symbol];
        let likely = &mut self.likely_rows[formula.index()];
        let near = (*likely as usize..).take(2).find(|&position| extent.table.holds_at(position, &self.row));
        let position = near.or_else(|| extent.find(&self.row)).inspect(|&position| *likely = position as u32);
        Ok(match position.map(|position| extent.signals[position]) {
            None if extent.coverage == Coverage::Closed => Signal::FALSE,
            Some(signal) if is_constant(signal) || !self.probing => signal,
            _ if self.probing => UNDECIDED,
            _ => {
                let signal = self.circuit.unshared_atom(self.auxiliaries.fresh()?);
                Arc::make_mut(&mut extent.table).insert(&self.row);
                Arc::make_mut(&mut extent.signals).push(signal);
                signal
            }
        })
    }

    fn compare(&self, left: &Term, comparison: Comparison, right: &Term) -> bool {
        if let (Term::Variable(left), Term::Variable(right)) = (left, right) {
            return comparison.accepts(self.assignment[*left].cmp(&self.assignment[*right]));
        }
        let sides = self.domain.evaluate(left, &self.assignment).zip(self.domain.evaluate(right, &self.assignment));
        sides.is_some_and(|(left, right)| comparison.accepts(left.cmp(&right)))
    }

    #[inline(always)]
    pub(super) fn all(&mut self, parts: &[Formula]) -> Result<Signal, Halt> {
        self.conjoin(parts, false)
    }

    #[inline(always)]
    fn conjoin(&mut self, parts: &[Formula], unique: bool) -> Result<Signal, Halt> {
        match *parts {
            [] => Ok(Signal::TRUE),
            [only] => self.ground(only),
            _ => self.conjoin_several(parts, unique),
        }
    }

    fn conjoin_several(&mut self, parts: &[Formula], unique: bool) -> Result<Signal, Halt> {
        let start = self.operands.len();
        for &part in parts {
            match self.ground(part)? {
                Signal::FALSE => {
                    self.operands.truncate(start);
                    return Ok(Signal::FALSE);
                }
                Signal::TRUE => {}
                signal => self.operands.push(signal),
            }
        }
        Ok(self.and(start, unique))
    }

    /// Takes the operands from `start` on, and conjoins them.
    #[inline(always)]
    pub(super) fn and(&mut self, start: usize, unique: bool) -> Signal {
        match self.operands.len() - start {
            0 => Signal::TRUE,
            1 => self.operands.pop().unwrap_or(Signal::TRUE),
            _ => self.gate(start, unique),
        }
    }

    fn gate(&mut self, start: usize, unique: bool) -> Signal {
        let operands = self.operands.drain(start..);
        if self.probing {
            let all = operands.as_slice();
            let is_decided = all.contains(&Signal::FALSE) || all.iter().all(|&operand| operand == Signal::TRUE);
            return if is_decided { Signal::TRUE.is(!all.contains(&Signal::FALSE)) } else { UNDECIDED };
        }
        if unique { self.circuit.unshared_and(operands) } else { self.circuit.and(operands) }
    }

    fn at_least(&mut self, addends: &[(i128, Signal)], bound: i128, as_gates: bool) -> Signal {
        if !self.probing {
            return self.circuit.unshared_at_least(addends, bound, as_gates);
        }
        // No addend is false.
        let [least, most] = [i128::min, i128::max].map(|extreme| {
            let value =
                |&(weight, signal): &(i128, Signal)| if signal == Signal::TRUE { weight } else { extreme(weight, 0) };
            addends.iter().map(value).sum::<i128>()
        });
        if least >= bound || most < bound { Signal::TRUE.is(least >= bound) } else { UNDECIDED }
    }

    /// Whether each instance of a sentence's body will have atoms of its own.
    #[inline]
    pub(super) fn has_distinct_instances(&self, quantifier: Formula) -> bool {
        let summary = self.logic.formulas.summary(quantifier);
        summary.variables.is_empty()
            && summary.symbols.iter().all(|&symbol| self.logic.symbols[symbol].role != Role::Input)
    }

    fn any(&mut self, quantifier: Formula, plan: &Plan) -> Result<Signal, Halt> {
        let (start, distinct) = (self.operands.len(), self.has_distinct_instances(quantifier));
        let joined = self.join(plan, &mut |grounder| {
            let signal = grounder.conjoin(&plan.rest, distinct)?;
            if signal != Signal::FALSE {
                grounder.operands.push(!signal);
            }
            Ok(signal != Signal::TRUE)
        });
        joined.map_err(|halt| halt.in_sentence(self.logic.formulas.summary(quantifier).span))?;
        Ok(!self.and(start, false))
    }

    /// A quantifier that looks far too large gets a short try, in case an early instance decides it.
    pub(super) fn if_hopeful<T>(
        &mut self,
        quantifier: Formula,
        work: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let allowance = self.allowance;
        let hopeless = self.foresee(quantifier)? > 4.0 * self.limit as f64;
        let withheld = if hopeless { allowance.saturating_sub(self.limit / 100) } else { 0 };
        self.allowance = allowance - withheld;
        let outcome: Result<T, Halt> = work(self);
        self.allowance += withheld;
        outcome
    }

    /// The instances of a sum, with their weights. A weight that is not an integer counts as 0.
    pub(super) fn addends(&mut self, sum: &Sum) -> Result<Vec<(i128, Signal)>, Halt> {
        let plan = self.cached_plan(sum.range, &sum.variables, sum.condition);
        let mut addends = Vec::new();
        self.join(&plan, &mut |grounder| {
            let signal = grounder.all(&plan.rest)?;
            match grounder.domain.evaluate(&sum.weight, &grounder.assignment) {
                Some(Operand::Number(weight)) if signal != Signal::FALSE => addends.push((weight, signal)),
                _ => {}
            }
            Ok(true)
        })?;
        Ok(addends)
    }

    /// Whether a sum is one of many that read the relations of a nested block. As gates, it leaves that block Horn.
    fn is_like_a_body(&self, sum: Formula) -> bool {
        let summary = self.logic.formulas.summary(sum);
        !summary.variables.is_empty() && summary.symbols.iter().any(|symbol| self.nested.contains(symbol))
    }

    fn total(&mut self, sums: &[Sum], comparison: Comparison, bound: &Term, as_gates: bool) -> Result<Signal, Halt> {
        let bound = match self.domain.evaluate(bound, &self.assignment) {
            Some(Operand::Number(bound)) => bound,
            Some(word) => return Ok(Signal::TRUE.is(comparison.accepts(Operand::Number(0).cmp(&word)))),
            None => return Ok(Signal::FALSE),
        };
        let addends = sums.iter().map(|sum| self.addends(sum)).collect::<Result<Vec<_>, _>>()?.concat();
        let mut at_least = |bound| self.at_least(&addends, bound, as_gates);
        Ok(match comparison {
            Comparison::AtLeast => at_least(bound),
            Comparison::Greater => at_least(bound + 1),
            Comparison::Less => !at_least(bound),
            Comparison::AtMost => !at_least(bound + 1),
            Comparison::Equal | Comparison::Unequal => {
                let sides = [at_least(bound), !at_least(bound + 1)];
                self.operands.extend(sides);
                self.and(self.operands.len() - 2, false).is(comparison == Comparison::Equal)
            }
        })
    }

    fn exists_relations(&mut self, quantifier: Formula, symbols: &'a [Symbol], body: Formula) -> Result<Signal, Halt> {
        let outer: Vec<_> = symbols.iter().map(|&symbol| mem::take(&mut self.extents[symbol])).collect();
        let around: &[Symbol] = mem::replace(&mut self.nested, symbols);
        let body = self.settle(Some(quantifier), symbols).and_then(|()| self.block(body));
        self.nested = around;
        let atoms = self.atoms_of(symbols);
        symbols.iter().zip(outer).for_each(|(&symbol, extent)| self.install(symbol, extent));
        let signal: Signal = self.circuit.exists(atoms, body?);
        self.quantifiers.entry(signal).or_insert(self.logic.formulas.summary(quantifier).span);
        Ok(signal)
    }

    fn advice(&mut self, advice: Advice, symbol: Symbol) -> Signal {
        let literals: Vec<Literal> = self.literals_of(symbol).collect();
        let module: Module = match advice {
            _ if literals.is_empty() => return Signal::TRUE,
            Advice::Try(value) => TryFirst::new(literals.into_iter().map(|one| if value { one } else { !one })).into(),
            Advice::Decide => DecideFirst::new(literals).into(),
        };
        self.circuit.holds(module)
    }

    fn part(&mut self, call: Formula, part: usize, symbols: &[Symbol]) -> Result<Signal, Halt> {
        let relations: Vec<_> = symbols.iter().filter_map(|&symbol| self.extents[symbol].relation.clone()).collect();
        let module = (self.parts[part])(&relations).map_err(|error| {
            let cause = format!("the module `{}` could not be built: {error}", self.logic.parts[part].text);
            let kind = TheoryError::from(error).kind();
            Halt::Failed(self.logic.files.error(self.logic.formulas.summary(call).span, cause).of_kind(kind))
        })?;
        Ok(self.circuit.holds(module))
    }
}
