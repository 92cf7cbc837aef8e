//! Turns a formula, under an assignment to its free variables, into a signal.

use std::{mem, rc::Rc, sync::Arc};

use super::{Grounder, Halt, UNDECIDED, extent::Coverage, plan::Plan, table::Table};
use crate::modules::Signal;
use crate::theory::{
    TheoryError,
    logic::{Formula, Node, Operand, Role, Sum, Symbol, Term, Variable},
    syntax::Comparison,
    with_stack,
};

/// What is remembered about one node, for as long as its symbols keep their extents.
#[derive(Default)]
pub struct Cache {
    stamp: u64,
    plan: Option<Rc<Plan>>,
    /// The values of its free variables for which it was grounded, and the results.
    instances: Table,
    signals: Vec<Signal>,
}

impl<'a> Grounder<'a> {
    pub(super) fn ground(&mut self, formula: Formula) -> Result<Signal, Halt> {
        let formulas = &self.logic.formulas;
        let signal = match &formulas[formula] {
            Node::Atom(symbol, terms) => self.atom(formula, *symbol, terms)?,
            Node::Compare(left, comparison, right) => Signal::TRUE.is(self.compare(left, *comparison, right)),
            Node::And(parts) if formulas.summary(formula).height < 4 => self.all(parts)?,
            Node::And(parts) if formulas.summary(formula).parents < 2 => with_stack(|| self.all(parts))?,
            _ => with_stack(|| self.shared(formula.negated_if(formula.is_negated())))?,
        };
        Ok(signal.is(!formula.is_negated()))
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
        let signal = match &formulas[formula] {
            Node::And(parts) => self.all(parts)?,
            Node::Exists(variables, body) if free.is_empty() && !self.probing => {
                self.closed(formula, variables, *body)?
            }
            Node::Exists(variables, body) => self.any(formula, variables, *body)?,
            Node::Total(sums, comparison, bound) => self.total(sums, *comparison, bound)?,
            Node::ExistsRelations(symbols, body) if !self.probing => self.exists_relations(formula, symbols, *body)?,
            Node::Part(part, symbols) if !self.probing => self.part(formula, *part, symbols)?,
            _ => UNDECIDED,
        };
        self.values_of(free);
        let cache = &mut self.caches[slot];
        cache.instances.insert(&self.row);
        cache.signals.push(signal);
        Ok(signal)
    }

    /// Where a node's cache is, after emptying it if it is out of date.
    fn cache_slot(&mut self, formula: Formula) -> usize {
        let summary = self.logic.formulas.summary(formula);
        let stamp = 1 + summary.symbols.iter().map(|&symbol| self.extents[symbol].stamp).max().unwrap_or(0);
        let slot = 2 * formula.index() + usize::from(self.probing);
        if self.caches[slot].stamp != stamp {
            self.caches[slot] = Cache { stamp, instances: Table::new(summary.variables.len()), ..Cache::default() };
        }
        slot
    }

    /// The plan for a quantifier's variables.
    pub(super) fn cached_plan(&mut self, quantifier: Formula, variables: &[Variable], body: Formula) -> Rc<Plan> {
        let slot = self.cache_slot(quantifier);
        let plan = self.caches[slot].plan.take();
        let plan = plan.unwrap_or_else(|| self.plan(variables, &self.logic.formulas.conjuncts(body)).into());
        Rc::clone(self.caches[slot].plan.insert(plan))
    }

    /// Puts the elements that the terms name in `self.row`, and tells whether they all name one.
    pub(super) fn load_row(&mut self, terms: &[Term]) -> bool {
        self.row.clear();
        self.row.extend(terms.iter().map_while(|term| self.domain.element(term, &self.assignment)));
        self.row.len() == terms.len()
    }

