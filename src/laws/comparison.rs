//! Comparing two expressions: by their models, and by how much they propagate.

use super::{
    Breach, Failure, Law, Laws, Reach, Report, Subject,
    report::require,
    subject::{apply, is_at_most, show, show_total, true_part},
};
use crate::{algebra::Module, error::Error, solver::ConflictDriven, structure::PartialStructure};

impl Laws<'_> {
    /// Whether this module and `other` have the same models. The solver decides it, so the answer is exact on a scope
    /// of any size. A failure shows a model of only one of them, with as few true atoms as it can.
    ///
    /// ```
    /// use modsys::{Module, Vocabulary, laws::Laws, modules::Clauses};
    /// let mut voc = Vocabulary::new();
    /// let (p, q) = (voc.proposition("p")?, voc.proposition("q")?);
    /// let clause = Module::from(Clauses::from_iter([[p, q]]));
    /// let neither = Module::from(Clauses::from_iter([[!p], [!q]]));
    /// Laws::of(clause.clone()).same_models_as(&-neither.clone())?;
    /// Laws::of(clause.clone()).at_least_as_strong_as(&-neither.clone())?;
    /// assert!(Laws::of(-neither).at_least_as_strong_as(&clause).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn same_models_as(&self, other: &Module) -> Result<(), Failure> {
        for (accepting, rejecting, which) in [(&self.module, other, "it"), (other, &self.module, "the other")] {
            let difference = minimal_model(&(accepting.clone() * -rejecting.clone()));
            let breach = match difference {
                Ok(None) => continue,
                Ok(Some(model)) => Breach::new(
                    Law::SameModels,
                    &true_part(&model),
                    format!("only {which} accepts {}", show_total(&model)),
                ),
                Err(error) => Breach::of_error(&error, Law::WellFormed, &PartialStructure::new()),
            };
            return Err(self.failure(breach));
        }
        Ok(())
    }

    /// Whether one application of this module derives at least what one of `other` does, on every state of a small
    /// scope or on drawn states of a large one.
    pub fn at_least_as_strong_as(&self, other: &Module) -> Result<Report, Failure> {
        let scope = self.module.scope() | other.scope();
        let subject = Subject::new(other, scope.clone()).and(Subject::new(&self.module, scope));
        let mut subject = subject.map_err(|breach| self.failure(breach))?;
        let cases = self.draw(&mut subject);
        self.try_law(&subject, &cases, Reach::All, |subject, case| {
            let known = case.known(subject);
            let (own, others) = (subject.apply(&known)?, apply(&**other, &known)?);
            require(is_at_most(&others, &own), Law::Strength, &known, || {
                format!("from {known} it gives {}, but the other gives {}", show(&own), show(&others))
            })
        })?;
        self.report(&subject, &cases)
    }
}

/// A model in which no true atom can be made false, with the false ones kept.
fn minimal_model(module: &Module) -> Result<Option<PartialStructure>, Error> {
    let mut search = ConflictDriven::new().start(module)?;
    let Some(mut model) = search.solve()? else { return Ok(None) };
    for atom in module.scope().atoms() {
        if model.holds(atom) {
            let denied = model.literals().filter(|literal| !literal.is_positive()).chain([!atom]);
            model = search.solve_under(denied)?.model().unwrap_or(model);
        }
    }
    Ok(Some(model.into()))
}
