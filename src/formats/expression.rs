//! Numbered variables as atoms, and clauses as a module.

use super::Cnf;
use crate::{Atom, Error, Literal, Module, Relation, Vocabulary, modules::Clauses};

impl Cnf {
    /// The clauses as a module, without the prefix, and a new relation whose atom `n - 1` is variable `n`.
    /// Variables that occur in no clause are not in the module's scope.
    pub fn to_module(&self, vocabulary: &mut Vocabulary) -> Result<(Module, Relation), Error> {
        let variables = declare(vocabulary, self.variable_count())?;
        Ok((clauses(&variables, self.clauses()), variables))
    }
}

pub(super) fn declare(vocabulary: &mut Vocabulary, count: u32) -> Result<Relation, Error> {
    vocabulary.numbered(&vocabulary.unused_name("x"), count as usize)
}

pub(super) fn atom(variables: &Relation, variable: u32) -> Atom {
    variables.nth(variable as usize - 1).expect("the count covers every variable")
}

#[inline]
pub(super) fn literal(variables: &Relation, literal: i32) -> Literal {
    atom(variables, literal.unsigned_abs()).is(literal > 0)
}

pub(super) fn clauses<'a>(variables: &Relation, rows: impl Iterator<Item = &'a [i32]>) -> Module {
    let mut clauses = Clauses::new();
    for row in rows {
        clauses.add(row.iter().map(|&one| literal(variables, one)));
    }
    clauses.into()
}
