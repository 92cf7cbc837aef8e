//! Extended selection: the models of the operand that meet a Boolean condition on the equality of relations.
//!
//! The condition is rewritten to plain selections. Each equality that it entails, which a solver finds from the
//! names alone, is selected as well: that changes no model, and propagates from the start.

use std::{
    ops::{BitAnd, BitOr, Not},
    sync::Arc,
};

use indexmap::{IndexMap, IndexSet};
use petgraph::unionfind::UnionFind;

use super::{ConflictDriven, Limits};
use crate::{
    algebra::Module,
    error::Error,
    modules::Clauses,
    propagator::{Context, Propagator},
    structure::{Atom, Conflict, Relation, Scope, Vocabulary},
};

/// The reasoning is only a help, so it is given up rather than hold up the building of an expression.
const MAX_CONFLICTS: u64 = 1000;

/// Equalities of relations, joined by `&`, `|` and `!`. See [`Module::select_where`].
#[derive(Clone, Debug)]
pub struct Condition {
    /// In postfix order, so that nothing recurses.
    steps: Vec<Step>,
}

#[derive(Clone, Debug)]
enum Step {
    Equal(Relation, Relation),
    Not,
    And,
    Or,
}

impl Condition {
    /// The two relations are equal. Both must have the same tuples.
    pub fn equal(left: &Relation, right: &Relation) -> Self {
        Self { steps: vec![Step::Equal(left.clone(), right.clone())] }
    }

    /// Both connectives commute, so the shorter list is the one that moves.
    fn join(self, other: Self, connective: Step) -> Self {
        let (mut longer, shorter) = if self.steps.len() >= other.steps.len() { (self, other) } else { (other, self) };
        longer.steps.extend(shorter.steps.into_iter().chain([connective]));
        longer
    }

    fn module(&self, mut equality: impl FnMut(&Relation, &Relation) -> Module) -> Module {
        let mut stack: Vec<Module> = Vec::new();
        for step in &self.steps {
            let mut pop = || stack.pop().unwrap_or_else(Module::top);
            let built = match step {
                Step::Equal(left, right) => equality(left, right),
                Step::Not => -pop(),
                Step::And => Module::product([pop(), pop()].into_iter().rev()),
                Step::Or => Module::disjunction([pop(), pop()].into_iter().rev()),
            };
            stack.push(built);
        }
        Module::product(stack)
    }

    /// Enough pairs of relations to imply all equalities that the condition entails.
    fn entailed(&self) -> Result<Vec<(Relation, Relation)>, Error> {
        let claims = Vocabulary::new().numbered("equal", self.steps.len())?;
        let mut relations: IndexMap<Option<Atom>, Relation> = IndexMap::new();
        let mut pairs: IndexSet<(usize, usize)> = IndexSet::new();
        let symbolic = self.module(|left, right| {
            let [left, right] =
                [left, right].map(|relation| relations.insert_full(relation.nth(0), relation.clone()).0);
            let claim = claims.nth(pairs.insert_full((left.min(right), left.max(right))).0);
            Clauses::from_iter([claim]).into()
        });
        let links = claims.atoms().zip(pairs).collect();
        let theory = Transitivity { relations: relations.len(), links, apart: None };
        let solver = ConflictDriven::new().limits(Limits::new().conflicts(MAX_CONFLICTS));
        // Relations with equal histories have been equal in every model so far.
        let mut histories: Vec<Vec<usize>> = vec![Vec::new(); relations.len()];
        let mut entailed = Vec::new();
        for later in 1..relations.len() {
            while let Some(earlier) = (0..later).find(|&earlier| histories[earlier] == histories[later]) {
                let query = Transitivity { apart: Some((earlier, later)), ..theory.clone() };
                let Some(model) = solver.start(&(symbolic.clone() * query))?.solve()? else {
                    entailed.push((relations[earlier].clone(), relations[later].clone()));
                    break;
                };
                let classes = theory.classes(|claim| model.holds(claim)).into_labeling();
                histories.iter_mut().zip(classes).for_each(|(history, class)| history.push(class));
            }
        }
        Ok(entailed)
    }
}

impl Not for Condition {
    type Output = Self;

    fn not(mut self) -> Self {
        self.steps.push(Step::Not);
        self
    }
}

impl BitAnd for Condition {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        self.join(other, Step::And)
    }
}

impl BitOr for Condition {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.join(other, Step::Or)
    }
}

impl Module {
    /// The models that meet a condition. Equalities that follow from it propagate like those of
    /// [`select`](Self::select), even if it does not state them.
    ///
    /// ```
    /// use modsys::{Condition, Module, PartialStructure, Vocabulary};
    /// let mut voc = Vocabulary::new();
    /// let (q, r, u) = (voc.numbered("q", 2)?, voc.numbered("r", 2)?, voc.numbered("u", 2)?);
    /// let equal = Condition::equal;
    /// let module = Module::top().select_where(&((!equal(&q, &r) | equal(&r, &u)) & equal(&q, &r)));
    /// let derived = module.apply(&PartialStructure::new().with(r.at(1)?))?;
    /// assert_eq!(derived.to_string(), "{q(1), r(1), u(1)}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn select_where(self, condition: &Condition) -> Self {
        let mut is_misused = false;
        let selected = self
            * condition.module(|left, right| {
                is_misused |= left.zip(right).is_err();
                Self::top().select(left, right)
            });
        let mut entailed = if is_misused { Vec::new() } else { condition.entailed().unwrap_or_default() };
        // A condition without models entails anything, even of relations that do not match.
        entailed.retain(|(left, right)| left.zip(right).is_ok());
        // Each class is a star: one pass gathers its values in the centre, and a second spreads them.
        let spread = entailed.iter().rev().skip(1);
        entailed.iter().chain(spread).fold(selected, |module, (left, right)| module.select(left, right))
    }
}

/// Equality is transitive, and two given relations differ.
#[derive(Clone)]
struct Transitivity {
    relations: usize,
    /// Each atom claims that two relations are equal.
    links: Arc<[(Atom, (usize, usize))]>,
    apart: Option<(usize, usize)>,
}

impl Transitivity {
    fn classes(&self, is_true: impl Fn(Atom) -> bool) -> UnionFind<usize> {
        let mut classes = UnionFind::new(self.relations);
        self.links.iter().filter(|link| is_true(link.0)).for_each(|&(_, (left, right))| _ = classes.union(left, right));
        classes
    }
}

impl Propagator for Transitivity {
    fn scope(&self) -> Scope {
        Scope::new(self.links.iter().map(|link| link.0).collect::<Vec<Atom>>())
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let classes = self.classes(|claim| cx.is_true(claim));
        if self.apart.is_some_and(|(left, right)| classes.equiv(left, right)) {
            return Err(Conflict);
        }
        self.links.iter().filter(|(_, (left, right))| classes.equiv(*left, *right)).try_for_each(|link| cx.set(link.0))
    }
}
