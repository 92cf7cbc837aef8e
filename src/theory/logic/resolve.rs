//! Resolves names, and writes out named theories where they are used.

use std::{mem, ptr};

use rustc_hash::FxHashMap;

use super::{
    Declaration, Formula, Formulas, Logic, Node, Recursion, Role, Sum, Symbol, Term, Variable,
    names::{Meaning, Names},
};
use crate::{
    Value,
    theory::{
        Theory, TheoryError,
        files::Files,
        syntax::{self, Aggregate, Binder, Comparison, Form, Item, Name, Operator, Side, Signature, Span},
        with_stack,
    },
};

/// The most subformulas that the uses of named theories may stand for.
const EXPANSION_LIMIT: usize = 1_000_000;

pub type Resolved<T> = Result<T, TheoryError>;

pub struct Resolver<'a> {
    pub logic: Logic,
    pub names: Names<'a>,
    pub variables: Vec<(&'a str, Variable)>,
    /// The named theories and definitions that are being written out, the innermost last.
    pub including: Vec<&'a Name>,
    /// Linear definitions, each with the formula that states it.
    pub recursions: Vec<(Formula, Recursion)>,
    depth: usize,
    expanded: usize,
}

impl Logic {
    pub fn new(files: Files, items: &[Item]) -> Resolved<Self> {
        let logic = Self {
            files,
            formulas: Formulas::new(),
            symbols: Vec::new(),
            variable_count: 0,
            unknowns: Vec::new(),
            sentences: Vec::new(),
            objective: Vec::new(),
            parts: Vec::new(),
            rules: FxHashMap::default(),
            recursions: FxHashMap::default(),
            warnings: Vec::new(),
        };
        let (names, variables, including, recursions) = Default::default();
        let mut resolver = Resolver { logic, names, variables, including, recursions, depth: 0, expanded: 0 };
        items.iter().try_for_each(|item| resolver.declare_item(item))?;
        let mut sentences = Vec::new();
        for item in items {
            match item {
                Item::Sentence(sentence) => sentences.push(resolver.sentence(sentence)?),
                Item::Minimize(aggregate, span) => {
                    resolver.logic.formulas.span = *span;
                    let sum = resolver.sum(aggregate)?;
                    resolver.logic.objective.push((sum, *span));
                }
                _ => {}
            }
        }
        let mut logic = resolver.logic;
        let outputs = logic.symbols_in(Role::Output).map(|(symbol, _)| symbol).collect();
        let all = logic.formulas.and(sentences);
        (logic.unknowns, logic.sentences) = logic.formulas.open_block(outputs, all);
        logic.find_rules(&resolver.recursions);
        Ok(logic)
    }
}

impl<'a> Resolver<'a> {
    fn declare_item(&mut self, item: &'a Item) -> Resolved<()> {
        match item {
            Item::Input(signatures) => signatures.iter().try_for_each(|one| self.declare_relation(one, Role::Input)),
            Item::Output(signatures) => signatures.iter().try_for_each(|one| self.declare_relation(one, Role::Output)),
            Item::Theory(name, body) => self.declare(name, Meaning::Theory(name, body)),
            Item::Module(name, relations) => {
                self.logic.parts.push(name.clone());
                self.declare(name, Meaning::Part(self.logic.parts.len() - 1, relations))
            }
            Item::Import(_) | Item::Minimize(..) | Item::Sentence(_) => Ok(()),
        }
    }

    /// Declaring a relation again in the same way is harmless, so files that share it can be imported together.
    fn declare_relation(&mut self, signature: &'a Signature, role: Role) -> Resolved<()> {
        if let Some((Meaning::Relation(symbol), _)) = self.names.get(&signature.name)
            && (self.logic.symbols[symbol].role, self.logic.symbols[symbol].arity()) == (role, signature.arity)
        {
            return Ok(());
        }
        let symbol = self.new_symbol(signature, role);
        self.declare(&signature.name, Meaning::Relation(symbol))
    }

    fn declare(&mut self, name: &'a Name, meaning: Meaning<'a>) -> Resolved<()> {
        if let Some((_, first)) = self.names.get(name) {
            let help = format!("it is first declared on {}", self.logic.files.describe(first, name.span));
            return Err(self.error(name.span, format!("`{}` is declared twice", name.text)).with_help(help));
        }
        self.names.bind(name, meaning);
        Ok(())
    }

    pub fn new_symbol(&mut self, Signature { name, arity }: &Signature, role: Role) -> Symbol {
        let parameters = (0..*arity).map(|_| self.new_variable()).collect();
        let declaration =
            Declaration { name: name.text.clone(), span: name.span, parameters, role, exposed: false, within: None };
        self.logic.symbols.push(declaration);
        self.logic.symbols.len() - 1
    }

    pub fn new_variable(&mut self) -> Variable {
        self.logic.variable_count += 1;
        self.logic.variable_count - 1
    }

