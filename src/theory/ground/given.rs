//! What a grounding starts from: the domain, the facts, and the relations that the caller bound.

use super::{
    Domain, Extent, Grounder, Halt,
    table::{Element, Table},
};
use crate::{
    Relation, Value,
    theory::{
        Facts, Grounding, TheoryError,
        logic::{Declaration, Role, Sort, Symbol},
    },
};

/// Every value in the facts of an input, or in a relation that an output is bound to, and the input functions.
pub fn domain(request: &Grounding<'_>) -> Result<Domain, TheoryError> {
    let (facts, logic) = (request.facts, &*request.theory.0);
    let mut used = vec![false; facts.values.all().len()];
    let inputs = request.theory.inputs().filter_map(|(name, arity)| facts.get(name, arity));
    inputs.flat_map(|predicate| &predicate.cells).for_each(|&cell| used[cell as usize] = true);
    let mut values: Vec<_> =
        facts.values.all().iter().zip(used).filter(|(_, used)| *used).map(|(value, _)| value.clone()).collect();
    for relation in request.bindings.values() {
        relation.iter().for_each(|(tuple, _)| values.extend_from_slice(&tuple));
    }
    let mut domain = Domain::new(values);
    for (symbol, input) in logic.symbols_in(Role::Input).filter(|(_, input)| matches!(input.sort, Sort::Table)) {
        let function = function(input, facts, &domain).map_err(|cause| {
            logic
                .files
                .error(input.span, cause)
                .with_help("the last argument of a function's fact is its one value, an integer")
        })?;
        domain.functions.insert(symbol, function);
    }
    Ok(domain)
}

fn function(input: &Declaration, facts: &Facts, domain: &Domain) -> Result<(Table, Vec<i64>), String> {
    let (mut table, mut values): (Table, Vec<i64>) = (Table::new(input.arity() - 1), Vec::new());
    for tuple in facts.tuples(&input.name, input.arity()) {
        let fact = || format!("`{}({})`", input.name, tuple.iter().map(Value::to_string).collect::<Vec<_>>().join(","));
        let (arguments, last): (&[Value], &[Value]) = tuple.split_at(tuple.len() - 1);
        let value: i64 = last[0].as_int().ok_or_else(|| format!("the value in the fact {} is no integer", fact()))?;
        let position: usize = table.insert(&arguments.iter().map(|value| element(domain, value)).collect::<Vec<_>>());
        match values.get(position) {
            None => values.push(value),
            Some(&earlier) if earlier != value => {
                return Err(format!("the fact {} gives a second value: the first is {earlier}", fact()));
            }
            Some(_) => {}
        }
    }
    Ok((table, values))
}

fn element(domain: &Domain, value: &Value) -> Element {
    domain.find(value.into()).unwrap_or_default()
}

impl<'a> Grounder<'a> {
    pub(super) fn install_inputs(&mut self, facts: &Facts) -> Result<(), Halt> {
        let elements: Vec<Element> = facts.values.all().iter().map(|value| element(self.domain, value)).collect();
        let mut row: Vec<Element> = Vec::new();
        for (symbol, input) in self.logic.inputs() {
            let mut table = Table::new(input.arity());
            match facts.get(&input.name, input.arity()) {
                Some(given) if given.is_distinct => {
                    let cells: Vec<Element> = given.cells.iter().map(|&cell| elements[cell as usize]).collect();
                    table = Table::distinct(input.arity(), given.count, cells);
                }
                given => {
                    for cells in given.into_iter().flat_map(|given| given.rows(input.arity())) {
                        row.clear();
                        row.extend(cells.iter().map(|&cell| elements[cell as usize]));
                        table.insert(&row);
                        self.pulse.beat()?;
                    }
                }
            }
            self.install(symbol, Extent::known(table));
        }
        for (symbol, input) in self.logic.symbols_in(Role::Input) {
            if let Sort::Cycles(edge) = input.sort {
                self.find_tuples(None, symbol, |grounder| grounder.cycles(&input.parameters, edge).map(Extent::known))?;
            }
            if input.exposed {
                self.populate(symbol)?;
            }
        }
        Ok(())
    }

    pub(super) fn bound_relation(&self, symbol: Symbol) -> Option<&'a Relation> {
        self.bound.iter().find(|(bound, _)| *bound == symbol).map(|&(_, relation)| relation)
    }

    /// Whether the atoms of these symbols can stand for their rivals too. A rival has every tuple of the domain, and is
    /// tied to no other relation.
    pub(super) fn can_vary(&self, symbols: &[Symbol]) -> bool {
        self.bound.iter().filter(|(symbol, _)| symbols.contains(symbol)).all(|&(symbol, relation)| {
            self.logic.symbols[symbol].arity() <= 1
                && self.bound.iter().filter(|other| other.1 == relation).count() == 1
        })
    }

    /// The tuples of the caller's relation, and after them any others that a rival may have.
    pub(super) fn bound_table(&self, symbol: Symbol) -> Option<Table> {
        let (relation, arity): (&Relation, usize) = (self.bound_relation(symbol)?, self.logic.symbols[symbol].arity());
        let mut cells: Vec<Element> = Vec::with_capacity(relation.len() * arity);
        relation.iter().for_each(|(tuple, _)| cells.extend(tuple.iter().map(|value| element(self.domain, value))));
        let mut table = Table::distinct(arity, relation.len(), cells);
        if self.maximality.is_some_and(|maximality| maximality.varying.contains(&symbol)) {
            let count: usize = if arity == 0 { 1 } else { self.domain.size() };
            (0..count as Element).for_each(|element| _ = table.insert(&[element][..arity]));
        }
        Some(table)
    }
}
