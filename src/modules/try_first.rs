//! Advice to the search, as a module.

use crate::{Conflict, Context, Error, Literal, Lowering, Polarity, Propagator, Scope, Sense, Wire};

/// Every structure is a model, but the search tries these values first, again and again. As a factor, it changes the
/// order of the models and the time that they take. It pays for values that have many consequences.
///
/// ```
/// use modsys::{Module, Vocabulary, modules::TryFirst};
/// let p = Vocabulary::new().proposition("p")?;
/// assert!(Module::from(TryFirst::new([p])).solve()?.is_some_and(|model| model.holds(p)));
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TryFirst(Vec<Literal>);

impl TryFirst {
    /// Its scope is the atoms of the literals.
    pub fn new(literals: impl IntoIterator<Item: Into<Literal>>) -> Self {
        Self(literals.into_iter().map(Into::into).collect())
    }
}

impl Propagator for TryFirst {
    fn scope(&self) -> Scope {
        self.0.iter().map(|literal| (literal.atom(), Polarity::NONE)).collect()
    }

    fn propagate(&self, _: &mut Context<'_>) -> Result<(), Conflict> {
        Ok(())
    }

    fn lower(&self, to: &mut Lowering, guard: Wire, sense: Sense) -> Result<(), Error> {
        match sense {
            Sense::Holds => self.0.iter().try_for_each(|literal| to.force_phase(to.wire(literal)?)),
            Sense::Fails => to.clause(guard, []),
        }
    }
}
