//! Splits a search into cubes, for other processes or machines to solve.

use std::{collections::VecDeque, time::Duration};

use super::Search;
use crate::{
    engine::{Lit, Var},
    error::Error,
    structure::{Atom, Literal},
};

/// A short search first shows which atoms matter.
const WARM_UP_CONFLICTS: u64 = 2000;

impl Search {
    /// Conjunctions of literals over the scope, such that every structure satisfies exactly one. There are `count`
    /// of them, but at least one, and at most as many as the scope has structures.
    ///
    /// ```
    /// use modsys::{ConflictDriven, Vocabulary, modules::Clauses};
    /// let x = Vocabulary::new().numbered("x", 4)?;
    /// let mut search = ConflictDriven::new().start(&Clauses::from_iter([x.atoms()]).into())?;
    /// let mut models = 0;
    /// for cube in search.cubes(3)? {
    ///     models += search.models(&cube.into_iter().collect())?.count();
    /// }
    /// assert_eq!(models, 15);
    /// # Ok::<(), modsys::Error>(())
    /// ```
    pub fn cubes(&mut self, count: usize) -> Result<Vec<Vec<Literal>>, Error> {
        let atoms: Vec<Atom> = self.scope().atoms().collect();
        let mut vars: Vec<Var> = (1..=atoms.len() as u32).map(Var).collect();
        self.engine.freeze(vars.iter().copied());
        let mut budget = self.limits.start();
        match self.call(&[], &mut budget.part(Duration::MAX, WARM_UP_CONFLICTS)) {
            Ok(_) | Err(Error::Stopped(_)) => self.engine.sort_by_activity(&mut vars),
            Err(error) => return Err(error),
        }
        // Cubes that propagation settles are split only when no others are left.
        let (mut open, mut settled): (VecDeque<Vec<Lit>>, VecDeque<Vec<Lit>>) = ([Vec::new()].into(), VecDeque::new());
        let mut complete: Vec<Vec<Lit>> = Vec::new();
        let halves = |cube: &[Lit], var: Var| [true, false].map(|value| [cube, &[var.is(value)]].concat());
        while open.len() + settled.len() + complete.len() < count {
            budget.poll()?;
            if let Some(cube) = open.pop_front() {
                match self.engine.best_split(&cube, &vars) {
                    Some(var) => open.extend(halves(&cube, var)),
                    None => settled.push_back(cube),
                }
            } else if let Some(cube) = settled.pop_front() {
                match vars.iter().find(|&&var| cube.iter().all(|lit| lit.var() != var)) {
                    Some(&var) => settled.extend(halves(&cube, var)),
                    None => complete.push(cube),
                }
            } else {
                break;
            }
        }
        let literal = |lit: Lit| atoms[lit.var().index() - 1].is(lit.is_positive());
        Ok(open
            .into_iter()
            .chain(settled)
            .chain(complete)
            .map(|cube| cube.into_iter().map(literal).collect())
            .collect())
    }
}
