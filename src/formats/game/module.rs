//! A game as an algebra expression.

use rustc_hash::FxHashSet;

use super::Game;
use crate::{
    Atom, Error, Module, Relation, Vocabulary,
    formats::expression::{atom, clauses, declare},
};

/// The scope of each level holds the outer variables that it or a deeper level reads, which can be quadratic in all.
const MAX_PASSED_ON: u64 = 1 << 27;

impl Game {
    /// The module of the first player's winning moves, and a new relation whose atom `n - 1` is variable `n`.
    ///
    /// Fails if the variables that are read across levels, counted once for each level, are more than 2^27.
    pub fn to_module(&self, vocabulary: &mut Vocabulary) -> Result<(Module, Relation), Error> {
        let mut uses = vec![0usize; self.parts.len()];
        self.parts.iter().flat_map(|part| &part.links).for_each(|link| uses[link.part] += 1);
        self.check_scopes(uses.clone())?;
        let variables = declare(vocabulary, self.variable_count())?;
        let mut modules: Vec<Option<Module>> = Vec::new();
        for part in &self.parts {
            let mut factors = vec![clauses(&variables, part.clauses.iter())];
            for link in &part.links {
                // The last use takes the module, so that a long prefix is not copied at every level.
                uses[link.part] -= 1;
                let inner = if uses[link.part] == 0 { modules[link.part].take() } else { modules[link.part].clone() };
                let inner = inner.expect("a part is kept until its last use");
                let required = if link.holds { inner } else { -inner };
                factors.push(match link.guard {
                    Some(guard) => clauses(&variables, [&[-guard][..]].into_iter()) + required,
                    None => required,
                });
            }
            let hidden: Vec<Atom> = part.hidden.iter().map(|&variable| atom(&variables, variable)).collect();
            modules.push(Some(Module::product(factors).hide(hidden)));
        }
        // A move may be asked about, even if all that bears its name is bound further in.
        let hidden: FxHashSet<u32> = self.parts.iter().flat_map(|part| &part.hidden).copied().collect();
        let shadowed = self.moves.iter().filter(|variable| hidden.contains(variable));
        let game: Module = modules.pop().flatten().expect("no part links to the last one");
        let moves: Vec<Atom> = shadowed.map(|&variable| atom(&variables, variable)).collect();
        Ok((if moves.is_empty() { game } else { game * Module::top().project(moves) }, variables))
    }

    /// Adds up the sizes of the scopes without building each. `uses` has the number of links to each part.
    fn check_scopes(&self, mut uses: Vec<usize>) -> Result<(), Error> {
        if self.parts.len() as u64 * u64::from(self.variable_count) <= MAX_PASSED_ON {
            return Ok(());
        }
        let (mut scopes, mut total): (Vec<FxHashSet<u32>>, u64) = (Vec::new(), 0);
        for part in &self.parts {
            let mut scope: FxHashSet<u32> = FxHashSet::default();
            for link in &part.links {
                uses[link.part] -= 1;
                match uses[link.part] == 0 && scope.is_empty() {
                    true => scope = std::mem::take(&mut scopes[link.part]),
                    false => scope.extend(&scopes[link.part]),
                }
            }
            let guards = part.links.iter().filter_map(|link| link.guard.as_ref());
            scope.extend(part.clauses.iter().flatten().chain(guards).map(|literal| literal.unsigned_abs()));
            part.hidden.iter().for_each(|variable| _ = scope.remove(variable));
            total += scope.len() as u64;
            if total > MAX_PASSED_ON {
                let what = "variables read across quantifier blocks, counted once for each block";
                return Err(Error::TooLarge { what, limit: MAX_PASSED_ON });
            }
            scopes.push(scope);
        }
        Ok(())
    }
}
