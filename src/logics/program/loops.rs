//! For each component of a program: "some set of its atoms is unfounded".
//!
//! A component whose encoding is not Horn gets two blocks: a Horn one, which finds fewer sets but finds them early, and
//! the exact one. Where every cycle passes through a disjunction, the Horn block finds next to nothing, and is left out.

use super::{Semantics, completion::Completion, components::Components, equations::Equations, rules::Rules};
use crate::{
    Atom, Error, Module,
    engine::{Lit, Var},
    modules::{Auxiliaries, Factors, Target, Term, Witness},
};

pub struct Loops<'a> {
    pub rules: &'a Rules,
    pub completion: Completion,
    pub components: Components,
    pub semantics: Semantics,
}

impl Loops<'_> {
    /// Modules that have no model, all of them, exactly if no true atom is unfounded.
    pub fn blocks(
        &self,
        equations: &Equations,
        auxiliaries: &mut Auxiliaries,
        mut atom_of: impl FnMut(Var) -> Atom,
    ) -> Result<Vec<Module>, Error> {
        let mut blocks: Vec<Module> = Vec::new();
        for (index, component) in self.components.all.iter().enumerate() {
            // The set must have a true atom among `suspects`. Returns whether a set outside the head cycles may be missed.
            let mut add = |suspects: &[Lit], is_exact: bool| {
                let mut factors = Factors::default();
                let mut to = factors.writer(auxiliaries, equations.vars(), &mut atom_of);
                let values: Vec<Lit> = component.atoms.iter().map(|&atom| equations.value(atom)).collect();
                let suspects = suspects.iter().filter_map(|&atom| self.components.place(atom, index));
                let mut witness = Witness::new(&mut to, Lit::TRUE, values, suspects, is_exact)?;
                self.add_rules(&mut witness, equations, index)?;
                let has_left_out = witness.has_left_out;
                blocks.push(factors.into_module());
                Ok::<bool, Error>(has_left_out)
            };
            // A set outside the head cycles is left to the Horn block, or to the completion if it has no cycle.
            let misses_more = !component.has_only_head_cycles && add(&component.atoms, false)?;
            let suspects = if misses_more { &component.atoms } else { &component.head_cycle_atoms };
            if !suspects.is_empty() {
                add(suspects, true)?;
            }
        }
        Ok(blocks)
    }

    fn add_rules(
        &self,
        to: &mut Witness<'_, impl Target<Lit = Lit>>,
        equations: &Equations,
        component: usize,
    ) -> Result<(), Error> {
        let place = |lit: Lit| self.components.place(lit, component);
        let term = |&lit: &Lit| match place(lit) {
            Some(place) if lit.is_positive() => Term::Inside(place),
            Some(place) if self.semantics == Semantics::Grounded => Term::NotInside(place),
            _ => Term::Outside(equations.value(lit)),
        };
        let (mut terms, mut heads): (Vec<Term<Lit>>, Vec<usize>) = Default::default();
        for own in self.components.all[component].rules.chunk_by(|a, b| a.0 == b.0) {
            let (index, first) = (own[0].0 as usize, own[0].1 as usize);
            let rule = self.rules.get(index);
            let has_head_cycle = rule.is_disjunctive() && own.len() > 1;
            let Completion { bodies, supports } = &self.completion;
            let holds = if has_head_cycle { bodies[index] } else { supports[rule.first_head + first] };
            // Another rule with the same disjunction may be the one that gives the support.
            let own_body: Option<Lit> = Some(bodies[index]).filter(|&body| body != holds);
            terms.clear();
            terms.extend(rule.body.iter().map(term));
            let weights = rule.threshold.map(|threshold| (&threshold.weights[..], threshold.bound));
            to.body([holds].into_iter().chain(own_body).map(|lit| equations.value(lit)), &terms, weights)?;
            terms.clear();
            terms.extend(rule.head.iter().take_while(|_| has_head_cycle).map(term));
            heads.clear();
            heads.extend(own.iter().filter_map(|&(_, position)| place(rule.head[position as usize])));
            to.heads(&heads, &terms)?;
        }
        Ok(())
    }
}
