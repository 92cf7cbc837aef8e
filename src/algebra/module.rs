//! `Module`: any propagator, boxed, so that the operators apply to it.

use std::{
    collections::VecDeque,
    ops::{Add, AddAssign, Deref, Mul, MulAssign, Neg},
    sync::Arc,
};

use super::{
    bottom::Bottom, complement::Complement, disjunction::Disjunction, product::Product, projection::Projection,
    renaming::Renaming, selection::Selection,
};
use crate::{
    propagator::{Explanation, Propagator},
    structure::{Atom, IntoAtoms, Relation, Vocabulary},
};

/// An expression of the algebra: `a * b` (product), `a + b` (disjunction), `-a` (complement), and the methods
/// below. It dereferences to a [`Propagator`].
///
/// Any propagator, atom or literal converts with `Module::from`, and can stand on the right of `*` and `+` as it is.
/// Operators cannot fail: their misuse is reported when the expression is solved.
///
/// ```
/// use modsys::{Module, Vocabulary, modules::Clauses};
/// let mut voc = Vocabulary::new();
/// let (x, y) = (voc.proposition("x")?, voc.proposition("y")?);
/// let both = Module::from(Clauses::from_iter([[x], [y]]));
/// // No value of y makes both true.
/// let model = (-both.project(x)).solve()?.expect("x can be false");
/// assert_eq!(model.to_string(), "{~x}");
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone)]
pub struct Module {
    node: Node,
    /// Keeps the names of the atoms alive.
    vocabulary: Option<Vocabulary>,
}

/// Products and disjunctions stay flat, however they are bracketed.
#[derive(Clone)]
enum Node {
    Product(Product),
    Disjunction(Disjunction),
}

impl Module {
    /// The module without models.
    pub fn bottom() -> Self {
        Self::operator(Bottom)
    }

    /// The module of which every structure is a model.
    pub fn top() -> Self {
        Self { node: Node::Product(Product::default()), vocabulary: None }
    }

    /// The product of any number of modules.
    pub fn product(factors: impl IntoIterator<Item: Into<Self>>) -> Self {
        factors.into_iter().map(Into::into).reduce(Mul::mul).unwrap_or_else(Self::top)
    }

    /// The disjunction of any number of modules.
    pub fn disjunction(alternatives: impl IntoIterator<Item: Into<Self>>) -> Self {
        alternatives.into_iter().map(Into::into).reduce(Add::add).unwrap_or_else(Self::bottom)
    }

    /// The structures that agree with some model on the given atoms, which become the scope.
    #[must_use]
    pub fn project(self, onto: impl IntoAtoms) -> Self {
        Self::operator(Projection::onto(self, &onto.into_atoms()))
    }

    /// The projection onto all of the scope but the given atoms: "there are values for these".
    #[must_use]
    pub fn hide(self, atoms: impl IntoAtoms) -> Self {
        Self::operator(Projection::hiding(self, &atoms.into_atoms()))
    }

    /// The models in which two relations are equal. Both must have the same tuples.
    #[must_use]
    pub fn select(self, left: &Relation, right: &Relation) -> Self {
        Self::operator(Selection::new(self, left, right))
    }

