//! A theory with its names resolved, in the few connectives that the grounder knows.

mod definition;
mod formula;
mod functions;
mod matching;
mod maximality;
mod names;
mod pairs;
mod resolve;
mod rules;
mod simplify;
mod term;

pub use definition::{Definition, Recursion};
pub use formula::{Formula, Formulas, Node, Sum};
pub use functions::Range;
pub use maximality::Maximality;
pub use rules::{Equivalence, Rule};
use rustc_hash::FxHashMap;
pub use term::{Operand, Term};

use super::{
    files::Files,
    syntax::{Name, Span},
};
use crate::formats::Warning;

/// A first-order variable. Every binder has its own, so nothing is ever captured.
pub type Variable = usize;

/// A position in [`Logic::symbols`]. Every binder has its own.
pub type Symbol = usize;

/// What is known about a relation symbol before there are any facts.
pub struct Declaration {
    pub name: String,
    pub span: Span,
    /// One variable for each argument, in which the rules are stated.
    pub parameters: Vec<Variable>,
    /// The relation, applied to them.
    pub atom: Formula,
    pub role: Role,
    /// Whether a Rust module sees it, and so needs all its atoms under its name.
    pub exposed: bool,
    /// An outer symbol whose possible tuples are enough for this one.
    pub within: Option<Symbol>,
    pub sort: Sort,
}

pub enum Sort {
    Relation,
    /// An input that has no facts: the components of the graph with this formula over its parameters as edges.
    Cycles(Formula),
    /// An input whose last argument is an integer that the others determine.
    Table,
    /// An integer for each tuple.
    Function(Range),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Input,
    Output,
    Quantified,
}

/// A whole theory.
pub struct Logic {
    pub files: Files,
    pub formulas: Formulas,
    pub symbols: Vec<Declaration>,
    pub variable_count: usize,
    /// The outputs, and the relations of the outermost existential quantifiers.
    pub unknowns: Vec<Symbol>,
    pub sentences: Vec<Formula>,
    pub objective: Vec<(Sum, Span)>,
    /// The same sentences, if one of them says that a model of some others is maximal.
    pub maximality: Option<Maximality>,
    /// The names of the parts that are written in Rust.
    pub parts: Vec<Name>,
    /// What its own scope says about each symbol, by quantifier. The unknowns are under `None`.
    pub rules: FxHashMap<(Option<Formula>, Symbol), Vec<Rule>>,
    /// The recursive definitions that a symbol's scope asserts, under the same keys.
    pub recursions: FxHashMap<(Option<Formula>, Symbol), Recursion>,
    /// Those of which no closure can be taken, by quantifier.
    pub definitions: FxHashMap<Option<Formula>, Vec<Definition>>,
    pub warnings: Vec<Warning>,
}

impl Logic {
    pub fn symbols_in(&self, role: Role) -> impl Iterator<Item = (Symbol, &Declaration)> {
        self.symbols.iter().enumerate().filter(move |(_, declaration)| declaration.role == role)
    }

    /// The inputs that have facts.
    pub fn inputs(&self) -> impl Iterator<Item = (Symbol, &Declaration)> {
        self.symbols_in(Role::Input).filter(|(_, input)| !matches!(input.sort, Sort::Cycles(_)))
    }

    /// Whether the facts alone decide the formula.
    pub fn is_given(&self, formula: Formula) -> bool {
        let summary = self.formulas.summary(formula);
        !summary.second_order && summary.symbols.iter().all(|&symbol| self.symbols[symbol].role == Role::Input)
    }
}

impl Declaration {
    pub fn arity(&self) -> usize {
        self.parameters.len()
    }

    pub fn is_function(&self) -> bool {
        matches!(self.sort, Sort::Function(_))
    }
}
