//! Grounds a whole theory: its domain, its relations, each sentence and its objective.

use std::{mem, sync::Arc};

use super::{Domain, Grounder, Halt, assertions::Assertions, given::domain, integers::Mirrors};
use crate::{
    IntSum, Literal, Module, Objective, Relation,
    formats::Warning,
    modules::{Auxiliaries, Factors, Signal},
    theory::{
        Facts, Ground, Grounding, TheoryError,
        error::nearest,
        grounding::{Relaxation, Values},
        logic::{Formula, Logic, Maximality, Node, Role, Sort, Symbol},
        profile::Profile,
        pulse::Pulse,
        syntax::Span,
        translate::Translator,
    },
};

/// Terms stay below 2 to this power, which leaves room in 128 bits to add up every instance of a sum.
const MAGNITUDE_BITS: i32 = 90;

/// Some sentences, ground.
#[derive(Default)]
struct Block {
    factors: Factors,
    roots: Vec<Signal>,
}

impl Block {
    fn is_true(&self) -> bool {
        self.factors.clauses.is_empty()
            && self.factors.modules.is_empty()
            && self.roots.iter().all(|&root| root == Signal::TRUE)
    }
}

pub fn ground(request: &Grounding<'_>) -> Result<Ground, TheoryError> {
    let (logic, check) = (&*request.theory.0, request.limits.timer());
    let domain = Arc::new(domain(request)?);
    check_magnitudes(logic, &domain)?;
    let auxiliaries = Auxiliaries::new(request.chosen_vocabulary()?);
    let mut grounder = Grounder::new(logic, &domain, auxiliaries, request.instance_limit, Pulse::new(&check));
    (grounder.parts, grounder.bound) = (request.registered_parts()?, request.bound_outputs()?);
    let maximality: Option<&Maximality> = logic.maximality.as_ref().filter(|one| grounder.can_vary(&one.varying));
    grounder.maximality = maximality;

    let settled = grounder.install_inputs(request.facts).and_then(|()| grounder.settle(None, &logic.unknowns));
    settled.map_err(|halt| grounder.refusal(halt, Span::default()))?;
    let operand: Option<(Block, Vec<Literal>)> =
        maximality.map(|one| grounder.operand(one, request, &domain)).transpose()?;
    let others: &[Formula] = maximality.map_or(&logic.sentences, |maximality| &maximality.others);
    let mut block: Block = grounder.sentences(others, request, &domain)?;
    let objective: Option<Objective> = grounder.objective(&mut block.roots)?;
    let is_advice = |sentence: &Formula| matches!(logic.formulas[*sentence], Node::Advice(..));
    let is_only_maximal: bool =
        others.iter().all(is_advice) && grounder.excluded.iter().all(|&one| one == Signal::FALSE);
    let (outputs, functions) = (grounder.output_relations(), grounder.output_functions());
    let is_settled: bool = grounder.is_settled(&block) && operand.as_ref().is_none_or(|(operand, _)| operand.is_true());
    let decided: Vec<Literal> = grounder.fixed.iter().map(|fixed| fixed.0).collect();
    grounder.fix_scope(&mut block);
    // An output that no sentence mentions still has a value in each model.
    let values =
        functions.iter().flat_map(|(_, values)| values).map(|(_, value)| value).filter(|value| value.size() > 1);
    let shown = (Vec::from_iter(outputs.iter().map(|(_, relation)| relation)), Vec::from_iter(values));
    block.factors.modules.push(Module::top().project(shown));

    let Grounder { circuit, mut auxiliaries, pulse, timings, quantifiers, .. } = { grounder };
    let mut translator = Translator::new(circuit, &mut auxiliaries, pulse);
    let hidden = mem::take(&mut block.factors.hidden);
    let hide = |module: Module| if hidden.is_empty() { module } else { module.hide(&hidden) };
    let (mut module, mut relaxation): (Module, Option<Relaxation>) =
        (translator.outermost(block.factors, &block.roots)?, None);
    if let Some((Block { factors, roots }, goals)) = operand {
        let operand: Module = translator.outermost(factors, &roots)?;
        relaxation = is_only_maximal
            .then(|| Relaxation { module: hide(module.clone() * operand.clone()), goals: goals.clone() });
        module *= operand.maximal(goals);
    }
    let negated = translator.negated_blocks().filter_map(|(signal, block)| Some((*quantifiers.get(&signal)?, block)));
    let profile = Profile::new(request.theory, timings, negated, maximality);
    let warnings = logic.warnings.iter().cloned().chain(ignored_facts(logic, request.facts)).collect();
    let (module, vocabulary) = (hide(module), auxiliaries.vocabulary);
    Ok(Ground {
        module,
        vocabulary,
        outputs,
        functions,
        objective,
        warnings,
        relaxation,
        decided,
        is_settled,
        is_maximal: maximality.is_some(),
        profile,
    })
}

