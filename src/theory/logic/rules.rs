//! Finds the sentences that bound a relation, such as `!X, Y: path(X,Y) => arc(X,Y)`.

use super::{Declaration, Definition, Formula, Formulas, Logic, Node, Symbol, Term, Variable};
use crate::theory::syntax::Comparison;

/// The most subformulas of one sentence that are searched. Missing a rule costs speed, never an answer.
const BUDGET: usize = 200;

/// Wherever the condition holds of a symbol's parameters, its atom has the value.
#[derive(Clone, Copy)]
pub struct Rule {
    pub condition: Formula,
    pub value: bool,
    /// What it follows from.
    pub sentence: Formula,
}

/// Two sentences which say just that a symbol holds where a formula on its parameters does.
#[derive(Clone, Copy)]
pub struct Equivalence {
    pub formula: Formula,
    /// The one that makes tuples false, and the one that makes them true.
    pub sentences: [Formula; 2],
}

/// A walk through the negation of a sentence: the atom at hand must not be true together with its context.
struct Search<'a> {
    logic: &'a mut Logic,
    block: Option<Formula>,
    symbols: &'a [Symbol],
    sentence: Formula,
    variables: Vec<Variable>,
    context: Vec<Formula>,
    budget: usize,
}

impl Logic {
    /// A definition of an outermost symbol by a first-order formula that does not mention it.
    pub fn equivalence(&self, symbol: Symbol) -> Option<Equivalence> {
        let rules = self.rules.get(&(None, symbol))?.iter().filter(|rule| self.is_whole_sentence(rule, symbol));
        rules.clone().filter(|rule| rule.value).find_map(|rule| {
            let converse: &Rule = rules.clone().find(|other| !other.value && other.condition == !rule.condition)?;
            Some(Equivalence { formula: rule.condition, sentences: [converse.sentence, rule.sentence] })
        })
    }

    /// Whether the rule says all that its sentence does.
    fn is_whole_sentence(&self, rule: &Rule, symbol: Symbol) -> bool {
        let formulas: &Formulas = &self.formulas;
        let Node::Exists(variables, body) = &formulas[rule.sentence] else { return false };
        let is_head = |part: &Formula| {
            matches!(&formulas[*part], Node::Atom(own, terms) if *own == symbol
                && terms.len() == variables.len()
                && variables.iter().all(|&variable| terms.contains(&Term::Variable(variable))))
        };
        rule.sentence.is_negated()
            && !formulas.summary(rule.sentence).second_order
            && !formulas.summary(rule.condition).symbols.contains(&symbol)
            && formulas.conjuncts(*body).iter().any(is_head)
    }

    pub(super) fn find_rules(&mut self, definitions: &[Definition]) {
        let mut blocks = vec![(None, self.unknowns.clone(), self.sentences.clone())];
        for formula in self.formulas.all() {
            if let Node::ExistsRelations(symbols, body) = &self.formulas[formula] {
                blocks.push((Some(formula), symbols.clone(), self.formulas.conjuncts(*body)));
            }
        }
        for (block, symbols, sentences) in blocks {
            for definition in definitions.iter().filter(|one| one.heads().all(|head| symbols.contains(&head))) {
                match &definition.recursion {
                    _ if !definition.is_among(&sentences, &self.formulas) => {}
                    Some(recursion) => _ = self.recursions.insert((block, recursion.symbol), recursion.clone()),
                    None => self.definitions.entry(block).or_default().push(definition.clone()),
                }
            }
            for &symbol in &symbols {
                let Declaration { within: Some(outer), parameters, .. } = &self.symbols[symbol] else { continue };
                let atom =
                    self.formulas.add(Node::Atom(*outer, parameters.iter().copied().map(Term::Variable).collect()));
                let rule = Rule { condition: !atom, value: false, sentence: Formula::TRUE };
                self.rules.entry((block, symbol)).or_default().push(rule);
            }
            for sentence in sentences {
                self.formulas.span = self.formulas.summary(sentence).span;
                let (variables, context) = (Vec::new(), Vec::new());
                Search { logic: self, block, symbols: &symbols, sentence, variables, context, budget: BUDGET }
                    .visit(!sentence);
            }
        }
    }
}

impl Search<'_> {
    fn visit(&mut self, formula: Formula) {
        if self.budget == 0 {
            return;
        }
        self.budget -= 1;
        let (variables, context) = (self.variables.len(), self.context.len());
        match self.logic.formulas[formula].clone() {
            Node::And(parts) if formula.is_negated() => parts.iter().for_each(|&part| self.visit(!part)),
            Node::And(parts) if parts.len() < BUDGET => {
                for &part in &parts {
                    self.context.extend(parts.iter().filter(|&&other| other != part));
                    self.visit(part);
                    self.context.truncate(context);
                }
            }
            Node::Exists(bound, body) if !formula.is_negated() => {
                self.variables.extend(bound);
                self.visit(body);
                self.variables.truncate(variables);
            }
            // A proposition is one atom at most, and bounds nothing.
            Node::Atom(symbol, terms) if !terms.is_empty() && self.symbols.binary_search(&symbol).is_ok() => {
                let parameters = &self.logic.symbols[symbol].parameters;
                let condition = condition(&mut self.logic.formulas, parameters, &terms, &self.variables, &self.context);
                let rule = Rule { condition, value: formula.is_negated(), sentence: self.sentence };
                self.logic.rules.entry((self.block, symbol)).or_default().push(rule);
            }
            _ => {}
        }
    }
}

/// Says that for some values of the variables the context holds, and the terms equal the parameters.
fn condition(
    formulas: &mut Formulas,
    parameters: &[Variable],
    terms: &[Term],
    variables: &[Variable],
    context: &[Formula],
) -> Formula {
    let (mut parts, mut others, mut names) = (context.to_vec(), variables.to_vec(), Vec::new());
    for (&parameter, term) in parameters.iter().zip(terms) {
        match term {
            Term::Variable(variable) if others.contains(variable) => {
                others.retain(|other| other != variable);
                names.push((*variable, parameter));
            }
            _ => parts.push(formulas.add(Node::Compare(Term::Variable(parameter), Comparison::Equal, term.clone()))),
        }
    }
    let all = formulas.and(parts);
    let renamed = formulas.first_order_part(all, &names);
    formulas.exists(&others, renamed)
}
