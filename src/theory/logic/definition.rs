//! Inductive definitions: the least relations that are closed under some positive rules.
//!
//! A definition is stated in second-order logic. Each defined atom holds exactly if the body of a rule for it does,
//! and no relations that are closed under the rules leave out an atom that holds. That last part is Horn, so the
//! engine keeps its least model without search.

use rustc_hash::FxHashSet;

use super::{
    Formula, Formulas, Logic, Node, Role, Symbol, Term, Variable,
    names::Meaning,
    resolve::{Resolved, Resolver},
};
use crate::theory::syntax::{Comparison, Name, Rule, Signature};

/// A recursive definition.
#[derive(Clone)]
pub struct Definition {
    /// The formula that states it.
    pub statement: Formula,
    /// Each defined relation, with the formula over its parameters which says that some rule derives them.
    pub bodies: Vec<(Symbol, Formula)>,
    pub recursion: Option<Recursion>,
}

/// A definition of one relation in which no derivation step needs two of its tuples.
#[derive(Clone)]
pub struct Recursion {
    pub symbol: Symbol,
    pub arguments: Vec<Variable>,
    /// The bodies that do not mention the relation, and those that do.
    pub base: Formula,
    pub step: Formula,
}

/// A defined relation.
struct Head<'a> {
    name: &'a Name,
    symbol: Symbol,
    arguments: Vec<Variable>,
}

impl<'a> Resolver<'a> {
    pub(super) fn definition(&mut self, rules: &'a [Rule]) -> Resolved<Formula> {
        let mut heads: Vec<Head<'a>> = Vec::new();
        for Rule { head: name, terms, .. } in rules {
            let symbol = self.names.relation(&self.logic, name, terms.len())?;
            if heads.iter().all(|head| head.symbol != symbol) {
                heads.push(Head { name, symbol, arguments: terms.iter().map(|_| self.new_variable()).collect() });
            }
        }
        let defined: Vec<_> = heads.iter().map(|head| head.symbol).collect();
        let bodies = self.bodies(rules, &heads)?;
        let mut parts = Vec::new();
        for (head, &body) in heads.iter().zip(&bodies) {
            let (atom, formulas) = (head.atom(&mut self.logic.formulas, head.symbol), &mut self.logic.formulas);
            let completion = formulas.equivalent(atom, body);
            parts.push(!formulas.exists(&head.arguments, !completion));
        }
        let mentions =
            |body: &Formula| self.logic.formulas.summary(*body).symbols.iter().any(|one| defined.contains(one));
        if !bodies.iter().any(mentions) {
            return Ok(self.logic.formulas.and(parts));
        }
        parts.push(!self.smaller_closed_relations(rules, &heads)?);
        let statement = self.logic.formulas.and(parts);
        let Logic { formulas, symbols, .. } = &mut self.logic;
        let recursion = if let [head] = &heads[..] { head.recursion(formulas, bodies[0]) } else { None };
        let in_parameters = |(head, body): (&Head<'_>, Formula)| {
            let names: Vec<_> = head.arguments.iter().copied().zip(symbols[head.symbol].parameters.clone()).collect();
            (head.symbol, formulas.first_order_part(body, &names))
        };
        let bodies: Vec<(Symbol, Formula)> = heads.iter().zip(bodies).map(in_parameters).collect();
        self.definitions.push(Definition { statement, bodies, recursion });
        Ok(statement)
    }