impl Grounder<'_> {
    fn sentences(
        &mut self,
        sentences: &[Formula],
        request: &Grounding<'_>,
        domain: &Arc<Domain>,
    ) -> Result<Block, TheoryError> {
        let (mut factors, mut all): (Factors, Assertions) = (Factors::default(), mem::take(&mut self.defined.ties));
        for &sentence in sentences {
            self.allowance = self.limit;
            if let Err(halt) = self.assert_outermost(sentence, &mut all) {
                let may_be_lazy: bool = matches!(halt, Halt::TooLarge(_)) && request.lazy;
                let lazy = self.lazily(sentence, &request.theory.0, domain).filter(|_| may_be_lazy);
                factors
                    .modules
                    .push(lazy.ok_or_else(|| self.refusal(halt, self.logic.formulas.summary(sentence).span))?.into());
            }
        }
        factors.modules.splice(..0, self.clauses(&mut all).map(Module::from));
        Ok(Block { factors, roots: all.gates })
    }

    /// The operand of `maximal`, and its goals.
    fn operand(
        &mut self,
        maximality: &Maximality,
        request: &Grounding<'_>,
        domain: &Arc<Domain>,
    ) -> Result<(Block, Vec<Literal>), TheoryError> {
        let (block, mut goals): (Block, Vec<Literal>) =
            (self.sentences(&maximality.operand, request, domain)?, Vec::new());
        self.allowance = self.limit;
        for goal in &maximality.goals {
            let plan = self.plan(&goal.variables, &[&goal.guard[..], &[goal.atom()]].concat());
            let mut note = |grounder: &mut Self| {
                if grounder.all(&goal.guard)? == Signal::TRUE {
                    let signal: Signal = grounder.ground(goal.literal)?;
                    goals.extend(grounder.circuit.as_literal(signal));
                }
                Ok(true)
            };
            let span: Span = self.logic.formulas.summary(maximality.sentence).span;
            self.join(&plan, &mut note).map_err(|halt| self.refusal(halt, span))?;
        }
        goals.extend(self.atoms_of(&maximality.fixed).into_iter().flat_map(|atom| [atom.into(), !atom]));
        Ok((block, goals))
    }

    fn objective(&mut self, roots: &mut Vec<Signal>) -> Result<Option<Objective>, TheoryError> {
        let (mut cost, mut mirrors): (IntSum, Mirrors) = Default::default();
        for (sum, span) in &self.logic.objective {
            self.allowance = self.limit;
            cost += self.linear_total(sum, &mut mirrors).map_err(|halt| self.refusal(halt, *span))?;
        }
        roots.extend(mirrors.definitions);
        Ok((!self.logic.objective.is_empty()).then(|| Objective::least(cost)))
    }

    /// Whether the facts give each output its value, and leave nothing to check.
    fn is_settled(&self, block: &Block) -> bool {
        let outputs: Vec<Symbol> = self.logic.symbols_in(Role::Output).map(|(symbol, _)| symbol).collect();
        block.is_true() && self.excluded.iter().all(|&one| one == Signal::FALSE) && self.atoms_of(&outputs).is_empty()
    }

    /// Hides what is no output, and gives their values to the atoms that need no search.
    fn fix_scope(&self, Block { factors, roots }: &mut Block) {
        let is_hidden = |symbol: &Symbol| self.logic.symbols[*symbol].role != Role::Output;
        factors.hidden = self.atoms_of(&self.logic.unknowns.iter().copied().filter(is_hidden).collect::<Vec<_>>());
        for (literal, symbol) in &self.fixed {
            factors.clauses.add([*literal]);
            factors.hidden.extend(is_hidden(symbol).then_some(literal.atom()));
        }
        roots.extend(self.excluded.iter().map(|&signal| !signal));
        factors.hidden.extend(self.excluded.iter().filter_map(|&signal| Some(self.circuit.as_literal(signal)?.atom())));
    }

    fn output_relations(&self) -> Vec<(String, Relation)> {
        let outputs = self.logic.symbols_in(Role::Output);
        outputs
            .filter_map(|(symbol, output)| Some((output.name.clone(), self.extents[symbol].relation.clone()?)))
            .collect()
    }

    fn output_functions(&self) -> Vec<(String, Values)> {
        let outputs = self.logic.symbols_in(Role::Output).filter(|(_, output)| output.is_function());
        let values = |symbol: Symbol| {
            let rows = self.extents[symbol].table.rows();
            let tuples = rows.map(|row| row.iter().map(|&element| self.domain.value(element).clone()).collect());
            tuples.zip(self.extents[symbol].values.iter().cloned()).collect()
        };
        outputs.map(|(symbol, output)| (output.name.clone(), values(symbol))).collect()
    }

    fn refusal(&self, halt: Halt, sentence: Span) -> TheoryError {
        match halt {
            Halt::Failed(error) => error,
            Halt::TooLarge(span) => (self.logic.files)
                .error(
                    span.unwrap_or(sentence),
                    format!("grounding this sentence takes more than {} instances", self.limit),
                )
                .with_help("tie its variables to an input or to a bounded relation, or raise the grounding limit")
                .too_large(),
        }
    }
}