    /// This module with, all at once, the second relation of each pair in the place of the first. The two must have
    /// the same tuples.
    #[must_use]
    pub fn rename<'a>(self, pairs: impl IntoIterator<Item = (&'a Relation, &'a Relation)>) -> Self {
        Self::operator(Renaming::new(self, pairs))
    }

    /// Like [`rename`](Self::rename), for pairs of a distinct old atom and a new one.
    pub(crate) fn rename_atoms(self, pairs: impl Iterator<Item = (Atom, Atom)>) -> Self {
        Self::operator(Renaming::of_atoms(self, pairs))
    }

    /// Wraps an operator without computing its scope: its operands hold the names.
    pub(crate) fn operator(operator: impl Propagator) -> Self {
        Self::boxed(Box::new(operator))
    }

    fn boxed(propagator: Box<dyn Propagator>) -> Self {
        Self { node: Node::Product(Product { factors: [propagator].into() }), vocabulary: None }
    }

    fn into_factors(self) -> VecDeque<Box<dyn Propagator>> {
        match self.node {
            Node::Product(mut product) => std::mem::take(&mut product.factors),
            Node::Disjunction(disjunction) => [Box::new(disjunction) as Box<dyn Propagator>].into(),
        }
    }

    fn into_alternatives(self) -> VecDeque<Arc<Self>> {
        match self.node {
            Node::Disjunction(disjunction) => disjunction.alternatives,
            Node::Product(_) => [Arc::new(self)].into(),
        }
    }
}

/// Moves the shorter list, so that a long chain takes linear time whichever way it is bracketed.
fn concatenate<T>(mut left: VecDeque<T>, mut right: VecDeque<T>) -> VecDeque<T> {
    if left.len() >= right.len() {
        left.append(&mut right);
        return left;
    }
    left.into_iter().rev().for_each(|item| right.push_front(item));
    right
}

impl<P: Propagator> From<P> for Module {
    fn from(propagator: P) -> Self {
        let vocabulary = propagator.scope().vocabulary().cloned();
        Self { vocabulary, ..Self::operator(propagator) }
    }
}

/// A copy of an operand, as a [`Shape`](crate::Shape) shows it.
impl From<&dyn Propagator> for Module {
    fn from(operand: &dyn Propagator) -> Self {
        Self { vocabulary: operand.scope().vocabulary().cloned(), ..Self::boxed(operand.boxed()) }
    }
}

impl dyn Propagator {
    /// This module as the type that it was made from, for a [pattern](crate::ConflictDriven::pattern) that looks for
    /// a module of your own.
    pub fn downcast_ref<P: Propagator>(&self) -> Option<&P> {
        let mut module: &dyn Propagator = self;
        while let Some(only) = module.as_any_propagator().downcast_ref::<Product>().and_then(Product::only) {
            module = only;
        }
        module.as_any_propagator().downcast_ref()
    }
}

impl From<Explanation> for Module {
    fn from(explanation: Explanation) -> Self {
        Self::boxed(explanation.0)
    }
}

impl From<Module> for Explanation {
    fn from(module: Module) -> Self {
        Product { factors: module.into_factors() }.into()
    }
}

impl Deref for Module {
    type Target = dyn Propagator;

    fn deref(&self) -> &Self::Target {
        match &self.node {
            Node::Product(product) => product,
            Node::Disjunction(disjunction) => disjunction,
        }
    }
}

impl<M: Into<Self>> Mul<M> for Module {
    type Output = Self;

    fn mul(self, other: M) -> Self {
        let other: Self = other.into();
        let vocabulary = self.vocabulary.clone().or_else(|| other.vocabulary.clone());
        let factors = concatenate(self.into_factors(), other.into_factors());
        Self { node: Node::Product(Product { factors }), vocabulary }
    }
}

impl<M: Into<Self>> Add<M> for Module {
    type Output = Self;

    fn add(self, other: M) -> Self {
        let alternatives = concatenate(self.into_alternatives(), other.into().into_alternatives());
        Self { node: Node::Disjunction(Disjunction { alternatives }), vocabulary: None }
    }
}

impl Neg for Module {
    type Output = Self;

    fn neg(self) -> Self {
        Self::operator(Complement(Arc::new(self)))
    }
}

impl<M: Into<Self>> MulAssign<M> for Module {
    fn mul_assign(&mut self, other: M) {
        *self = std::mem::replace(self, Self::top()) * other;
    }
}

impl<M: Into<Self>> AddAssign<M> for Module {
    fn add_assign(&mut self, other: M) {
        *self = std::mem::replace(self, Self::top()) + other;
    }
}
