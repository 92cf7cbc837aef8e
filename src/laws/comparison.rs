//! Comparing two expressions, or a pattern with what it replaces: by their models, and by how much they propagate.

use super::{
    Breach, Failure, Law, Laws, Reach, Report, Subject,
    boxes::Boxes,
    coverage,
    report::require,
    subject::{apply, is_at_most, show, show_total, true_part},
    try_law,
};
use crate::{
    algebra::Module,
    error::Error,
    propagator::{Propagator, check_replacement},
    solver::ConflictDriven,
    structure::PartialStructure,
};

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

    /// Offers each part of this expression to a [pattern](ConflictDriven::pattern). Each replacement must have the
    /// models of its part, and pass [`check`](Self::check). Returns how many there were; none breaks [`Law::Coverage`].
    pub fn check_pattern(&self, replace: impl Fn(&dyn Propagator) -> Option<Module>) -> Result<usize, Failure> {
        let (mut open, mut matches): (Vec<&dyn Propagator>, usize) = (vec![&*self.module], 0);
        let nothing = PartialStructure::new();
        while let Some(part) = open.pop() {
            open.extend(part.shape().operands());
            let Some(replacement) = self.guarded(|| Ok(replace(part)))? else { continue };
            self.guarded(|| {
                check_replacement(part, &*replacement).map_err(|error| Breach::of_error(&error, Law::Scope, &nothing))
            })?;
            let (examples, seed, cases) = (self.examples.clone(), self.seed, self.cases);
            let laws = Self { module: replacement, statement: None, examples, seed, cases };
            let checked: Result<(), Failure> = match laws.check() {
                // A part need not have a model.
                Err(failure) if failure.law() != Law::Coverage => Err(failure),
                _ => laws.same_models_as(&part.into()),
            };
            let note = || format!("a pattern has put it in the place of {}", Module::from(part));
            checked.map_err(|failure| Failure { breach: failure.breach.noting(&note()), ..failure })?;
            matches += 1;
        }
        let unmatched = || Breach::new(Law::Coverage, &nothing, "the pattern matches no part of it".to_owned());
        if matches > 0 { Ok(matches) } else { Err(self.failure(unmatched())) }
    }

    /// Whether one application of this module derives at least what one of `other` does, on every state of a small
    /// scope or on drawn states of a large one.
    pub fn at_least_as_strong_as(&self, other: &Module) -> Result<Report, Failure> {
        self.guarded(|| {
            let scope = self.module.scope() | other.scope();
            let mut subject = Subject::new(other, None, scope.clone()).and(Subject::new(&self.module, None, scope))?;
            let compare = |subject: &Subject<'_>, known: PartialStructure| {
                let (own, others) = (subject.apply(&known)?, apply(&**other, &known)?);
                require(is_at_most(&others, &own), Law::Strength, &known, || {
                    format!("from {known} it gives {}, but the other gives {}", show(&own), show(&others))
                })
            };
            if subject.index.has_integers() {
                let (mut boxes, mut states) = (Boxes::new(&subject, self.seed), 0);
                for _ in 0..self.cases {
                    let walk: Vec<PartialStructure> = boxes.walk(&PartialStructure::new())?;
                    states += walk.len();
                    walk.into_iter().try_for_each(|known| compare(&subject, known))?;
                }
                return Ok(Report::of_boxes(&subject, states, 0));
            }
            let cases = self.draw(&mut subject)?;
            try_law(&subject, &cases, Reach::All, |subject, case| compare(subject, case.known(subject)))?;
            coverage(&subject, &cases)
        })
    }
}

/// A model in which no true atom can be made false, with the false ones kept.
fn minimal_model(module: &Module) -> Result<Option<PartialStructure>, Error> {
    let mut search = ConflictDriven::new().start(module)?;
    let Some(mut model) = search.solve()? else { return Ok(None) };
    for atom in module.scope().atoms() {
        if atom.is_plain() && model.holds(atom) {
            let denied = model.literals().filter(|literal| !literal.is_positive()).chain([!atom]);
            model = search.solve_under(denied)?.model().unwrap_or(model);
        }
    }
    Ok(Some(model.into()))
}
