//! Grounds a whole theory: its domain, its relations, each sentence and its objective.

use std::sync::Arc;

use super::{Domain, Extent, Grounder, Halt, table::Table};
use crate::{
    Literal, Module, Objective, Value,
    formats::Warning,
    modules::{Auxiliaries, Factors, Signal},
    theory::{
        Facts, Ground, Grounding, TheoryError,
        error::nearest,
        logic::{Logic, Role, Symbol},
        pulse::Pulse,
        syntax::Span,
        translate::translate,
    },
};

/// Terms stay below 2 to this power, which leaves room in 128 bits to add up every instance of a sum.
const MAGNITUDE_BITS: i32 = 90;

pub fn ground(request: &Grounding<'_>) -> Result<Ground, TheoryError> {
    let (logic, check) = (&*request.theory.0, request.limits.timer());
    let domain = Arc::new(domain(request));
    check_magnitudes(logic, &domain)?;
    let auxiliaries = Auxiliaries::new(request.chosen_vocabulary()?);
    let mut grounder = Grounder::new(logic, &domain, auxiliaries, request.instance_limit, Pulse::new(&check));
    grounder.parts = request.registered_parts()?;
    let refusal = |halt, span| refusal(logic, request.instance_limit, halt, span);

    let given = grounder.install_given(request).map_err(|halt| refusal(halt, Span::default()))?;
    let unknowns: Vec<_> = logic.unknowns.iter().copied().filter(|symbol| !given.contains(symbol)).collect();
    grounder.settle(None, &unknowns).map_err(|halt| refusal(halt, Span::default()))?;

    let (mut block, mut roots) = (Factors::default(), Vec::new());
    for &sentence in &logic.sentences {
        grounder.allowance = request.instance_limit;
        match grounder.ground(sentence) {
            Ok(signal) => roots.push(signal),
            Err(halt) => {
                let is_too_large = matches!(halt, Halt::TooLarge(_));
                let lazy =
                    grounder.lazily(sentence, &request.theory.0, &domain).filter(|_| is_too_large && request.lazy);
                block.modules.push(lazy.ok_or_else(|| refusal(halt, logic.formulas.summary(sentence).span))?.into());
                grounder.operands.clear();
            }
        }
    }
    let mut objective = Vec::new();
    for (sum, span) in &logic.objective {
        grounder.allowance = request.instance_limit;
        for (weight, signal) in grounder.addends(sum).map_err(|halt| refusal(halt, *span))? {
            objective.push((weight, grounder.mirror(signal, &mut roots)?));
        }
    }

    let outputs = logic.symbols_in(Role::Output).filter_map(|(symbol, declaration)| {
        Some((declaration.name.clone(), grounder.extents[symbol].relation.clone()?))
    });
    let outputs: Vec<_> = outputs.collect();
    let is_hidden = |symbol: &Symbol| logic.symbols[*symbol].role != Role::Output;
    block.hidden = grounder.atoms_of(&unknowns.into_iter().filter(is_hidden).collect::<Vec<_>>());
    for (atom, symbol) in &grounder.fixed {
        block.clauses.add([*atom]);
        block.hidden.extend(is_hidden(symbol).then_some(atom));
    }
    // An output that no sentence mentions still has a value in each model.
    block.modules.push(Module::top().project(outputs.iter().map(|(_, relation)| relation).collect::<Vec<_>>()));

    let Grounder { circuit, mut auxiliaries, pulse, .. } = { grounder };
    let module = translate(circuit, roots, block, &mut auxiliaries, pulse)?;
    let objective = (!logic.objective.is_empty()).then(|| Objective::minimize(objective));
    let warnings = logic.warnings.iter().cloned().chain(ignored_facts(logic, request.facts)).collect();
    Ok(Ground { module, vocabulary: auxiliaries.vocabulary, outputs, objective, warnings })
}

