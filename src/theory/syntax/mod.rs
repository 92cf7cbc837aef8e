//! The syntax tree of a theory, as it was written.

mod cursor;
mod definitions;
mod formulas;
mod items;
pub mod lexer;
mod terms;

use std::{cmp::Ordering, ops::Range};

pub use items::parse;

use crate::Value;

/// A range of bytes in one of a theory's files.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Clone)]
pub struct Signature {
    pub name: Name,
    pub arity: usize,
}

/// `name(variables) in least..most for condition`
pub struct Function {
    pub name: Name,
    pub variables: Vec<Name>,
    pub range: [Term; 2],
    pub condition: Option<Formula>,
}

pub enum Item {
    Input(Vec<Signature>),
    InputFunctions(Vec<Signature>),
    /// None of them is a variable.
    Output(Vec<Binder>),
    /// `cycles name of from, to: edge`
    Cycles(Name, [Name; 2], Formula),
    Theory(Name, Formula),
    /// A part that is written in Rust, and the relations that it is about.
    Module(Name, Vec<Signature>),
    Import(Name),
    Minimize(Side, Span),
    Sentence(Formula),
}

pub struct Formula {
    pub form: Form,
    pub span: Span,
}

pub enum Form {
    Constant(bool),
    /// An atom, or a named theory.
    Atom(Name, Vec<Term>),
    /// A named theory, with old and new names.
    Swapped(Name, Vec<(Name, Name)>),
    Comparison(Box<(Side, Comparison, Side)>),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// Each formula implies the rest. A list, so that a long chain is not deep.
    Implies(Vec<Formula>),
    Equivalent(Box<[Formula; 2]>),
    ForAll(Vec<Binder>, Box<Formula>),
    Exists(Vec<Binder>, Box<Formula>),
    Block(Vec<Formula>),
    Definition(Vec<Rule>),
    Advice(Vec<(Advice, Name)>),
}

/// What the search should do with the atoms of a relation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Advice {
    Try(bool),
    Decide,
}

/// `!variables: head(terms) <- body.`
pub struct Rule {
    pub variables: Vec<Name>,
    pub head: Name,
    pub terms: Vec<Term>,
    pub body: Formula,
}

pub enum Binder {
    Variable(Name),
    Relation(Signature),
    Function(Box<Function>),
}

pub enum Side {
    Term(Term),
    Aggregate(Aggregate),
}

/// The sum of the weight over the values of the variables that meet the condition. A count has the weight 1.
pub struct Aggregate {
    pub variables: Vec<Name>,
    pub condition: Formula,
    pub weight: Term,
}

pub enum Term {
    Variable(Name),
    Constant(Value),
    /// A function with its arguments. Without any, it is a constant unless a function has that name.
    Apply(Name, Vec<Term>),
    Operation(Operator, Box<[Term; 2]>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Quotient,
    Remainder,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl Binder {
    pub fn name(&self) -> &Name {
        match self {
            Self::Variable(name) | Self::Relation(Signature { name, .. }) => name,
            Self::Function(function) => &function.name,
        }
    }
}

impl Comparison {
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }

    /// The same comparison with its sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::Unequal => self,
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
        }
    }
}
