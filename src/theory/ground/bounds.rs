//! Derives which tuples of a relation can hold and which must, so that only the rest become atoms.

use std::mem;

use super::{
    Grounder, Halt,
    extent::{Coverage, Extent},
    plan::Plan,
    table::Table,
};
use crate::{
    Atom, Relation,
    modules::Signal,
    theory::logic::{Formula, Node, Role, Rule, Symbol},
};

/// Beyond this many tuples, a hidden relation without a bound gets only the atoms that are mentioned.
const DENSE_LIMIT: f64 = 2e6;

impl Grounder<'_> {
    /// Gives an extent to each symbol of a quantifier. The smallest go first, since they may bound the others.
    pub(super) fn settle(&mut self, block: Option<Formula>, symbols: &[Symbol]) -> Result<(), Halt> {
        symbols.iter().for_each(|&symbol| self.install(symbol, Extent::default()));
        let mut waiting = symbols.to_vec();
        while !waiting.is_empty() {
            let estimates: Vec<_> = waiting.iter().map(|&symbol| self.bounding_plan(block, symbol).estimate).collect();
            let threshold = 2.0 * estimates.iter().copied().fold(f64::INFINITY, f64::min).max(32.0);
            for (symbol, estimate) in mem::take(&mut waiting).into_iter().zip(estimates) {
                if estimate > threshold {
                    waiting.push(symbol);
                    continue;
                }
                if block.is_none() {
                    self.allowance = self.limit;
                }
                let extent = self.bounded(block, symbol).map_err(|halt| self.blame_relation(halt, symbol))?;
                self.install(symbol, extent);
            }
        }
        Ok(())
    }

    fn rules(&self, block: Option<Formula>, symbol: Symbol) -> Vec<Rule> {
        let rules = self.logic.rules.get(&(block, symbol)).into_iter().flatten();
        rules.filter(|rule| self.may_be_certain(rule.condition, 6)).copied().collect()
    }

    /// A guess at whether the facts can make the formula true, which saves trying it on every tuple.
    fn may_be_certain(&self, formula: Formula, depth: usize) -> bool {
        match (&self.logic.formulas[formula], formula.is_negated()) {
            _ if depth == 0 => true,
            (Node::Atom(symbol, _), false) => self.extents[*symbol].has_certain,
            (Node::Atom(symbol, _), true) => self.extents[*symbol].coverage == Coverage::Closed,
            (Node::And(parts), false) => parts.iter().all(|&part| self.may_be_certain(part, depth - 1)),
            (Node::And(parts), true) => parts.iter().any(|&part| self.may_be_certain(!part, depth - 1)),
            (Node::Exists(_, body), false) => self.may_be_certain(*body, depth - 1),
            (node, _) => !matches!(node, Node::Undecided),
        }
    }

    /// Reaches every tuple that no rule makes false.
    fn bounding_plan(&mut self, block: Option<Formula>, symbol: Symbol) -> Plan {
        let refuting = self.rules(block, symbol).into_iter().filter(|rule| !rule.value);
        let needs: Vec<_> = refuting.flat_map(|rule| self.logic.formulas.conjuncts(!rule.condition)).collect();
        self.plan(&self.logic.symbols[symbol].parameters, &needs)
    }

    fn bounded(&mut self, block: Option<Formula>, symbol: Symbol) -> Result<Extent, Halt> {
        if let Some(recursion) = self.logic.recursions.get(&(block, symbol)) {
            let possible = self.probe(|grounder| grounder.closure(recursion, |body| body != Signal::FALSE))?;
            let certain = self.probe(|grounder| grounder.closure(recursion, |body| body == Signal::TRUE))?;
            let certain: Vec<_> = possible.rows().map(|row| certain.find(row).is_some()).collect();
            return self.populate(symbol, possible, &certain);
        }
        let declaration = &self.logic.symbols[symbol];
        let (plan, rules) = (self.bounding_plan(block, symbol), self.rules(block, symbol));
        let unbounded = plan.estimate >= self.tuple_count(declaration.arity());
        let too_large = plan.estimate > self.limit as f64;
        if declaration.role == Role::Quantified && !declaration.exposed {
            let repeated = block.is_some_and(|block| !self.logic.formulas.summary(block).variables.is_empty());
            if too_large || unbounded && (repeated || plan.estimate > DENSE_LIMIT) {
                return Ok(Extent::open(declaration.arity()));
            }
        } else if unbounded && too_large {
            return Err(Halt::TooLarge(None));
        }
        let (mut table, mut certain) = (Table::new(declaration.arity()), Vec::new());
        self.probe(|grounder| {
            grounder.join(&plan, &mut |grounder| {
                if !grounder.fires(&rules, false)? {
                    certain.push(grounder.fires(&rules, true)?);
                    table.insert(grounder.values_of(&declaration.parameters));
                }
                Ok(true)
            })
        })?;
        self.populate(symbol, table, &certain)
    }

    fn fires(&mut self, rules: &[Rule], value: bool) -> Result<bool, Halt> {
        for rule in rules.iter().filter(|rule| rule.value == value) {
            if self.ground(rule.condition)? == Signal::TRUE {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives each tuple its signal, and the symbol a relation if a user will see it.
    pub(super) fn populate(&mut self, symbol: Symbol, table: Table, certain: &[bool]) -> Result<Extent, Halt> {
        let relation = self.declare(symbol, &table)?;
        let mut signals = Vec::with_capacity(table.len());
        for (position, &certain) in certain.iter().enumerate() {
            let atom = relation.as_ref().and_then(|relation| relation.nth(position));
            signals.push(if certain {
                self.fixed.extend(atom.map(|atom| (atom, symbol)));
                Signal::TRUE
            } else {
                self.circuit.unshared_atom(atom.map_or_else(|| self.auxiliaries.fresh(), Ok)?)
            });
        }
        Ok(Extent::closed(table, signals, relation))
    }

    fn declare(&mut self, symbol: Symbol, table: &Table) -> Result<Option<Relation>, Halt> {
        let (declaration, vocabulary) = (&self.logic.symbols[symbol], &mut self.auxiliaries.vocabulary);
        let name = match declaration.role {
            Role::Output => declaration.name.clone(),
            _ if declaration.exposed => vocabulary.unused_name(&format!("#{}", declaration.name)),
            _ => return Ok(None),
        };
        let tuples = table.rows().map(|row| row.iter().map(|&element| self.domain.value(element)).collect::<Vec<_>>());
        Ok(Some(vocabulary.relation(&name, tuples)?))
    }

    /// The atoms that stand for the undecided tuples of the symbols.
    pub(super) fn atoms_of(&self, symbols: &[Symbol]) -> Vec<Atom> {
        let signals = symbols.iter().flat_map(|&symbol| self.extents[symbol].signals.iter());
        signals.filter_map(|&signal| Some(self.circuit.as_literal(signal)?.atom())).collect()
    }

    fn blame_relation(&self, halt: Halt, symbol: Symbol) -> Halt {
        let Halt::TooLarge(_) = halt else { return halt };
        let (name, span) = (&self.logic.symbols[symbol].name, self.logic.symbols[symbol].span);
        let cause = format!("finding the tuples of `{name}` takes more than {} instances", self.limit);
        let help =
            format!("bound it by a sentence such as `!X, Y: {name}(X,Y) => arc(X,Y).`, or raise the grounding limit");
        Halt::Failed(self.logic.files.error(span, cause).with_help(help).too_large())
    }
}
