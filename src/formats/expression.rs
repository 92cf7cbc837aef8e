//! Clauses and inequalities as algebra expressions.

use super::{Cnf, Opb, opb::Comparison};
use crate::{
    Atom, Error, Module, Number, Objective, Relation, Vocabulary,
    modules::{Clauses, Linear},
};

impl Cnf {
    /// The clauses as a module, without the prefix, and a new relation whose atom `n - 1` is variable `n`.
    /// Variables that occur in no clause are not in the module's scope.
    pub fn to_module(&self, vocabulary: &mut Vocabulary) -> Result<(Module, Relation), Error> {
        let variables = declare(vocabulary, self.variable_count())?;
        Ok((clauses(&variables, self.clauses()), variables))
    }
}

impl Opb {
    /// The constraints as a module, the objective, and a new relation whose atom `n - 1` is variable `n`.
    /// Variables that occur in neither are not in the module's scope.
    pub fn to_module(&self, vocabulary: &mut Vocabulary) -> Result<(Module, Option<Objective>, Relation), Error> {
        let variables = declare(vocabulary, self.variable_count())?;
        let term =
            |(weight, literal): (Number, i32)| (weight, atom(&variables, literal.unsigned_abs()).is(literal > 0));
        let mut linear = Linear::new();
        for (terms, comparison, bound) in self.constraints() {
            match comparison {
                Comparison::AtLeast => linear.add_at_least(terms.map(term), bound),
                Comparison::AtMost => linear.add_at_most(terms.map(term), bound),
                Comparison::Equal => linear.add_exactly(terms.map(term), bound),
            };
        }
        // This always holds, and brings the objective's variables into the scope.
        linear.add_at_least(self.objective().into_iter().flatten().map(|costly| term(costly).1), 0);
        let objective = self.objective().map(|terms| Objective::minimize(terms.map(term)));
        Ok((linear.into(), objective, variables))
    }
}

pub(super) fn declare(vocabulary: &mut Vocabulary, count: u32) -> Result<Relation, Error> {
    vocabulary.numbered(&vocabulary.unused_name("x"), count as usize)
}

pub(super) fn atom(variables: &Relation, variable: u32) -> Atom {
    variables.nth(variable as usize - 1).expect("the count covers every variable")
}

pub(super) fn clauses<'a>(variables: &Relation, rows: impl Iterator<Item = &'a [i32]>) -> Module {
    let mut clauses = Clauses::new();
    for row in rows {
        clauses.add(row.iter().map(|&literal| atom(variables, literal.unsigned_abs()).is(literal > 0)));
    }
    clauses.into()
}
