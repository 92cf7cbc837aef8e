//! Resolves names, and writes out named theories where they are used.

use std::{mem, ptr};

use rustc_hash::FxHashMap;

use super::{
    Declaration, Definition, Formula, Formulas, Logic, Node, Role, Sort, Symbol, Term, Variable,
    names::{Meaning, Names},
};
use crate::theory::{
    Theory, TheoryError, deeper,
    files::Files,
    syntax::{self, Advice, Binder, Form, Item, Name, Signature, Span},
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
    pub definitions: Vec<Definition>,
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
            maximality: None,
            parts: Vec::new(),
            rules: FxHashMap::default(),
            recursions: FxHashMap::default(),
            definitions: FxHashMap::default(),
            warnings: Vec::new(),
        };
        let (names, variables, including, definitions) = Default::default();
        let mut resolver = Resolver { logic, names, variables, including, definitions, depth: 0, expanded: 0 };
        items.iter().try_for_each(|item| resolver.declare_item(item))?;
        let mut sentences = Vec::new();
        for item in items {
            match item {
                Item::Sentence(sentence) => sentences.push(resolver.sentence(sentence)?),
                Item::Cycles(name, ends, edge) => resolver.cycles(name, ends, edge)?,
                Item::Output(unknowns) => resolver.output_ranges(unknowns)?,
                Item::Minimize(side, span) => {
                    resolver.logic.formulas.span = *span;
                    let sum = resolver.cost(side)?;
                    resolver.logic.objective.push((sum, *span));
                }
                _ => {}
            }
        }
        let mut logic = resolver.logic;
        let outputs = logic.symbols_in(Role::Output).map(|(symbol, _)| symbol).collect();
        let all = logic.formulas.and(sentences);
        (logic.unknowns, logic.sentences) = logic.formulas.open_block(outputs, all);
        logic.find_rules(&resolver.definitions);
        logic.maximality = logic.find_maximality(&resolver.definitions);
        Ok(logic)
    }
}

impl<'a> Resolver<'a> {
    fn declare_item(&mut self, item: &'a Item) -> Resolved<()> {
        match item {
            Item::Input(signatures) => signatures.iter().try_for_each(|one| self.declare_relation(one, Role::Input)),
            Item::InputFunctions(signatures) => signatures.iter().try_for_each(|one| self.declare_table(one)),
            Item::Output(unknowns) => unknowns.iter().try_for_each(|unknown| match unknown {
                Binder::Relation(signature) => self.declare_relation(signature, Role::Output),
                Binder::Function(function) => {
                    let symbol: Symbol = self.new_function(function, Role::Output);
                    self.declare(&function.name, Meaning::Relation(symbol))
                }
                Binder::Variable(_) => Ok(()),
            }),
            Item::Cycles(name, ..) => {
                let symbol: Symbol = self.new_symbol(&Signature { name: name.clone(), arity: 2 }, Role::Input);
                self.logic.symbols[symbol].sort = Sort::Cycles(Formula::FALSE);
                self.declare(name, Meaning::Relation(symbol))
            }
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
            && matches!(self.logic.symbols[symbol].sort, Sort::Relation)
            && (self.logic.symbols[symbol].role, self.logic.symbols[symbol].arity()) == (role, signature.arity)
        {
            return Ok(());
        }
        let symbol = self.new_symbol(signature, role);
        self.declare(&signature.name, Meaning::Relation(symbol))
    }

    fn declare_table(&mut self, Signature { name, arity }: &'a Signature) -> Resolved<()> {
        let earlier: Option<&Declaration> = self.names.function(&self.logic, name).map(|one| &self.logic.symbols[one]);
        if earlier.is_some_and(|earlier| (earlier.role, earlier.arity()) == (Role::Input, arity + 1)) {
            return Ok(());
        }
        let symbol: Symbol = self.new_symbol(&Signature { name: name.clone(), arity: arity + 1 }, Role::Input);
        self.logic.symbols[symbol].sort = Sort::Table;
        self.declare(name, Meaning::Relation(symbol))
    }

    fn cycles(&mut self, name: &Name, ends: &'a [Name; 2], edge: &'a syntax::Formula) -> Resolved<()> {
        if ends[0].text == ends[1].text {
            return Err(self.error(ends[1].span, format!("`{}` names both ends of an edge", ends[1].text)));
        }
        let symbol: Symbol = self.names.any_relation(&self.logic, name)?;
        self.variables
            .extend(ends.iter().map(|end| end.text.as_str()).zip(self.logic.symbols[symbol].parameters.clone()));
        let formula: Formula = self.sentence(edge)?;
        self.variables.clear();
        let is_later = |&other: &Symbol| other >= symbol && matches!(self.logic.symbols[other].sort, Sort::Cycles(_));
        if !self.logic.is_given(formula) || self.logic.formulas.summary(formula).symbols.iter().any(is_later) {
            let error = self.error(edge.span, "the facts must decide the edges of a graph".to_owned());
            return Err(error.with_help("mention only inputs, and cycles that are declared earlier"));
        }
        self.logic.symbols[symbol].sort = Sort::Cycles(formula);
        Ok(())
    }

    /// A range may mention inputs that are declared after it.
    fn output_ranges(&mut self, unknowns: &'a [Binder]) -> Resolved<()> {
        unknowns.iter().try_for_each(|unknown| match (unknown, self.names.function(&self.logic, unknown.name())) {
            (Binder::Function(function), Some(symbol)) => {
                self.logic.formulas.span = function.name.span;
                self.range(function, symbol)
            }
            _ => Ok(()),
        })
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
        let parameters: Vec<Variable> = (0..*arity).map(|_| self.new_variable()).collect();
        let terms: Vec<Term> = parameters.iter().copied().map(Term::Variable).collect();
        let atom: Formula = self.logic.formulas.add(Node::Atom(self.logic.symbols.len(), terms));
        let (name, span, sort) = (name.text.clone(), name.span, Sort::Relation);
        let declaration = Declaration { name, span, parameters, atom, role, exposed: false, within: None, sort };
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
        let resolved = deeper(|| self.form(&formula.form));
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
            Form::Advice(advice) => self.advice(advice)?,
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

    fn advice(&mut self, advice: &[(Advice, Name)]) -> Resolved<Formula> {
        let mut parts: Vec<Formula> = Vec::new();
        for (advice, name) in advice {
            let symbol: Symbol = self.names.any_relation(&self.logic, name)?;
            parts.push(self.logic.formulas.add(Node::Advice(*advice, symbol)));
        }
        Ok(self.logic.formulas.and(parts))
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
                Binder::Function(function) => {
                    let symbol: Symbol = self.new_function(function, Role::Quantified);
                    self.range(function, symbol)?;
                    self.names.bind(&function.name, Meaning::Relation(symbol));
                    symbols.push(symbol);
                }
            }
        }
        let body = self.formula(body)?.negated_if(negate);
        self.variables.truncate(outer);
        for binder in binders.iter().filter(|binder| !matches!(binder, Binder::Variable(_))) {
            self.names.unbind(&binder.name().text);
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

    pub fn error(&self, span: Span, cause: String) -> TheoryError {
        self.logic.files.error(span, cause)
    }
}
