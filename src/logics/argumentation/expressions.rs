//! Each semantics as an expression of the algebra. The files in `theories/` say the same in the theory language.

use std::iter::once;

use super::{Semantics, part::Part};
use crate::{
    Atom, Error, Module, Vocabulary,
    modules::{Clauses, TryFirst},
};

/// The models of `module`; or, with goals, those of them in which the set of true goals is maximal.
pub(super) struct Formulation {
    pub module: Module,
    pub goals: Option<Vec<Atom>>,
}

/// The building blocks, over three atoms for each argument of a part.
pub(super) struct Expressions<'a> {
    part: &'a Part<'a>,
    vocabulary: Vocabulary,
    /// The argument is in the set.
    pub inside: Vec<Atom>,
    /// The set attacks it.
    pub out: Vec<Atom>,
    /// One of the two.
    range: Vec<Atom>,
}

impl<'a> Expressions<'a> {
    /// In a vocabulary of their own.
    pub fn new(part: &'a Part<'a>) -> Result<Self, Error> {
        let mut this = Self::over(part, Vec::new(), &Vocabulary::new())?;
        this.inside = this.declare("in")?;
        Ok(this)
    }

    pub fn over(part: &'a Part<'a>, inside: Vec<Atom>, vocabulary: &Vocabulary) -> Result<Self, Error> {
        let mut this = Self { part, vocabulary: vocabulary.clone(), inside, out: Vec::new(), range: Vec::new() };
        (this.range, this.out) = (this.declare("range")?, this.declare("out")?);
        Ok(this)
    }

    pub fn formulation(&self, semantics: Semantics) -> Result<Formulation, Error> {
        let (module, goals) = match semantics {
            Semantics::Complete => (self.complete(), None),
            Semantics::Preferred => (self.complete(), Some(&self.inside)),
            Semantics::Grounded => (self.exactly(&self.part.close(&[]).accepted), None),
            Semantics::Stable => (self.conflict_free() * self.covers(|_| None), None),
            Semantics::SemiStable => (self.admissible() * self.range_is_inside_or_out(), Some(&self.range)),
            Semantics::Stage => (self.conflict_free() * self.covers(|a| Some(self.range[a])), Some(&self.range)),
            Semantics::Ideal => (self.admissible() * -self.attacked_by_an_admissible_set()?, Some(&self.inside)),
        };
        Ok(Formulation { module, goals: goals.cloned() })
    }

    /// The set attacks none of its members and all of their attackers.
    pub fn admissible(&self) -> Module {
        let (inside, out, mut clauses) = (&self.inside, &self.out, self.no_self_attackers());
        let mut is_target = self.part.target_marks();
        for a in self.arguments() {
            clauses.add_implication([out[a]], self.threats(a).map(|b| inside[b]));
            clauses.extend(self.threats(a).map(|b| [!inside[b], out[a].into()]));
            if !self.part.attacks_itself(a) {
                is_target.mark(a);
                clauses.add([!inside[a], !out[a]]);
                // Against an attacker that it attacks back, an argument defends itself.
                clauses.extend(self.attackers(a).filter(|&b| !is_target.has(b)).map(|b| [!inside[a], out[b].into()]));
            }
        }
        self.members_first(clauses)
    }

    fn complete(&self) -> Module {
        self.admissible() * self.holds_what_it_defends()
    }

    /// Taking an argument in decides all its neighbours, and leaving it out decides next to nothing.
    fn members_first(&self, clauses: Clauses) -> Module {
        Module::from(clauses) * TryFirst::new(&self.inside)
    }

    fn holds_what_it_defends(&self) -> Clauses {
        let defended = |a| self.attackers(a).map(|b| !self.out[b]).chain(once(self.inside[a].into()));
        self.arguments().filter(|&a| !self.part.attacks_itself(a)).map(defended).collect()
    }

    fn conflict_free(&self) -> Module {
        let (mut clauses, mut is_target) = (self.no_self_attackers(), self.part.target_marks());
        for a in self.arguments().filter(|&a| !self.part.attacks_itself(a)) {
            is_target.mark(a);
            // A mutual attack needs its clause once.
            let rivals = self.threats(a).filter(|&b| a < b || !is_target.has(b));
            clauses.extend(rivals.map(|b| [!self.inside[a], !self.inside[b]]));
        }
        self.members_first(clauses)
    }

    /// The set holds or attacks each argument whose condition, if it has one, is true.
    fn covers(&self, condition: impl Fn(usize) -> Option<Atom>) -> Clauses {
        let mut clauses = Clauses::new();
        for a in self.arguments() {
            clauses.add_implication(condition(a), once(a).chain(self.threats(a)).map(|b| self.inside[b]));
        }
        clauses
    }

    fn range_is_inside_or_out(&self) -> Clauses {
        let mut clauses = Clauses::new();
        for a in self.arguments() {
            let (range, ways) = (self.range[a], [self.inside[a], self.out[a]]);
            clauses.add_implication([range], ways).extend(ways.map(|way| [!way, range.into()]));
        }
        clauses
    }

    fn attacked_by_an_admissible_set(&self) -> Result<Module, Error> {
        let other = Self::over(self.part, self.declare("other")?, &self.vocabulary)?;
        let hits = |a: usize| Clauses::from_iter([[self.inside[a]], [other.out[a]]]);
        Ok((other.admissible() * Module::disjunction(self.arguments().map(hits))).project(&self.inside))
    }

    fn exactly(&self, members: &[u32]) -> Module {
        let unit = |a: usize| [self.inside[a].is(members.binary_search(&self.part.origin(a)).is_ok())];
        self.arguments().map(unit).collect::<Clauses>().into()
    }

    fn no_self_attackers(&self) -> Clauses {
        self.arguments().filter(|&a| self.part.attacks_itself(a)).map(|a| [!self.inside[a]]).collect()
    }

    /// The attackers that can be in a conflict-free set.
    fn threats(&self, a: usize) -> impl Iterator<Item = usize> {
        self.attackers(a).filter(|&b| !self.part.attacks_itself(b))
    }

    fn attackers(&self, a: usize) -> impl Iterator<Item = usize> {
        self.part.attackers(a)
    }

    fn arguments(&self) -> std::ops::Range<usize> {
        0..self.part.len()
    }

    fn declare(&self, stem: &str) -> Result<Vec<Atom>, Error> {
        let name = self.vocabulary.unused_name(stem);
        Ok(self.vocabulary.clone().numbered(&name, self.part.len())?.atoms().collect())
    }
}
