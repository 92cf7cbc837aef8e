//! A game as an algebra expression.

use super::Game;
use crate::{
    Atom, Error, Module, Relation, Vocabulary,
    formats::expression::{atom, clauses, declare},
};

impl Game {
    /// The module of the first player's winning moves, and a new relation whose atom `n - 1` is variable `n`.
    pub fn to_module(&self, vocabulary: &mut Vocabulary) -> Result<(Module, Relation), Error> {
        let variables = declare(vocabulary, self.variable_count())?;
        let mut uses = vec![0usize; self.parts.len()];
        self.parts.iter().flat_map(|part| &part.links).for_each(|link| uses[link.part] += 1);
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
        Ok((modules.pop().flatten().expect("no part links to the last one"), variables))
    }
}