    /// For each head, the formula which says that some rule derives it for its arguments.
    fn bodies(&mut self, rules: &'a [Rule], heads: &[Head<'_>]) -> Resolved<Vec<Formula>> {
        let defined: Vec<_> = heads.iter().map(|head| head.symbol).collect();
        let mut cases = vec![Vec::new(); heads.len()];
        for rule in rules {
            let symbol = self.names.relation(&self.logic, &rule.head, rule.terms.len())?;
            let position = defined.iter().position(|&other| other == symbol).unwrap_or_default();
            let outer = self.variables.len();
            let variables = rule.variables.iter().map(|name| self.bind_variable(name)).collect::<Resolved<Vec<_>>>()?;
            let mut parts = vec![self.formula(&rule.body)?];
            if let Some(symbol) = self.logic.formulas.non_positive(parts[0], &defined) {
                let cause =
                    format!("`{}` is defined here, so it may occur only positively", self.logic.symbols[symbol].name);
                let help = "define it in a `define` of its own, which others may negate";
                return Err(self.logic.files.error(rule.body.span, cause).with_help(help));
            }
            for (&argument, term) in heads[position].arguments.iter().zip(&rule.terms) {
                let term = self.term(term)?;
                parts.push(self.logic.formulas.compare(Term::Variable(argument), Comparison::Equal, term));
            }
            self.variables.truncate(outer);
            let all = self.logic.formulas.and(parts);
            cases[position].push(self.logic.formulas.exists(&variables, all));
        }
        Ok(cases.into_iter().map(|cases| self.logic.formulas.or(cases)).collect())
    }

    /// Says that some relations are closed under the rules, and lack a tuple of the defined ones.
    fn smaller_closed_relations(&mut self, rules: &'a [Rule], heads: &[Head<'a>]) -> Resolved<Formula> {
        let mut rivals = Vec::new();
        for head in heads {
            let symbol =
                self.new_symbol(&Signature { name: head.name.clone(), arity: head.arguments.len() }, Role::Quantified);
            // The least closed relation lies within every other, so the rival needs no further tuples.
            self.logic.symbols[symbol].within = Some(head.symbol);
            rivals.push(Head { name: head.name, symbol, arguments: head.arguments.clone() });
        }
        let swaps: Vec<_> = heads.iter().zip(&rivals).map(|(head, rival)| (head.symbol, rival.symbol)).collect();
        let aliases = self.names.aliases(&swaps);
        aliases.iter().for_each(|&(name, span, rival)| self.names.bind_text(name, span, Meaning::Relation(rival)));
        self.including.push(heads[0].name);
        let bodies = self.bodies(rules, &rivals)?;
        self.including.pop();
        aliases.iter().for_each(|&(name, ..)| _ = self.names.unbind(name));

        let formulas = &mut self.logic.formulas;
        let (mut closed, mut lacking) = (Vec::new(), Vec::new());
        for ((head, rival), body) in heads.iter().zip(&rivals).zip(bodies) {
            let (holds, absent) = (head.atom(formulas, head.symbol), !head.atom(formulas, rival.symbol));
            let (derived, left_out) = (formulas.and([body, absent]), formulas.and([holds, absent]));
            closed.push(!formulas.exists(&head.arguments, derived));
            lacking.push(formulas.exists(&head.arguments, left_out));
        }
        closed.push(formulas.or(lacking));
        let all = formulas.and(closed);
        Ok(formulas.exists_relations(&rivals.iter().map(|rival| rival.symbol).collect::<Vec<_>>(), all))
    }
}

impl Definition {
    pub fn heads(&self) -> impl Iterator<Item = Symbol> {
        self.bodies.iter().map(|body| body.0)
    }

    /// Whether all of it is among the sentences.
    pub fn is_among(&self, sentences: &[Formula], formulas: &Formulas) -> bool {
        formulas.conjuncts(self.statement).iter().all(|part| sentences.contains(part))
    }
}

impl Head<'_> {
    fn recursion(&self, formulas: &mut Formulas, body: Formula) -> Option<Recursion> {
        let cases = formulas.conjuncts(!body).into_iter().map(|case| !case);
        let (step, base): (Vec<_>, Vec<_>) =
            cases.partition(|&case| formulas.summary(case).symbols.contains(&self.symbol));
        let (symbol, arguments) = (self.symbol, self.arguments.clone());
        let is_linear = step.iter().all(|&case| formulas.needs_one_tuple(case, symbol, 8));
        is_linear.then(|| Recursion { symbol, arguments, base: formulas.or(base), step: formulas.or(step) })
    }

    fn atom(&self, formulas: &mut Formulas, symbol: Symbol) -> Formula {
        formulas.add(Node::Atom(symbol, self.arguments.iter().map(|&argument| Term::Variable(argument)).collect()))
    }
}

impl Formulas {
    /// Whether the formula holds for a relation exactly if it holds for a single tuple of it.
    fn needs_one_tuple(&self, formula: Formula, symbol: Symbol, depth: usize) -> bool {
        let mentions = |part: &&Formula| self.summary(**part).symbols.contains(&symbol);
        let does = |part| depth > 0 && self.needs_one_tuple(part, symbol, depth - 1);
        match (&self[formula], formula.is_negated()) {
            (Node::Atom(other, _), false) => *other == symbol,
            (Node::Exists(_, body), false) => does(*body),
            (Node::And(parts), false) => {
                matches!(parts.iter().filter(mentions).collect::<Vec<_>>()[..], [&only] if does(only))
            }
            (Node::And(negated), true) => negated.iter().all(|&case| does(!case)),
            _ => false,
        }
    }

    /// One of the symbols, if more tuples for it could make the formula false.
    fn non_positive(&self, formula: Formula, symbols: &[Symbol]) -> Option<Symbol> {
        let (mut stack, mut seen) = (vec![formula], FxHashSet::default());
        while let Some(formula) = stack.pop() {
            let mentioned = self.summary(formula).symbols.iter().find(|symbol| symbols.contains(symbol));
            let Some(&symbol) = mentioned.filter(|_| seen.insert(formula)) else { continue };
            let counts = |weight: &Term| matches!(weight, Term::Constant(value) if value.as_int() >= Some(0));
            let flips = match &self[formula] {
                Node::Atom(..) if !formula.is_negated() => false,
                Node::And(_) | Node::Exists(..) | Node::ExistsRelations(..) => false,
                Node::Total(sums, comparison, _) if sums.iter().all(|sum| counts(&sum.weight)) => match comparison {
                    Comparison::Greater | Comparison::AtLeast => false,
                    Comparison::Less | Comparison::AtMost => true,
                    Comparison::Equal | Comparison::Unequal => return Some(symbol),
                },
                _ => return Some(symbol),
            };
            stack.extend(self[formula].children().iter().map(|child| child.negated_if(formula.is_negated() != flips)));
        }
        None
    }
}
