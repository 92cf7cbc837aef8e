//! The module which says that the atoms of an integer describe a number.

use std::sync::{Arc, OnceLock};

use super::Integer;
use crate::{
    Conflict, Context, Error, Lowering, Module, Polarity, Propagator, Scope, Sense, Shape, Wire, modules::Clauses,
    propagator::Ladders,
};

/// A module of more clauses does not show them, since whoever looks at its shape would have to wait for them.
pub(super) const MAX_SHOWN: usize = 256;

impl Integer {
    /// The module in which the atoms describe a number: `c <= n` implies `c <= n + 1`.
    pub fn domain(&self) -> Module {
        match self.ladder {
            Some(_) => Domain { integer: self.clone(), clauses: Arc::default() }.into(),
            None => Clauses::from_iter(self.chain()).into(),
        }
    }
}

#[derive(Clone)]
struct Domain {
    integer: Integer,
    clauses: Arc<OnceLock<Clauses>>,
}

impl Domain {
    fn clauses(&self) -> &Clauses {
        self.clauses.get_or_init(|| self.integer.chain().collect())
    }
}

impl Propagator for Domain {
    fn scope(&self) -> Scope {
        let (min, max): (i128, i128) = (self.integer.min.into(), self.integer.max.into());
        self.integer.scope(min..=max - 2, Polarity::NEGATIVE) | self.integer.scope(min + 1..=max, Polarity::POSITIVE)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.clauses().propagate(cx)
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match (self.integer.twin(to), sense) {
            (None, _) => self.clauses().lower(to, guard, sense),
            (Some(_), Sense::Holds) => Ok(()),
            (Some(_), Sense::Fails) => to.clause(guard, []),
        }
    }

    fn shape(&self) -> Shape<'_> {
        if self.integer.relation.len() <= MAX_SHOWN { self.clauses().shape() } else { Shape::Opaque }
    }

    fn name(&self) -> String {
        "domain".to_owned()
    }

    fn list_ladders(&self, ladders: &mut Ladders) {
        self.integer.ladder.iter().for_each(|ladder| ladders.insert(ladder));
    }
}
