//! The atoms of a running search: a scope that can grow, and the atoms that its expression hides.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    engine::{Bound, Lit, Var},
    error::Error,
    propagator::{AtomIndex, Ladders},
    structure::{Atom, Int, Literal, PartialStructure, Scope},
};

/// Numbers the atoms of the scope from 0, in the order in which they came. A ladder has one number, that of its twin.
pub(super) struct Atoms {
    first: AtomIndex,
    later: Vec<Atom>,
    numbers: FxHashMap<Atom, Var>,
    /// Those of all factors. They are joined when the whole is asked for, so that a step costs no more than its size.
    scopes: Vec<Scope>,
    joined: OnceLock<Scope>,
    /// An atom may be both hidden by one factor and in the scope of another.
    pub hidden: Vec<Atom>,
    pub ladders: Ladders,
}

impl Atoms {
    pub fn new(scope: Scope, ladders: Ladders) -> Self {
        let (later, numbers, joined, hidden) = Default::default();
        Self {
            first: AtomIndex::new(&ladders.compact(&scope)),
            later,
            numbers,
            scopes: vec![scope],
            joined,
            hidden,
            ladders,
        }
    }

    pub fn scope(&self) -> &Scope {
        self.joined.get_or_init(|| self.scopes.iter().cloned().collect())
    }

    /// By number.
    pub fn iter(&self) -> impl Iterator<Item = Atom> {
        self.first.atoms().iter().chain(&self.later).copied()
    }

    /// For a bound, the literal is that of its whole integer.
    pub fn lit(&self, literal: Literal) -> Option<Lit> {
        let literal: Literal = self.ladders.translate(literal);
        let later = || Some(self.numbers.get(&literal.atom().in_scope())?.is(literal.is_positive()));
        self.first.encode(literal).or_else(later)
    }

    /// What a literal says of the number of its atom. A whole integer says nothing.
    pub fn bound(&self, literal: Literal) -> Option<Bound> {
        let (lit, atom): (Lit, Atom) = (self.lit(literal)?, self.ladders.translate(literal).atom());
        let up_to = |most: i64| if lit.is_positive() { lit.at_most(most) } else { !(!lit).at_most(most) };
        atom.bound().map(up_to).or(atom.is_plain().then(|| lit.at_least(1)))
    }

    /// Adds the values of all numbers to a structure.
    pub fn complete(&self, known: &mut PartialStructure, values: &[i64]) {
        let ladders =
            self.ladders.all().iter().filter_map(|ladder| Some((ladder, self.lit(ladder.integer().into())?.var())));
        let twins: FxHashSet<Atom> = self.ladders.all().iter().map(|ladder| ladder.integer()).collect();
        let entries = || self.iter().zip(values.iter().copied());
        known.extend(entries().filter(|entry| entry.0.is_plain()).map(|(atom, value)| atom.is(value == 1)));
        let integers = entries().filter(|entry| entry.0.is_integer() && !twins.contains(&entry.0));
        known.extend(integers.flat_map(|(atom, value)| Int::from(atom).exactly(value)));
        if !twins.is_empty() {
            known.add_stretches(ladders.map(|(ladder, var)| ladder.stretch(values[var.index()])).collect());
        }
    }

    /// The ladders so far, and those of a later factor that no earlier one has touched.
    pub fn ladders_with(&self, later: &Ladders) -> Ladders {
        let mut all: Ladders = self.ladders.clone();
        let untouched = later.all().iter().filter(|ladder| !self.scopes.iter().any(|scope| ladder.meets(scope)));
        untouched.for_each(|ladder| all.insert(ladder));
        all
    }

    pub fn check_vocabulary(&self, mut atoms: impl Iterator<Item = Atom>) -> Result<(), Error> {
        self.iter().next().map_or(Ok(()), |own| atoms.try_for_each(|atom| atom.check_beside(own)))
    }

    /// The bounds for those within the scope. The others constrain nothing, but a hidden one is a slip.
    pub fn encode(&self, literals: impl Iterator<Item = Literal>) -> Result<Vec<Bound>, Error> {
        let (mut lits, mut outside): (Vec<Bound>, FxHashSet<Atom>) = Default::default();
        for literal in literals {
            match self.bound(literal) {
                Some(bound) => lits.push(bound),
                None if self.lit(literal).is_some() => {}
                None => {
                    self.check_vocabulary([literal.atom()].into_iter())?;
                    outside.insert(literal.atom().in_scope());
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

    pub fn add(&mut self, scope: Scope, ladders: Ladders) {
        let compact: Scope = ladders.compact(&scope);
        self.ladders = ladders;
        for (atom, var) in compact.atoms().zip(self.numbers_with(&compact)) {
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
