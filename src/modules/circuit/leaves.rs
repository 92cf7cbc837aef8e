//! What a circuit has besides conjunctions and if-then-else gates.

use std::{
    hash::{Hash, Hasher},
    sync::Arc,
};

use crate::{
    Atom, Module, Number,
    engine::{self, Lit, Node, Var},
    structure::InequalityOver,
};

pub(crate) type Gates = engine::Circuit<Leaf>;

#[derive(Clone, Debug)]
pub(crate) enum Leaf {
    Atom(Atom),
    AtLeast(Arc<Threshold>),
    Module(Box<Module>),
    /// Some values of the atoms make the gate true. They occur nowhere else. Only the grounder has these.
    Exists(Box<(Vec<Atom>, Lit)>),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Threshold(pub InequalityOver<Lit>);

impl Hash for Threshold {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.0.terms, &self.0.degree).hash(state);
    }
}

impl Gates {
    #[inline]
    pub(crate) fn atom(&self, var: Var) -> Option<Atom> {
        if let Node::Leaf(&Leaf::Atom(atom)) = self.node(var) { Some(atom) } else { None }
    }

    /// The inputs of a gate or a threshold, each in every sign in which it helps to make `lit` true.
    pub(super) fn all_helpers(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let terms: &[(Number, Lit)] = match self.node(lit.var()) {
            Node::Leaf(Leaf::AtLeast(threshold)) => &threshold.0.terms,
            _ => &[],
        };
        self.helpers(lit).chain(terms.iter().map(move |term| term.1.is(lit.is_positive())))
    }
}

/// "The weights of the true literals reach the bound", as a constant, a conjunction or a disjunction. If it is none of
/// those, the error is the inequality, with positive weights on distinct nodes.
pub(crate) fn threshold<T>(
    circuit: &mut engine::Circuit<T>,
    terms: impl IntoIterator<Item = (Number, Lit)>,
    bound: Number,
) -> Result<Lit, InequalityOver<Lit>> {
    let InequalityOver { mut terms, mut degree } = InequalityOver::at_least(terms, bound);
    if let Some((weight, Lit::TRUE)) = terms.first() {
        degree -= weight;
    }
    terms.retain(|(weight, lit)| *weight != 0 && lit.var() != Lit::TRUE.var());
    let slack = &terms.iter().map(|term| &term.0).sum::<Number>() - &degree;
    let lits = terms.iter().map(|term| term.1);
    if degree <= 0 || slack < 0 {
        Ok(Lit::TRUE.is(degree <= 0))
    } else if terms.iter().all(|term| term.0 >= degree) {
        Ok(circuit.or(lits))
    } else if terms.iter().all(|term| term.0 > slack) {
        Ok(circuit.and(lits))
    } else {
        Err(InequalityOver { terms, degree })
    }
}