    pub fn bind_variable(&mut self, name: &'a Name) -> Resolved<Variable> {
        if self.variables.len() >= Theory::NESTING_LIMIT {
            return Err(self
                .error(name.span, format!("more than {} variables are in scope", Theory::NESTING_LIMIT))
                .too_large());
        }
        let variable = self.new_variable();
        self.variables.push((&name.text, variable));
        Ok(variable)
    }

    fn sentence(&mut self, sentence: &'a syntax::Formula) -> Resolved<Formula> {
        let outer = mem::replace(&mut self.logic.formulas.span, sentence.span);
        let resolved = self.formula(sentence);
        self.logic.formulas.span = outer;
        resolved
    }

    pub fn formula(&mut self, formula: &'a syntax::Formula) -> Resolved<Formula> {
        self.depth += 1;
        if let Some(outermost) = self.including.first() {
            self.expanded += 1;
            if self.expanded > EXPANSION_LIMIT || self.depth > 5 * Theory::NESTING_LIMIT {
                let limits = format!("{EXPANSION_LIMIT} subformulas, {} deep", 5 * Theory::NESTING_LIMIT);
                let cause = format!("`{}` is too large when it is written out", outermost.text);
                return Err(self.error(outermost.span, cause).with_help(format!("the limit is {limits}")).too_large());
            }
        }
        let resolved = with_stack(|| self.form(&formula.form));
        self.depth -= 1;
        resolved
    }

    fn form(&mut self, form: &'a Form) -> Resolved<Formula> {
        Ok(match form {
            Form::Constant(value) => Formula::FALSE.negated_if(*value),
            Form::Atom(name, terms) => match self.names.meaning(&self.logic, name)? {
                Meaning::Theory(..) | Meaning::Part(..) if terms.is_empty() => self.swapped(name, &[])?,
                _ => {
                    let symbol = self.names.relation(&self.logic, name, terms.len())?;
                    let terms = terms.iter().map(|term| self.term(term)).collect::<Resolved<_>>()?;
                    self.logic.formulas.add(Node::Atom(symbol, terms))
                }
            },
            Form::Swapped(name, swaps) => self.swapped(name, swaps)?,
            Form::Comparison(sides) => self.comparison(&sides.0, sides.1, &sides.2)?,
            Form::Definition(rules) => self.definition(rules)?,
            Form::Not(inner) => !self.formula(inner)?,
            Form::And(parts) => self.all(parts, Self::formula, |_| false)?,
            Form::Block(sentences) => self.all(sentences, Self::sentence, |_| false)?,
            Form::Or(parts) => !self.all(parts, Self::formula, |_| true)?,
            Form::Implies(parts) => !self.all(parts, Self::formula, |position| position + 1 == parts.len())?,
            Form::Equivalent(sides) => {
                let (left, right) = (self.formula(&sides[0])?, self.formula(&sides[1])?);
                self.logic.formulas.equivalent(left, right)
            }
            Form::Exists(binders, body) => self.exists(binders, body, false)?,
            Form::ForAll(binders, body) => !self.exists(binders, body, true)?,
        })
    }

