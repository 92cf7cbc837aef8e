//! `Program`: the statements of a ground logic program.

use std::{collections::BTreeMap, ops::Range};

use rustc_hash::FxHashMap;

use super::{
    Semantics,
    rules::{Rule, Rules, Threshold, positive},
};
use crate::{
    Atom, IntoAtoms, Literal, Objective, PartialStructure, Vocabulary,
    engine::Lit,
    formats::{ReadError, ReadErrorKind},
};

/// A ground logic program over the atoms of a vocabulary. In a body, `!atom` is default negation.
///
/// An atom that the program mentions is false unless a rule derives it or it is a [parameter](Self::parameter).
///
/// ```
/// use modsys::{Vocabulary, logics::program::{Body, Program, Semantics}};
///
/// let mut voc = Vocabulary::new();
/// let (pick, enough) = (voc.numbered("pick", 3)?, voc.proposition("enough")?);
/// let mut program = Program::new(&voc);
/// program.choice(pick.atoms(), Body::empty());
/// program.rule([enough], Body::at_least(pick.atoms().map(|atom| (1, atom)), 2));
/// program.constraint([!enough]);
/// assert_eq!(program.module(Semantics::Stable)?.count_models()?, 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) name: String,
    pub(super) vocabulary: Vocabulary,
    /// Atom `i` is variable `i + 1`.
    pub(super) atoms: Vec<Atom>,
    /// The inverse of `atoms`. A program that is read has no use for it, so it is filled in when it is needed.
    vars: FxHashMap<Atom, Lit>,
    pub(super) rules: Rules,
    /// By priority.
    pub(super) costs: BTreeMap<i64, Vec<(i64, Lit)>>,
    pub(super) projection: Option<Vec<Lit>>,
    pub(super) kept: Vec<Lit>,
    /// Each with a part of `texts` and a part of `conditions`.
    pub(super) outputs: Vec<(Range<usize>, Range<usize>)>,
    pub(super) edges: Vec<((i64, i64), Range<usize>)>,
    pub(super) texts: String,
    pub(super) conditions: Vec<Lit>,
}

/// The body of a rule. Any collection of atoms or literals converts to their conjunction.
#[derive(Clone, Debug)]
pub struct Body {
    literals: Vec<Literal>,
    threshold: Option<Threshold>,
}

impl Body {
    /// The body that always holds.
    pub fn empty() -> Self {
        Self { literals: Vec::new(), threshold: None }
    }

    /// Holds if the weights of the literals that hold add up to `bound` or more.
    pub fn at_least(terms: impl IntoIterator<Item = (u64, impl Into<Literal>)>, bound: i64) -> Self {
        let (weights, literals) = terms.into_iter().map(|(weight, literal)| (weight, literal.into())).unzip();
        Self { literals, threshold: Some(Threshold { weights, bound }) }
    }
}

impl<I: IntoIterator<Item: Into<Literal>>> From<I> for Body {
    fn from(literals: I) -> Self {
        Self { literals: literals.into_iter().map(Into::into).collect(), threshold: None }
    }
}

impl Program {
    /// A program without statements. Its modules declare their auxiliary atoms in `vocabulary`.
    pub fn new(vocabulary: &Vocabulary) -> Self {
        let (atoms, vars, rules, costs, projection, kept, outputs, edges, texts, conditions) = Default::default();
        let (name, vocabulary) = ("<program>".to_owned(), vocabulary.clone());
        Self { name, vocabulary, atoms, vars, rules, costs, projection, kept, outputs, edges, texts, conditions }
    }

    /// Adds `h1 | ... | hn :- body`.
    pub fn rule(&mut self, head: impl IntoIterator<Item = Atom>, body: impl Into<Body>) -> &mut Self {
        self.add(false, head, body.into())
    }

    /// Adds `{h1; ...; hn} :- body`.
    pub fn choice(&mut self, head: impl IntoIterator<Item = Atom>, body: impl Into<Body>) -> &mut Self {
        self.add(true, head, body.into())
    }

    /// Adds `atom.`
    pub fn fact(&mut self, atom: Atom) -> &mut Self {
        self.rule([atom], Body::empty())
    }

    /// Adds `:- body`.
    pub fn constraint(&mut self, body: impl Into<Body>) -> &mut Self {
        self.rule([], body)
    }

    /// Lets atoms be true without a rule: the inputs of the program, which other modules may constrain.
    pub fn parameter(&mut self, atoms: impl IntoAtoms) -> &mut Self {
        self.choice(atoms.into_atoms(), Body::empty())
    }

    /// Adds the costs of some literals to the objective. A higher priority counts first.
    pub fn minimize(&mut self, priority: i64, costs: impl IntoIterator<Item = (i64, impl Into<Literal>)>) -> &mut Self {
        let costs: Vec<(i64, Lit)> = costs.into_iter().map(|(cost, literal)| (cost, self.lit(literal))).collect();
        self.costs.entry(priority).or_default().extend(costs);
        self
    }

