//! Advice on the order of decisions, as a module.

use crate::{Conflict, Context, Error, Literal, Lowering, Polarity, Propagator, Scope, Sense, Wire};

/// Every structure is a model, but the search decides no other atom while one of these is open. Among them it keeps
/// its own order. It pays where these atoms determine all others, and can cost much where they do not.
///
/// ```
/// use modsys::{Module, Vocabulary, modules::{DecideFirst, Linear, TryFirst}};
/// let x = Vocabulary::new().numbered("x", 3)?;
/// let one = Module::from(Linear::at_most(x.atoms(), 1)) * TryFirst::new(x.atoms());
/// assert_eq!((one * DecideFirst::new([x.at(2)?])).solve()?.unwrap().show(&x), "x(2)");
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DecideFirst(Vec<Literal>);

impl DecideFirst {
    /// Its scope is the atoms of the literals, whose signs do not matter.
    pub fn new(literals: impl IntoIterator<Item: Into<Literal>>) -> Self {
        Self(literals.into_iter().map(Into::into).collect())
    }
}

impl Propagator for DecideFirst {
    fn scope(&self) -> Scope {
        self.0.iter().map(|literal| (literal.atom(), Polarity::NONE)).collect()
    }

    fn propagate(&self, _: &mut Context<'_>) -> Result<(), Conflict> {
        Ok(())
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            Sense::Holds => self.0.iter().try_for_each(|literal| to.decide_first(to.wire(literal)?)),
            Sense::Fails => to.clause(guard, []),
        }
    }
}