impl Grounder<'_> {
    /// Installs the inputs and the outputs that the caller bound, and returns the latter.
    fn install_given(&mut self, request: &Grounding<'_>) -> Result<Vec<Symbol>, Halt> {
        let domain = self.domain;
        let element = |value: &Value| domain.find(value.into()).unwrap_or_default();
        let elements: Vec<_> = request.facts.values.all().iter().map(element).collect();
        let mut row = Vec::new();
        for (symbol, input) in self.logic.symbols_in(Role::Input) {
            let mut table = Table::new(input.arity());
            for cells in
                request.facts.get(&input.name, input.arity()).into_iter().flat_map(|facts| facts.rows(input.arity()))
            {
                row.clear();
                row.extend(cells.iter().map(|&cell| elements[cell as usize]));
                table.insert(&row);
                self.pulse.beat()?;
            }
            let certain = vec![true; table.len()];
            let extent = self.populate(symbol, table, &certain)?;
            self.install(symbol, extent);
        }
        let bound = request.bound_outputs().map_err(Halt::Failed)?;
        for &(symbol, relation) in &bound {
            let mut table = Table::new(self.logic.symbols[symbol].arity());
            let mut signals = Vec::new();
            for (tuple, atom) in relation.iter() {
                table.insert(&tuple.iter().map(element).collect::<Vec<_>>());
                signals.push(self.circuit.unshared_atom(atom));
            }
            self.install(symbol, Extent::closed(table, signals, Some(relation.clone())));
        }
        Ok(bound.into_iter().map(|(symbol, _)| symbol).collect())
    }

    /// A visible literal that is equivalent to the signal.
    fn mirror(&mut self, signal: Signal, roots: &mut Vec<Signal>) -> Result<Literal, TheoryError> {
        if let Some(literal) = self.circuit.as_literal(signal) {
            return Ok(literal);
        }
        let atom = self.auxiliaries.fresh()?;
        let name = self.circuit.unshared_atom(atom);
        roots.extend([self.circuit.or([!name, signal]), self.circuit.or([name, !signal])]);
        Ok(atom.into())
    }
}

/// Every value in the facts of an input, or in a relation that an output is bound to.
fn domain(request: &Grounding<'_>) -> Domain {
    let facts = request.facts;
    let mut used = vec![false; facts.values.all().len()];
    let inputs = request.theory.inputs().filter_map(|(name, arity)| facts.get(name, arity));
    inputs.flat_map(|predicate| &predicate.cells).for_each(|&cell| used[cell as usize] = true);
    let mut values: Vec<_> =
        facts.values.all().iter().zip(used).filter(|(_, used)| *used).map(|(value, _)| value.clone()).collect();
    values.extend(
        request.bindings.values().flat_map(|relation| relation.iter().flat_map(|(tuple, _)| tuple.into_owned())),
    );
    Domain::new(values)
}

/// Refuses arithmetic that could overflow, so that none has to be checked later.
fn check_magnitudes(logic: &Logic, domain: &Domain) -> Result<(), TheoryError> {
    let (formulas, largest) = (&logic.formulas, domain.magnitude());
    let in_sentences = formulas.all().flat_map(|formula| {
        formulas[formula].terms().into_iter().map(move |term| (term, formulas.summary(formula).span))
    });
    let mut terms = in_sentences.chain(logic.objective.iter().map(|(sum, span)| (&sum.weight, *span)));
    terms.find(|(term, _)| term.magnitude(largest) > 2_f64.powi(MAGNITUDE_BITS)).map_or(Ok(()), |(_, span)| {
        let error = logic.files.error(span, format!("the arithmetic here could pass 2^{MAGNITUDE_BITS}"));
        Err(error.with_help(format!("its variables range over integers as large as {largest}")).too_large())
    })
}

fn refusal(logic: &Logic, limit: u64, halt: Halt, sentence: Span) -> TheoryError {
    match halt {
        Halt::Failed(error) => error,
        Halt::TooLarge(span) => logic
            .files
            .error(span.unwrap_or(sentence), format!("grounding this sentence takes more than {limit} instances"))
            .with_help("tie its variables to an input or to a bounded relation, or raise the grounding limit")
            .too_large(),
    }
}

/// One warning for each predicate that was read from a text but is no input.
fn ignored_facts<'a>(logic: &'a Logic, facts: &'a Facts) -> impl Iterator<Item = Warning> + 'a {
    let inputs = || logic.symbols_in(Role::Input).map(|(_, input)| (input.name.as_str(), input.arity()));
    facts.predicates.iter().filter_map(move |((name, arity), predicate)| {
        let (file, line) = predicate.origin.as_ref().filter(|_| !inputs().any(|input| input == (name, *arity)))?;
        let hint = nearest(name, inputs()).map(|(name, arity)| format!("; the nearest input is `{name}/{arity}`"));
        let message = format!("`{name}/{arity}` is not an input, so its facts are ignored{}", hint.unwrap_or_default());
        Some(Warning::new(file, *line, message))
    })
}
