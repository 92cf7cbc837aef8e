//! Splits a search into cubes, for other processes or machines to solve.

use std::{collections::VecDeque, time::Duration};

use indexmap::IndexMap;

use super::Search;
use crate::{
    engine::{Budget, Engine, Lit, PartId, Var},
    error::Error,
    structure::{Atom, Literal, PartialStructure},
};

/// A short search first shows which atoms matter.
const WARM_UP_CONFLICTS: u64 = 2000;

impl Search {
    /// Conjunctions of literals over the scope, such that every structure satisfies exactly one. There are `count`
    /// of them, but at least one, and at most as many as the scope has structures. An integer is halved once at most.
    ///
    /// ```
    /// use modsys::{ConflictDriven, Vocabulary, modules::Clauses};
    /// let x = Vocabulary::new().numbered("x", 4)?;
    /// let mut search = ConflictDriven::new().start(&Clauses::from_iter([x.atoms()]).into())?;
    /// let mut models = 0;
    /// for cube in search.cubes(3)? {
    ///     models += search.models(&cube.into_iter().collect())?.collect::<Result<Vec<_>, _>>()?.len();
    /// }
    /// assert_eq!(models, 15);
    /// # Ok::<(), modsys::Error>(())
    /// ```
    pub fn cubes(&mut self, count: usize) -> Result<Vec<Vec<Literal>>, Error> {
        let mut budget: Budget = self.begin()?;
        let (ids, nothing): (Vec<PartId>, Vec<Vec<Lit>>) = (self.parts.ids(), self.parts.by_part(&[]));
        // Atoms with their parts, and their variables there.
        let halves: Vec<Atom> =
            self.atoms.scope().atoms().map(|atom| PartialStructure::new().split(atom).atom()).collect();
        let homes = halves.into_iter().filter_map(|atom| Some((self.locate(atom.into())?, atom)));
        let atoms: IndexMap<(PartId, Var), Literal> =
            homes.map(|((part, lit), atom)| ((part, lit.var()), atom.is(lit.is_positive()))).collect();
        atoms.keys().for_each(|&(part, var)| self.parts.engine(part).freeze([var]));
        match self.call_all(&nothing, &mut budget.part(Duration::MAX, WARM_UP_CONFLICTS)) {
            Ok(_) | Err(Error::Stopped(_)) => {}
            Err(error) => return Err(error),
        }
        let hardest = ids.into_iter().max_by_key(|&part| self.parts.engine(part).statistics().total().conflicts);
        let hardest: PartId = hardest.unwrap_or_default();
        let mut vars: Vec<Var> = atoms.keys().filter(|home| home.0 == hardest).map(|home| home.1).collect();
        let engine: &mut Engine = self.parts.engine(hardest);
        engine.sort_by_activity(&mut vars);
        let others = atoms.iter().filter(|(home, _)| home.0 != hardest).map(|(_, literal)| literal.atom());
        let order: Vec<Atom> = vars.iter().map(|&var| atoms[&(hardest, var)].atom()).chain(others).collect();
        let literal =
            |lit: Lit| Some(atoms[&(hardest, lit.var())]).map(|own| if lit.is_positive() { own } else { !own });
        let literals = |cube: Vec<Lit>| cube.into_iter().filter_map(literal).collect();
        // Cubes that propagation settles are split only when no others are left.
        let (mut open, mut settled): (VecDeque<Vec<Lit>>, VecDeque<Vec<Literal>>) =
            ([Vec::new()].into(), VecDeque::new());
        let mut complete: Vec<Vec<Literal>> = Vec::new();
        while open.len() + settled.len() + complete.len() < count {
            budget.poll()?;
            if let Some(cube) = open.pop_front() {
                match engine.best_split(&cube, &vars) {
                    Some(var) => open.extend([true, false].map(|value| [&cube[..], &[var.is(value)]].concat())),
                    None => settled.push_back(literals(cube)),
                }
            } else if let Some(cube) = settled.pop_front() {
                match order.iter().find(|&&atom| cube.iter().all(|literal| literal.atom() != atom)) {
                    Some(atom) => settled.extend([true, false].map(|value| [&cube[..], &[atom.is(value)]].concat())),
                    None => complete.push(cube),
                }
            } else {
                break;
            }
        }
        Ok(open.into_iter().map(literals).chain(settled).chain(complete).collect())
    }
}