    /// Adds an edge that is present where all of `condition` holds. The present edges must form no cycle.
    pub fn edge(&mut self, from: i64, to: i64, condition: impl IntoIterator<Item: Into<Literal>>) -> &mut Self {
        let condition = self.lits(condition);
        self.add_edge(from, to, &condition);
        self
    }

    /// Shows a text in the answers in which all of `condition` holds.
    pub fn show(&mut self, text: &str, condition: impl IntoIterator<Item: Into<Literal>>) -> &mut Self {
        let condition = self.lits(condition);
        self.add_output(text, &condition);
        self
    }

    /// Leaves these atoms in the scope of a [translation](Self::translate), so that other modules can constrain them.
    pub fn keep(&mut self, atoms: impl IntoAtoms) -> &mut Self {
        let atoms = self.lits(atoms.into_atoms());
        self.kept.extend(atoms);
        self
    }

    /// The vocabulary of the program's atoms.
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// The atoms that the program mentions: the scope of its [module](Self::module).
    pub fn atoms(&self) -> impl ExactSizeIterator<Item = Atom> {
        self.atoms.iter().copied()
    }

    /// Each text that can be shown, with the literals that must hold for it. This is how to find an atom by its name
    /// in a program that was read.
    pub fn outputs(&self) -> impl Iterator<Item = (&str, Vec<Literal>)> {
        self.outputs.iter().map(|(text, condition)| {
            let literals = self.conditions[condition.clone()].iter().map(|&lit| self.literal(lit));
            (&self.texts[text.clone()], literals.collect())
        })
    }

    /// The texts that a model of the program's [module](Self::module) shows.
    pub fn shown<'a>(&'a self, model: &PartialStructure) -> impl Iterator<Item = &'a str> {
        self.outputs()
            .filter(|(_, condition)| condition.iter().all(|literal| model.holds(literal)))
            .map(|(text, _)| text)
    }

    /// What to minimize over the program's [module](Self::module), if anything: one level for each priority.
    pub fn objective(&self) -> Option<Objective> {
        self.objective_over(|lit| self.literal(lit))
    }

    /// Refuses the first rule that has no meaning in the semantics.
    pub fn check(&self, semantics: Semantics) -> Result<(), ReadError> {
        match semantics {
            Semantics::Stable => Ok(()),
            Semantics::Grounded => self.refuse(
                |rule| rule.is_disjunctive(),
                "this rule is disjunctive, and the grounded semantics is defined for normal programs only",
            ),
        }
    }

    pub(super) fn refuse(&self, is_refused: impl Fn(&Rule<'_>) -> bool, cause: &str) -> Result<(), ReadError> {
        let refusal = |rule: Rule<'_>| ReadError::new(ReadErrorKind::Unsupported, &self.name, rule.line, cause);
        self.rules.iter().find(is_refused).map(refusal).map_or(Ok(()), Err)
    }

    pub(super) fn objective_over(&self, literal: impl Fn(Lit) -> Literal) -> Option<Objective> {
        let term = |&(cost, lit): &(i64, Lit)| (cost, literal(lit));
        self.costs.values().rev().map(|costs| Objective::minimize(costs.iter().map(term))).reduce(Objective::then)
    }

    pub(super) fn literal(&self, lit: Lit) -> Literal {
        self.atoms[lit.var().index() - 1].is(lit.is_positive())
    }

    pub(super) fn add_edge(&mut self, from: i64, to: i64, condition: &[Lit]) {
        let condition = self.add_condition(condition);
        self.edges.push(((from, to), condition));
    }

    pub(super) fn add_output(&mut self, text: &str, condition: &[Lit]) {
        let condition = self.add_condition(condition);
        self.outputs.push((self.texts.len()..self.texts.len() + text.len(), condition));
        self.texts.push_str(text);
    }

    fn add_condition(&mut self, condition: &[Lit]) -> Range<usize> {
        self.conditions.extend_from_slice(condition);
        self.conditions.len() - condition.len()..self.conditions.len()
    }

    fn add(&mut self, is_choice: bool, head: impl IntoIterator<Item = Atom>, body: Body) -> &mut Self {
        let (mut head, literals) = (self.lits(head), self.lits(body.literals));
        self.rules.push(is_choice, &mut head, &literals, body.threshold, 0);
        self
    }

    fn lits(&mut self, literals: impl IntoIterator<Item: Into<Literal>>) -> Vec<Lit> {
        literals.into_iter().map(|literal| self.lit(literal)).collect()
    }

    fn lit(&mut self, literal: impl Into<Literal>) -> Lit {
        let literal: Literal = literal.into();
        let known = self.vars.len();
        self.vars.extend(self.atoms[known..].iter().copied().zip((known + 1..).map(positive)));
        let var = self.vars.entry(literal.atom()).or_insert_with(|| {
            self.atoms.push(literal.atom());
            positive(self.atoms.len())
        });
        var.is(literal.is_positive())
    }
}
