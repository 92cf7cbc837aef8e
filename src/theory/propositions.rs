//! Propositional sentences as data, for logics that give the connectives a meaning of their own.

use super::{
    TheoryError, deeper,
    syntax::{self, Form, Formula, Item},
};
use crate::formats::Source;

/// The syntax tree of a file of propositional sentences, with nothing simplified.
#[derive(Clone, Debug)]
pub struct Propositions {
    nodes: Vec<Proposition>,
    sentences: Vec<usize>,
}

/// One node of [`Propositions`]. The numbers are the positions of earlier nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Proposition {
    /// `true` or `false`.
    Constant(bool),
    /// A name.
    Atom(String),
    /// `~a`
    Not(usize),
    /// `a & b & c`, or a block.
    And(Vec<usize>),
    /// `a | b | c`
    Or(Vec<usize>),
    /// `a => b`
    Implies(usize, usize),
    /// `a <=> b`
    Equivalent(usize, usize),
}

impl Propositions {
    /// Reads sentences that need no declarations, and refuses everything that is not propositional.
    pub fn read(source: &Source) -> Result<Self, TheoryError> {
        let mut read = Self { nodes: Vec::new(), sentences: Vec::new() };
        for item in syntax::parse(source, 0)? {
            let span = match item {
                Item::Sentence(formula) => {
                    let root = read.add(source, &formula)?;
                    read.sentences.push(root);
                    continue;
                }
                Item::Input(signatures) | Item::InputFunctions(signatures) => signatures[0].name.span,
                Item::Output(unknowns) => unknowns[0].name().span,
                Item::Cycles(name, ..) | Item::Theory(name, _) | Item::Module(name, _) | Item::Import(name) => {
                    name.span
                }
                Item::Minimize(_, span) => span,
            };
            return Err(TheoryError::at(source, span.range(), "a propositional file holds only sentences"));
        }
        Ok(read)
    }

    /// Every occurrence of a subformula, each after its parts.
    pub fn nodes(&self) -> &[Proposition] {
        &self.nodes
    }

    /// The positions of the whole sentences.
    pub fn sentences(&self) -> &[usize] {
        &self.sentences
    }

    fn add(&mut self, source: &Source, formula: &Formula) -> Result<usize, TheoryError> {
        let mut add = |part| deeper(|| self.add(source, part));
        let node = match &formula.form {
            Form::Constant(value) => Proposition::Constant(*value),
            Form::Atom(name, arguments) if arguments.is_empty() => Proposition::Atom(name.text.clone()),
            Form::Not(inner) => Proposition::Not(add(inner)?),
            Form::And(parts) | Form::Block(parts) => Proposition::And(parts.iter().map(add).collect::<Result<_, _>>()?),
            Form::Or(parts) => Proposition::Or(parts.iter().map(add).collect::<Result<_, _>>()?),
            Form::Equivalent(sides) => Proposition::Equivalent(add(&sides[0])?, add(&sides[1])?),
            Form::Implies(parts) => {
                let parts = parts.iter().map(add).collect::<Result<Vec<_>, _>>()?;
                let imply = |then, condition| self.push(Proposition::Implies(condition, then));
                return Ok(parts.into_iter().rev().reduce(imply).unwrap_or_default());
            }
            _ => {
                return Err(TheoryError::at(source, formula.span.range(), "this is not propositional")
                    .with_help("use names without arguments, `true`, `false`, `~`, `&`, `|`, `=>` and `<=>`"));
            }
        };
        Ok(self.push(node))
    }

    fn push(&mut self, node: Proposition) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}