/// Refuses arithmetic that could overflow, so that none has to be checked later.
fn check_magnitudes(logic: &Logic, domain: &Domain) -> Result<(), TheoryError> {
    let (formulas, largest) = (&logic.formulas, domain.magnitude());
    let in_sentences = formulas.all().flat_map(|formula| {
        formulas[formula].terms().into_iter().map(move |term| (term, formulas.summary(formula).span))
    });
    let in_ranges = logic.symbols.iter().flat_map(|symbol| {
        let bounds = if let Sort::Function(range) = &symbol.sort { &range.bounds[..] } else { &[] };
        bounds.iter().map(|bound| (bound, symbol.span))
    });
    let mut terms = in_sentences.chain(in_ranges).chain(logic.objective.iter().map(|(sum, span)| (&sum.weight, *span)));
    terms.find(|(term, _)| term.magnitude(largest) > 2_f64.powi(MAGNITUDE_BITS)).map_or(Ok(()), |(_, span)| {
        let error = logic.files.error(span, format!("the arithmetic here could pass 2^{MAGNITUDE_BITS}"));
        Err(error.with_help(format!("its variables range over integers as large as {largest}")).too_large())
    })
}

/// One warning for each predicate that was read from a text but is no input.
fn ignored_facts<'a>(logic: &'a Logic, facts: &'a Facts) -> impl Iterator<Item = Warning> + 'a {
    let inputs = || logic.inputs().map(|(_, input)| (input.name.as_str(), input.arity()));
    facts.predicates.iter().filter_map(move |((name, arity), predicate)| {
        let (file, line) = predicate.origin.as_ref().filter(|_| !inputs().any(|input| input == (name, *arity)))?;
        let hint = nearest(name, inputs()).map(|(name, arity)| format!("; the nearest input is `{name}/{arity}`"));
        let message = format!("`{name}/{arity}` is not an input, so its facts are ignored{}", hint.unwrap_or_default());
        Some(Warning::new(file, *line, message))
    })
}
