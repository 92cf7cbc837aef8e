//! Formulas as a shared graph, with negation on its edges.

use std::{
    collections::BTreeMap,
    ops::{Index, Not},
};

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Symbol, Term, Variable};
use crate::{
    Polarity,
    theory::syntax::{Advice, Comparison, Span},
};

/// A node or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    And(Vec<Formula>),
    Atom(Symbol, Vec<Term>),
    Compare(Term, Comparison, Term),
    Exists(Vec<Variable>, Formula),
    ExistsRelations(Vec<Symbol>, Formula),
    /// The total of some sums, compared with a term.
    Total(Vec<Sum>, Comparison, Term),
    /// Some sums plus a term, compared with another term, where unknown integers take part.
    Linear(Vec<Sum>, Comparison, Box<[Term; 2]>),
    /// True, and a hint to the search.
    Advice(Advice, Symbol),
    /// A Rust module, by its position among the parts, applied to relations.
    Part(usize, Vec<Symbol>),
    /// Stands for a second-order subformula where only what the facts decide matters.
    Undecided,
}

/// The sum of the weight over the values of the variables that meet the condition.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Sum {
    pub variables: Vec<Variable>,
    pub condition: Formula,
    pub weight: Term,
    /// The quantifier over the same variables and condition, whose join it shares.
    pub range: Formula,
}

/// What follows from a node's parts.
#[derive(Default)]
pub struct Summary {
    /// The free variables and symbols, sorted.
    pub variables: Vec<Variable>,
    pub symbols: Vec<Symbol>,
    pub height: usize,
    pub parents: usize,
    /// Whether grounding it declares atoms or makes a module.
    pub second_order: bool,
    /// The sentence in which it first occurred.
    pub span: Span,
}

pub struct Formulas {
    nodes: IndexMap<Node, Summary, FxBuildHasher>,
    /// The sentence that new nodes belong to.
    pub span: Span,
}

impl Formula {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize >> 1
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl Node {
    pub fn children(&self) -> Vec<Formula> {
        match self {
            Self::And(parts) => parts.clone(),
            Self::Exists(_, body) | Self::ExistsRelations(_, body) => vec![*body],
            Self::Total(sums, ..) | Self::Linear(sums, ..) => sums.iter().map(|sum| sum.condition).collect(),
            Self::Atom(..) | Self::Compare(..) | Self::Advice(..) | Self::Part(..) | Self::Undecided => Vec::new(),
        }
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Atom(_, terms) => terms.iter().collect(),
            Self::Compare(left, _, right) => vec![left, right],
            Self::Total(sums, _, bound) => sums.iter().map(|sum| &sum.weight).chain([bound]).collect(),
            Self::Linear(sums, _, sides) => sums.iter().map(|sum| &sum.weight).chain(&**sides).collect(),
            _ => Vec::new(),
        }
    }
}

impl Formulas {
    pub fn new() -> Self {
        let mut formulas = Self { nodes: IndexMap::default(), span: Span::default() };
        formulas.add(Node::And(Vec::new()));
        formulas
    }

    /// Every node, each after its parts.
    pub fn all(&self) -> impl ExactSizeIterator<Item = Formula> + use<> {
        (0..self.nodes.len() as u32).map(|index| Formula(index << 1))
    }

    #[inline(always)]
    pub fn summary(&self, formula: Formula) -> &Summary {
        &self.nodes[formula.index()]
    }

    /// The parts of a conjunction; any other formula is its own only part.
    pub fn conjuncts(&self, formula: Formula) -> Vec<Formula> {
        match &self[formula] {
            Node::And(parts) if !formula.is_negated() => parts.clone(),
            _ => vec![formula],
        }
    }

    /// How each symbol of a first-order formula can affect it.
    pub fn polarities(&self, formula: Formula) -> BTreeMap<Symbol, Polarity> {
        let (mut polarities, mut seen): (BTreeMap<Symbol, Polarity>, FxHashSet<Formula>) = Default::default();
        let mut open: Vec<Formula> = vec![formula];
        while let Some(part) = open.pop() {
            match &self[part] {
                _ if !seen.insert(part) => {}
                Node::Atom(symbol, _) => {
                    let polarity: &mut Polarity = polarities.entry(*symbol).or_insert(Polarity::NONE);
                    *polarity = *polarity | Polarity::towards(!part.is_negated());
                }
                node @ (Node::And(_) | Node::Exists(..)) => {
                    open.extend(node.children().into_iter().map(|child| child.negated_if(part.is_negated())));
                }
                node => open.extend(node.children().into_iter().flat_map(|child| [child, !child])),
            }
        }
        // One that no atom shows is read in some other way.
        self.summary(formula).symbols.iter().for_each(|&symbol| _ = polarities.entry(symbol).or_insert(Polarity::BOTH));
        polarities
    }

    /// Adds a node as it is.
    pub fn add(&mut self, node: Node) -> Formula {
        let index = self.nodes.get_index_of(&node).unwrap_or_else(|| {
            let summary = self.summarize(&node);
            self.nodes.insert_full(node, summary).0
        });
        Formula((index as u32) << 1)
    }

    fn summarize(&mut self, node: &Node) -> Summary {
        let mut summary = Summary { span: self.span, ..Summary::default() };
        summary.variables.extend(node.terms().into_iter().flat_map(Term::variables));
        summary.symbols.extend(node.terms().into_iter().flat_map(Term::unknowns));
        for child in node.children() {
            let child = &mut self.nodes[child.index()];
            child.parents += 1;
            summary.variables.extend(&child.variables);
            summary.symbols.extend(&child.symbols);
            summary.height = summary.height.max(child.height + 1);
            summary.second_order |= child.second_order;
        }
        match node {
            Node::Atom(symbol, _) | Node::Advice(_, symbol) => summary.symbols.push(*symbol),
            Node::Part(_, symbols) => summary.symbols.extend(symbols),
            Node::Exists(bound, _) => summary.variables.retain(|variable| !bound.contains(variable)),
            Node::ExistsRelations(bound, _) => summary.symbols.retain(|symbol| bound.binary_search(symbol).is_err()),
            Node::Total(sums, ..) | Node::Linear(sums, ..) => {
                summary.variables.retain(|free| sums.iter().all(|sum| !sum.variables.contains(free)))
            }
            Node::And(_) | Node::Compare(..) | Node::Undecided => {}
        }
        summary.second_order |=
            matches!(node, Node::ExistsRelations(..) | Node::Linear(..) | Node::Advice(..) | Node::Part(..));
        for free in [&mut summary.variables, &mut summary.symbols] {
            free.sort_unstable();
            free.dedup();
        }
        summary
    }
}

impl Index<Formula> for Formulas {
    type Output = Node;

    #[inline(always)]
    fn index(&self, formula: Formula) -> &Node {
        self.nodes.get_index(formula.index()).expect("a formula is a node of its own graph").0
    }
}
