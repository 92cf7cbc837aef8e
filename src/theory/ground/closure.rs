//! Bounds a relation by running its recursive definition on the facts, each round on the last round's new tuples.

use std::mem;

use super::{Extent, Grounder, Halt, table::Table};
use crate::{modules::Signal, theory::logic::Recursion};

impl Grounder<'_> {
    /// The tuples that the rules derive through bodies whose values are accepted. Call it while probing.
    pub(super) fn closure(&mut self, recursion: &Recursion, accept: fn(Signal) -> bool) -> Result<Table, Halt> {
        let arguments = &recursion.arguments;
        let (mut derived, mut fresh) = (Table::new(arguments.len()), Table::new(arguments.len()));
        let mut body = recursion.base;
        loop {
            let plan = self.plan(arguments, &self.logic.formulas.conjuncts(body));
            self.join(&plan, &mut |grounder| {
                if derived.find(grounder.values_of(arguments)).is_none() && accept(grounder.ground(body)?) {
                    derived.insert(grounder.values_of(arguments));
                    fresh.insert(grounder.values_of(arguments));
                }
                Ok(true)
            })?;
            if fresh.len() == 0 {
                self.install(recursion.symbol, Extent::default());
                return Ok(derived);
            }
            self.install(recursion.symbol, Extent::known(mem::replace(&mut fresh, Table::new(arguments.len()))));
            body = recursion.step;
        }
    }
}
