//! The atoms of a running search: a scope that can grow, and the atoms that its expression hides.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    engine::{Lit, Var},
    error::Error,
    propagator::AtomIndex,
    structure::{Atom, Literal, Scope},
};

/// Numbers the atoms of the scope from 0, in the order in which they came.
pub(super) struct Atoms {
    first: AtomIndex,
    later: Vec<Atom>,
    numbers: FxHashMap<Atom, Var>,
    /// Those of all factors. They are joined when the whole is asked for, so that a step costs no more than its size.
    scopes: Vec<Scope>,
    joined: OnceLock<Scope>,
    /// An atom may be both hidden by one factor and in the scope of another.
    pub hidden: Vec<Atom>,
}

impl Atoms {
    pub fn new(scope: Scope) -> Self {
        let (later, numbers, joined, hidden) = Default::default();
        Self { first: AtomIndex::new(&scope), later, numbers, scopes: vec![scope], joined, hidden }
    }

    pub fn scope(&self) -> &Scope {
        self.joined.get_or_init(|| self.scopes.iter().cloned().collect())
    }

    /// By number.
    pub fn iter(&self) -> impl Iterator<Item = Atom> {
        self.first.atoms().iter().chain(&self.later).copied()
    }

    pub fn lit(&self, literal: Literal) -> Option<Lit> {
        self.first.encode(literal).or_else(|| Some(self.numbers.get(&literal.atom())?.is(literal.is_positive())))
    }

    pub fn check_vocabulary(&self, mut atoms: impl Iterator<Item = Atom>) -> Result<(), Error> {
        self.iter().next().map_or(Ok(()), |own| atoms.try_for_each(|atom| atom.check_beside(own)))
    }

    /// The literals for those within the scope. The others constrain nothing, but a hidden one is a slip.
    pub fn encode(&self, literals: impl Iterator<Item = Literal>) -> Result<Vec<Lit>, Error> {
        let (mut lits, mut outside): (Vec<Lit>, FxHashSet<Atom>) = Default::default();
        for literal in literals {
            match self.lit(literal) {
                Some(lit) => lits.push(lit),
                None => {
                    self.check_vocabulary([literal.atom()].into_iter())?;
                    outside.insert(literal.atom());
                }
            }
        }
        let hidden: &[Atom] = if outside.is_empty() { &[] } else { &self.hidden };
        hidden
            .iter()
            .find(|atom| outside.contains(atom))
            .map_or(Ok(lits), |atom| Err(Error::HiddenAtom { atom: atom.to_string() }))
    }

    /// The numbers that the atoms of a scope have once it is [added](Self::add).
    pub fn numbers_with(&self, scope: &Scope) -> Vec<Var> {
        let mut unused = (self.first.atoms().len() + self.later.len()) as u32..;
        scope
            .atoms()
            .filter_map(|atom| self.lit(atom.into()).map(Lit::var).or_else(|| unused.next().map(Var)))
            .collect()
    }

    pub fn add(&mut self, scope: Scope) {
        for (atom, var) in scope.atoms().zip(self.numbers_with(&scope)) {
            if self.lit(atom.into()).is_none() {
                self.numbers.insert(atom, var);
                self.later.push(atom);
            }
        }
        if let Some(joined) = self.joined.take() {
            self.scopes = vec![joined];
        }
        self.scopes.push(scope);
    }
}
