//! Derives which tuples of a relation can hold and which must, so that only the rest become atoms.

use std::{mem, sync::Arc, time::Instant};

use super::{
    Grounder, Halt, UNDECIDED,
    extent::{Coverage, Extent},
    fixpoint::Derivation,
    plan::Plan,
    table::Table,
};
use crate::{
    Atom, IntoAtoms, Literal, Relation,
    modules::Signal,
    theory::logic::{Formula, Role, Rule, Sort, Symbol},
};

/// Beyond this many tuples, a hidden relation without a bound gets only the atoms that are mentioned.
const DENSE_LIMIT: f64 = 2e6;

impl Grounder<'_> {
    /// Gives an extent to each symbol of a quantifier.
    pub(super) fn settle(&mut self, block: Option<Formula>, symbols: &[Symbol]) -> Result<(), Halt> {
        symbols.iter().for_each(|&symbol| self.install(symbol, Extent::default()));
        let (mut settled, mut waiting): (Vec<Symbol>, Vec<Symbol>) = Default::default();
        for &symbol in symbols {
            if let Sort::Function(range) = &self.logic.symbols[symbol].sort {
                self.find_tuples(block, symbol, |grounder| grounder.function(symbol, range))?;
            } else if let Some(table) = self.bound_table(symbol) {
                let signals: Vec<Signal> = vec![UNDECIDED; table.len()];
                self.install(symbol, Extent::closed(table, signals, None));
                settled.push(symbol);
            } else {
                waiting.push(symbol);
            }
        }
        // The smallest go first, since they may bound the others.
        while !waiting.is_empty() {
            let estimates: Vec<_> = waiting.iter().map(|&symbol| self.bounding_plan(block, symbol).estimate).collect();
            let threshold = 2.0 * estimates.iter().copied().fold(f64::INFINITY, f64::min).max(32.0);
            for (symbol, estimate) in mem::take(&mut waiting).into_iter().zip(estimates) {
                if estimate > threshold {
                    waiting.push(symbol);
                    continue;
                }
                self.find_tuples(block, symbol, |grounder| grounder.bounded(block, symbol))?;
                settled.extend((self.extents[symbol].coverage == Coverage::Closed).then_some(symbol));
            }
        }
        let start: Instant = Instant::now();
        self.propagate(block, &settled)?;
        self.timings.propagation += start.elapsed();
        match block {
            None => self.populate_outermost(settled),
            Some(_) => settled.into_iter().try_for_each(|symbol| self.populate(symbol)),
        }
    }

    pub(super) fn find_tuples(
        &mut self,
        block: Option<Formula>,
        symbol: Symbol,
        find: impl FnOnce(&mut Self) -> Result<Extent, Halt>,
    ) -> Result<(), Halt> {
        if block.is_none() {
            self.allowance = self.limit;
        }
        let (start, allowance): (Instant, u64) = (Instant::now(), self.allowance);
        let extent: Extent = find(self).map_err(|halt| self.blame_relation(halt, symbol))?;
        self.timings.note(self.logic.symbols[symbol].span, start, allowance.saturating_sub(self.allowance));
        self.install(symbol, extent);
        Ok(())
    }

    /// Lets the relations of a block decide each other's tuples.
    fn propagate(&mut self, block: Option<Formula>, symbols: &[Symbol]) -> Result<(), Halt> {
        let mut derivations: Vec<Derivation> = Vec::new();
        for (at, &symbol) in symbols.iter().enumerate() {
            let has_tried: bool =
                self.bound_relation(symbol).is_none() && !self.logic.recursions.contains_key(&(block, symbol));
            for Rule { condition, value, .. } in self.rules(block, symbol) {
                let reads = |others: &[Symbol]| {
                    self.logic.formulas.summary(condition).symbols.iter().any(|one| others.contains(one))
                };
                // Finding the tuples has tried each rule, with the symbols that were settled before.
                let is_tried: bool = has_tried && !reads(&symbols[at..]);
                let derivation = Derivation { symbol, condition, signal: Signal::TRUE.is(value), is_tried };
                derivations.extend((!is_tried || reads(symbols)).then_some(derivation));
            }
        }
        self.narrow(&derivations)?;
        derivations.iter_mut().for_each(|derivation| derivation.is_tried = false);
        for definition in self.logic.definitions.get(&block).into_iter().flatten() {
            if self.drop_unfounded(definition)? {
                self.narrow(&derivations)?;
            }
        }
        Ok(())
    }

    fn rules(&self, block: Option<Formula>, symbol: Symbol) -> impl Iterator<Item = Rule> {
        let rules = self.logic.rules.get(&(block, symbol)).into_iter().flatten().copied();
        rules.filter(move |rule| self.maximality.is_none_or(|maximality| maximality.admits(symbol, rule)))
    }

    fn promising_rules(&self, block: Option<Formula>, symbol: Symbol) -> Vec<Rule> {
        self.rules(block, symbol).filter(|rule| self.may_be_certain(rule.condition, 6)).collect()
    }

    /// Reaches every tuple that no rule makes false.
    fn bounding_plan(&mut self, block: Option<Formula>, symbol: Symbol) -> Plan {
        let refuting = self.promising_rules(block, symbol).into_iter().filter(|rule| !rule.value);
        let needs: Vec<_> = refuting.flat_map(|rule| self.logic.formulas.conjuncts(!rule.condition)).collect();
        self.plan(&self.logic.symbols[symbol].parameters, &needs)
    }

    /// The tuples that can hold, with signals that are yet to get their atoms.
    fn bounded(&mut self, block: Option<Formula>, symbol: Symbol) -> Result<Extent, Halt> {
        if let Some(recursion) = self.logic.recursions.get(&(block, symbol)) {
            let possible = self.probe(|grounder| grounder.closure(recursion, |body| body != Signal::FALSE))?;
            let certain = self.probe(|grounder| grounder.closure(recursion, |body| body == Signal::TRUE))?;
            let signals = possible.rows().map(|row| certain.find(row).map_or(UNDECIDED, |_| Signal::TRUE)).collect();
            return Ok(Extent::closed(possible, signals, None));
        }
        let declaration = &self.logic.symbols[symbol];
        let (plan, rules) = (self.bounding_plan(block, symbol), self.promising_rules(block, symbol));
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
        let (mut table, mut signals) = (Table::new(declaration.arity()), Vec::new());
        self.probe(|grounder| {
            grounder.join(&plan, &mut |grounder| {
                if !grounder.fires(&rules, false, declaration.arity())? {
                    signals.push(if grounder.fires(&rules, true, declaration.arity())? {
                        Signal::TRUE
                    } else {
                        UNDECIDED
                    });
                    table.insert(grounder.values_of(&declaration.parameters));
                }
                Ok(true)
            })
        })?;
        Ok(Extent::closed(table, signals, None))
    }

    fn fires(&mut self, rules: &[Rule], value: bool, arity: usize) -> Result<bool, Halt> {
        for rule in rules.iter().filter(|rule| rule.value == value) {
            if self.is_certain(rule.condition, arity)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Gives each undecided tuple its atom, and the symbol a relation if a user will see it.
    pub(super) fn populate(&mut self, symbol: Symbol) -> Result<(), Halt> {
        let Extent { mut table, signals: verdicts, has_false, .. } = mem::take(&mut self.extents[symbol]);
        let bound: Option<Relation> = self.bound_relation(symbol).cloned();
        let relation: Option<Relation> = if bound.is_some() { bound } else { self.declare(symbol, &table)? };
        let mut signals: Vec<Signal> = Vec::with_capacity(table.len());
        for (position, &verdict) in verdicts.iter().enumerate() {
            let atom: Option<Atom> = relation.as_ref().and_then(|relation| relation.nth(position));
            let signal: Signal = if verdict != UNDECIDED {
                self.fixed.extend(atom.map(|atom| (atom.is(verdict == Signal::TRUE), symbol)));
                verdict
            } else {
                self.circuit.unshared_atom(atom.map_or_else(|| self.auxiliaries.fresh(), Ok)?)
            };
            self.excluded.extend((relation.is_some() && atom.is_none()).then_some(signal));
            signals.extend((signal != Signal::FALSE).then_some(signal));
        }
        if has_false {
            table = Arc::new(table.filtered(|row| verdicts[row] != Signal::FALSE));
        }
        self.install(symbol, Extent::closed(table, signals, relation));
        Ok(())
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

    /// The literals of the undecided tuples.
    pub(super) fn literals_of(&self, symbol: Symbol) -> impl Iterator<Item = Literal> {
        self.extents[symbol].signals.iter().filter_map(|&signal| self.circuit.as_literal(signal))
    }

    /// The atoms that were made for the undecided tuples and values of the symbols.
    pub(super) fn atoms_of(&self, symbols: &[Symbol]) -> Vec<Atom> {
        let mut atoms: Vec<Atom> = Vec::new();
        for &symbol in symbols {
            match self.defined.symbols.iter().find(|defined| defined.0 == symbol) {
                Some((_, _, own)) => atoms.extend(own),
                None => atoms.extend(self.literals_of(symbol).map(Literal::atom)),
            }
        }
        let values = symbols.iter().flat_map(|&symbol| self.extents[symbol].values.iter());
        values.filter(|value| value.min() < value.max()).for_each(|value| value.clone().append_to(&mut atoms));
        atoms
    }

    fn blame_relation(&self, halt: Halt, symbol: Symbol) -> Halt {
        let Halt::TooLarge(_) = halt else { return halt };
        let (name, span) = (&self.logic.symbols[symbol].name, self.logic.symbols[symbol].span);
        let cause = format!("finding the tuples of `{name}` takes more than {} instances", self.limit);
        let help = match self.logic.symbols[symbol].is_function() {
            true => "say where it has a value, as in `for arc(X,Y)`, or raise the grounding limit".to_owned(),
            false => format!(
                "bound it by a sentence such as `!X, Y: {name}(X,Y) => arc(X,Y).`, or raise the grounding limit"
            ),
        };
        Halt::Failed(self.logic.files.error(span, cause).with_help(help).too_large())
    }
}