    fn atom(&mut self, formula: Formula, symbol: Symbol, terms: &[Term]) -> Result<Signal, Halt> {
        if !self.load_row(terms) {
            return Ok(Signal::FALSE);
        }
        let extent = &mut self.extents[symbol];
        let likely = &mut self.likely_rows[formula.index()];
        let near = (*likely as usize..).take(2).find(|&position| extent.table.holds_at(position, &self.row));
        let position = near.or_else(|| extent.table.find(&self.row)).inspect(|&position| *likely = position as u32);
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

    pub(super) fn all(&mut self, parts: &[Formula]) -> Result<Signal, Halt> {
        self.conjoin(parts, false)
    }

    fn conjoin(&mut self, parts: &[Formula], unique: bool) -> Result<Signal, Halt> {
        let start = self.operands.len();
        for &part in parts {
            match self.ground(part)? {
                Signal::FALSE => {
                    self.operands.truncate(start);
                    return Ok(Signal::FALSE);
                }
                signal => self.operands.push(signal),
            }
        }
        Ok(self.and(start, unique))
    }

    /// Takes the operands from `start` on, and conjoins them.
    fn and(&mut self, start: usize, unique: bool) -> Signal {
        let operands = self.operands.drain(start..);
        if self.probing {
            let all = operands.as_slice();
            let is_decided = all.contains(&Signal::FALSE) || all.iter().all(|&operand| operand == Signal::TRUE);
            return if is_decided { Signal::TRUE.is(!all.contains(&Signal::FALSE)) } else { UNDECIDED };
        }
        if unique { self.circuit.unshared_and(operands) } else { self.circuit.and(operands) }
    }

    fn at_least(&mut self, addends: &[(i128, Signal)], bound: i128) -> Signal {
        if !self.probing {
            return self.circuit.unshared_at_least(addends, bound);
        }
        // No addend is false.
        let [least, most] = [i128::min, i128::max].map(|extreme| {
            let value =
                |&(weight, signal): &(i128, Signal)| if signal == Signal::TRUE { weight } else { extreme(weight, 0) };
            addends.iter().map(value).sum::<i128>()
        });
        if least >= bound || most < bound { Signal::TRUE.is(least >= bound) } else { UNDECIDED }
    }

    /// The parts of a sentence's body, if each instance will have atoms of its own.
    fn distinct_instances(&self, quantifier: Formula, body: Formula) -> Option<&'a [Formula]> {
        let (formulas, symbols) = (&self.logic.formulas, &self.logic.symbols);
        let summary = formulas.summary(quantifier);
        let has_inputs = summary.symbols.iter().any(|&symbol| symbols[symbol].role == Role::Input);
        match &formulas[body] {
            Node::And(parts) if summary.variables.is_empty() && !has_inputs && !body.is_negated() => Some(parts),
            _ => None,
        }
    }

    fn any(&mut self, quantifier: Formula, variables: &[Variable], body: Formula) -> Result<Signal, Halt> {
        let plan = self.cached_plan(quantifier, variables, body);
        let (start, distinct) = (self.operands.len(), self.distinct_instances(quantifier, body));
        let joined = self.join(&plan, &mut |grounder| {
            let signal = match distinct {
                Some(parts) => grounder.conjoin(parts, true)?,
                None => grounder.ground(body)?,
            };
            if signal != Signal::FALSE {
                grounder.operands.push(!signal);
            }
            Ok(signal != Signal::TRUE)
        });
        joined.map_err(|halt| halt.in_sentence(self.logic.formulas.summary(quantifier).span))?;
        Ok(!self.and(start, false))
    }

    /// A quantifier that looks far too large gets a short try, in case an early instance decides it.
    fn closed(&mut self, quantifier: Formula, variables: &[Variable], body: Formula) -> Result<Signal, Halt> {
        let allowance = self.allowance;
        let hopeless = self.foresee(quantifier)? > 4.0 * self.limit as f64;
        let withheld = if hopeless { allowance.saturating_sub(self.limit / 100) } else { 0 };
        self.allowance = allowance - withheld;
        let signal = self.any(quantifier, variables, body);
        self.allowance += withheld;
        signal
    }

    /// The instances of a sum, with their weights. A weight that is not an integer counts as 0.
    pub(super) fn addends(&mut self, sum: &Sum) -> Result<Vec<(i128, Signal)>, Halt> {
        let plan = self.cached_plan(sum.range, &sum.variables, sum.condition);
        let mut addends = Vec::new();
        self.join(&plan, &mut |grounder| {
            let signal = grounder.ground(sum.condition)?;
            match grounder.domain.evaluate(&sum.weight, &grounder.assignment) {
                Some(Operand::Number(weight)) if signal != Signal::FALSE => addends.push((weight, signal)),
                _ => {}
            }
            Ok(true)
        })?;
        Ok(addends)
    }

    fn total(&mut self, sums: &[Sum], comparison: Comparison, bound: &Term) -> Result<Signal, Halt> {
        let bound = match self.domain.evaluate(bound, &self.assignment) {
            Some(Operand::Number(bound)) => bound,
            Some(word) => return Ok(Signal::TRUE.is(comparison.accepts(Operand::Number(0).cmp(&word)))),
            None => return Ok(Signal::FALSE),
        };
        let addends = sums.iter().map(|sum| self.addends(sum)).collect::<Result<Vec<_>, _>>()?.concat();
        let mut at_least = |bound| self.at_least(&addends, bound);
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

    fn exists_relations(&mut self, quantifier: Formula, symbols: &[Symbol], body: Formula) -> Result<Signal, Halt> {
        let outer: Vec<_> = symbols.iter().map(|&symbol| mem::take(&mut self.extents[symbol])).collect();
        let body = self.settle(Some(quantifier), symbols).and_then(|()| self.ground(body));
        let atoms = self.atoms_of(symbols);
        symbols.iter().zip(outer).for_each(|(&symbol, extent)| self.extents[symbol] = extent);
        Ok(self.circuit.exists(atoms, body?))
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

fn is_constant(signal: Signal) -> bool {
    signal == Signal::TRUE || signal == Signal::FALSE
}