    /// The conjunction of the parts, with those at some positions negated.
    fn all(
        &mut self,
        parts: &'a [syntax::Formula],
        resolve: fn(&mut Self, &'a syntax::Formula) -> Resolved<Formula>,
        negate: impl Fn(usize) -> bool,
    ) -> Resolved<Formula> {
        let signed = |(position, part)| Ok(resolve(self, part)?.negated_if(negate(position)));
        let parts = parts.iter().enumerate().map(signed).collect::<Resolved<Vec<_>>>()?;
        Ok(self.logic.formulas.and(parts))
    }

    fn exists(&mut self, binders: &'a [Binder], body: &'a syntax::Formula, negate: bool) -> Resolved<Formula> {
        let outer = self.variables.len();
        let (mut variables, mut symbols) = (Vec::new(), Vec::new());
        for binder in binders {
            match binder {
                Binder::Variable(name) => variables.push(self.bind_variable(name)?),
                Binder::Relation(signature) => {
                    let symbol = self.new_symbol(signature, Role::Quantified);
                    self.names.bind(&signature.name, Meaning::Relation(symbol));
                    symbols.push(symbol);
                }
            }
        }
        let body = self.formula(body)?.negated_if(negate);
        self.variables.truncate(outer);
        for binder in binders {
            if let Binder::Relation(signature) = binder {
                self.names.unbind(&signature.name.text);
            }
        }
        // Like quantifiers commute. With the relations outside, there is one copy of each.
        let body = self.logic.formulas.exists(&variables, body);
        Ok(if symbols.is_empty() { body } else { self.logic.formulas.exists_relations(&symbols, body) })
    }

    fn swapped(&mut self, name: &Name, swaps: &'a [(Name, Name)]) -> Resolved<Formula> {
        let meaning = self.names.meaning(&self.logic, name)?;
        let new = swaps.iter().map(|(_, new)| self.names.meaning(&self.logic, new)).collect::<Resolved<Vec<_>>>()?;
        for (position, ((old, _), new)) in swaps.iter().zip(new).enumerate() {
            if swaps[..position].iter().any(|(earlier, _)| earlier.text == old.text) {
                return Err(self.error(old.span, format!("`{}` is swapped twice", old.text)));
            }
            self.names.bind(old, new);
        }
        let formula = match meaning {
            Meaning::Theory(declared, body) => self.include(name, declared, body)?,
            Meaning::Part(part, relations) => {
                let relation = |one: &Signature| self.names.relation(&self.logic, &one.name, one.arity);
                let symbols = relations.iter().map(relation).collect::<Resolved<Vec<_>>>()?;
                symbols.iter().for_each(|&symbol| self.logic.symbols[symbol].exposed = true);
                self.logic.formulas.add(Node::Part(part, symbols))
            }
            Meaning::Relation(_) => {
                let error = self.error(name.span, format!("`{}` is a relation, not a theory", name.text));
                return Err(error.with_help("arguments go in round brackets"));
            }
        };
        for (old, _) in swaps {
            if !self.names.unbind(&old.text) && self.logic.warnings.len() < 100 {
                let message = format!("`{}` is not free in `{}`, so swapping it changes nothing", old.text, name.text);
                let warning = self.logic.files.source(old.span).warning_at(old.span.start, message);
                self.logic.warnings.push(warning);
                self.logic.warnings.dedup();
            }
        }
        Ok(formula)
    }

    fn include(&mut self, used: &Name, declared: &'a Name, body: &'a syntax::Formula) -> Resolved<Formula> {
        if let Some(start) = self.including.iter().position(|&name| ptr::eq(name, declared)) {
            let cycle: Vec<_> = self.including[start..].iter().chain([&declared]).map(|name| &*name.text).collect();
            let help = format!("a theory is an abbreviation, and this never ends: {}", cycle.join(" -> "));
            return Err(self.error(used.span, format!("`{}` includes itself", declared.text)).with_help(help));
        }
        self.including.push(declared);
        let variables = mem::take(&mut self.variables);
        let formula = self.formula(body);
        self.variables = variables;
        self.including.pop();
        formula
    }

    fn comparison(&mut self, left: &'a Side, comparison: Comparison, right: &'a Side) -> Resolved<Formula> {
        let node = match (left, right) {
            (Side::Term(left), Side::Term(right)) => {
                let (left, right) = (self.term(left)?, self.term(right)?);
                return Ok(self.logic.formulas.compare(left, comparison, right));
            }
            (Side::Aggregate(left), Side::Term(right)) => {
                Node::Total(vec![self.sum(left)?], comparison, self.term(right)?)
            }
            (Side::Term(_), Side::Aggregate(_)) => return self.comparison(right, comparison.mirrored(), left),
            (Side::Aggregate(left), Side::Aggregate(right)) => {
                let (left, mut right, zero) = (self.sum(left)?, self.sum(right)?, Term::Constant(Value::Int(0)));
                right.weight = Term::Operation(Operator::Minus, Box::new([zero.clone(), right.weight]));
                Node::Total(vec![left, right], comparison, zero)
            }
        };
        Ok(self.logic.formulas.add(node))
    }

    fn sum(&mut self, aggregate: &'a Aggregate) -> Resolved<Sum> {
        let outer = self.variables.len();
        let variables = aggregate.variables.iter().map(|name| self.bind_variable(name)).collect::<Resolved<_>>()?;
        let (condition, weight) = (self.formula(&aggregate.condition)?, self.term(&aggregate.weight)?);
        self.variables.truncate(outer);
        Ok(self.logic.formulas.sum(variables, condition, weight))
    }

    pub fn term(&self, term: &syntax::Term) -> Resolved<Term> {
        Ok(match term {
            syntax::Term::Constant(value) => Term::Constant(value.clone()),
            syntax::Term::Operation(operator, operands) => {
                let operand = |side: usize| with_stack(|| self.term(&operands[side]));
                Term::Operation(*operator, Box::new([operand(0)?, operand(1)?]))
            }
            syntax::Term::Variable(Name { text, span }) => {
                let bound = self.variables.iter().rfind(|(name, _)| name == text).ok_or_else(|| {
                    let help = format!("put `!{text}:` (for all) or `?{text}:` (there exists) before the formula");
                    self.error(*span, format!("the variable `{text}` is not bound")).with_help(help)
                })?;
                Term::Variable(bound.1)
            }
        })
    }

    fn error(&self, span: Span, cause: String) -> TheoryError {
        self.logic.files.error(span, cause)
    }
}
